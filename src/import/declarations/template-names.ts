// Template names for SQL names: the plain one wherever it leads back to the same SQL name.

import type { QualifiedName } from '../../schema/model';
import { type Naming, namings, pascalCase, snakeCase, styledName } from '../../schema/names/casing';
import { quoteName } from '../../schema/names/quoting';

/** Quoted text in a template cannot hold a line break, and no file should hold the other control characters. */
export function isWritable(text: string): boolean {
  return !/[\p{Cc}\u2028\u2029]/u.test(text);
}

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** `keyword [name]`, as in `col [AlbumId]`. */
export function naming(keyword: string, name: string): string {
  return `${keyword} [${/^[\p{L}\p{N}_-]+$/u.test(name) ? name : quoted(name)}]`;
}

/** A name for messages, which can be pasted into SQL. */
export function sqlName({ schema, name }: QualifiedName, ...members: string[]): string {
  return [schema, name, ...members].map(quoteName).join('.');
}

/** The name with only such characters as both a template and C# allow in one, or else `fallback`. */
export function wordFor(name: string, fallback: string): string {
  const word = name
    .normalize('NFC')
    .replace(/(?:[^\p{L}\p{Nd}\p{Mn}\p{Mc}_]|[^\0-\uffff])+/gu, ' ')
    .trim()
    .replaceAll(' ', '_');
  return /[\p{L}\p{Nd}]/u.test(word) ? word : fallback;
}

export function isPlain(name: string): boolean {
  return snakeCase(wordFor(name, '')) === name && name !== '';
}

function camelCase(word: string): string {
  return snakeCase(word).replace(/(?<=[^_])_(\p{Ll})/gu, (_, letter: string) => letter.toUpperCase());
}

/** A file named like one of these devices cannot be checked out on Windows. */
export function portableFileName(name: string): string {
  return name.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, '$1_');
}

/** The style that gives most of these SQL names with no `col [..]` or `table [..]`; `usual` if it does as well as any. */
export function namingOf(names: readonly string[], usual: Naming = 'snake'): Naming {
  const fitting = (style: Naming): number => names.filter((name) => styledName(name, style) === name).length;
  return namings.reduce((best, style) => (fitting(style) > fitting(best) ? style : best), usual);
}

/** Hands out names of which no two share a key. */
export class NamePool {
  private readonly taken = new Set<string>();

  reserve(keys: readonly string[]): void {
    for (const key of keys) this.taken.add(key);
  }

  /** The first free candidate, or else the last with a number. */
  take(candidates: readonly string[], keysOf: (name: string) => string[] = (name) => [name.toLowerCase()]): string {
    for (let index = 0; ; index++) {
      const name = candidates[index] ?? `${candidates.at(-1)}${index - candidates.length + 2}`;
      const keys = keysOf(name);
      if (keys.some((key) => this.taken.has(key))) continue;
      this.reserve(keys);
      return name;
    }
  }
}

/** The spellings under which a reference finds a template name. */
export function referenceKeys(word: string): string[] {
  return [word.toLowerCase(), snakeCase(word)];
}

/** Names that need no `col [..]` or `table [..]` choose first, and among them those that have only one spelling. */
export function plainFirst<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
  const rank = ({ name }: Item): number => (isPlain(name) ? Number(name.includes('_')) : 2);
  return items.toSorted((left, right) => rank(left) - rank(right));
}

/** The template name of each column, by its SQL name. */
export function columnWords(columns: readonly { readonly name: string }[], className: string): Map<string, string> {
  const pool = new NamePool();
  const keysOf = (word: string): string[] => {
    const property = pascalCase(word);
    return [...referenceKeys(word), `property ${property === className ? `${property}Value` : property}`];
  };
  return new Map(
    plainFirst(columns).map(({ name }) => {
      const camel = camelCase(wordFor(name, 'column'));
      const exact = isPlain(name) ? [camel, name].filter((word) => snakeCase(word) === name) : [];
      return [name, pool.take([...exact, camel], keysOf)];
    }),
  );
}
