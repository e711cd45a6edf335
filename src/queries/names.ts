// C# names for what SQL may call anything.
import { pascalCase } from '../schema/names/casing';

const longestName = 100;

/** `author_id` and `"Author id"` both give `AuthorId`. Nothing when the name holds no letter or digit. */
export function propertyName(sqlName: string): string | undefined {
  const words = sqlName.normalize('NFC').replace(/[^\p{L}\p{Nd}\p{Mn}]|[\u{10000}-\u{10ffff}]/gu, '_');
  return /[\p{L}\p{Nd}]/u.test(words) ? pascalCase(words).slice(0, longestName) : undefined;
}

export function parameterName(sqlName: string): string | undefined {
  return propertyName(sqlName)?.replace(/^\p{Lu}/u, (capital) => capital.toLowerCase());
}

/** `name`, or else `name2`, `name3` and so on. */
export function freeName(name: string, isTaken: (candidate: string) => boolean): string {
  let free = name;
  for (let count = 2; isTaken(free); count++) free = `${name}${count}`;
  return free;
}
