/** Lets a caller skip a pattern with Unicode classes, which take milliseconds to compile. */
export function isPrintableAscii(text: string): boolean {
  return /^[ -~]*$/.test(text);
}

const wordBreaks = /(?<=[\p{Ll}\p{Lo}\p{Nd}\p{M}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}(?!s(?!\p{Ll}))\p{Ll})/gu;

/** `addressLine1` gives `address_line1`, `HTMLBody` `html_body` and `userIDs` `user_ids`. */
export function snakeCase(name: string): string {
  return name.replaceAll('-', '_').replace(wordBreaks, '_').toLowerCase();
}

function capitalise(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function asIdentifier(name: string): string {
  return /^\p{L}/u.test(name) ? name : `_${name}`;
}

function capitalisedWords(name: string): string {
  return snakeCase(name).split('_').map(capitalise).join('');
}

export const namings = ['snake', 'pascal', 'camel'] as const;

/** The style of a table's SQL names. */
export type Naming = (typeof namings)[number];

/** The SQL name for a template's name: `created_at`, `CreatedAt` or `createdAt`. */
export function styledName(name: string, naming: Naming = 'snake'): string {
  if (naming === 'snake') return snakeCase(name);
  const words = capitalisedWords(name);
  return naming === 'pascal' ? words : words.charAt(0).toLowerCase() + words.slice(1);
}

/** A C# identifier from the same words as the SQL name, so `userID` and `user_id` both give `UserId`. */
export function pascalCase(name: string): string {
  return asIdentifier(capitalisedWords(name));
}

/** An enum member keeps its own capitals, as in `USD` or `NOT_SET`. */
export function memberName(name: string): string {
  return /^\p{Lu}[^-]*$/u.test(name) ? name : pascalCase(name);
}
