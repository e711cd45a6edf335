// Whether raw SQL mentions an enum or its member. The SQL is not parsed, so the answers err on the side of yes.
import type { StoredMember } from '../record-format';

function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{N}_ ]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** Whether the SQL may hold the member as a constant, alone or in an array. */
export function mentionsMember(sql: string, { value, label = '' }: StoredMember): boolean {
  if (value !== undefined) return new RegExp(String.raw`(?<![\w.])${value}(?![\w.])`).test(sql);
  // Quoting spells these characters in several ways.
  if (/['"\\\p{Cc}\u2028\u2029]/u.test(label)) return sql.includes("'");
  return new RegExp(String.raw`['"{,]\s*${escaped(label)}\s*['"},]`, 'u').test(sql);
}

/** Whether the SQL may cast to a type of this name. */
export function castsTo(sql: string, type: string): boolean {
  const name = `"?${escaped(type)}"?`;
  return new RegExp(String.raw`(::|\bas\s)\s*([^\s.]+\.)?${name}(?![\p{L}\p{N}_])|${name}\s*'`, 'iu').test(sql);
}
