// Writes a query's SQL as a C# string, laid out as the user wrote it.
import { tokenize } from '../../queries/sql/tokens';
import { escapeText } from '../escaping';

/** What C# takes for a line end, or a reviewer could not see. */
const unseen = /(?![\t\n])[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/u;

/** A raw string has the line ends of its checkout, which must not get into a SQL string or name. */
function suitsRawString(sql: string): boolean {
  if (unseen.test(sql)) return false;
  return tokenize(sql).every(({ kind, text }) => kind === 'comment' || !text.includes('\n'));
}

/** Its lines after the first start with `margin`. */
export function sqlLiteral(sql: string, margin: string): string {
  if (!suitsRawString(sql)) {
    return sql
      .split(/(?<=\n)/)
      .map((line) => `"${escapeText(line)}"`)
      .join(` +\n${margin}`);
  }
  let quotes = '"""';
  while (sql.includes(quotes)) quotes += '"';
  const lines = sql.split('\n').map((line) => `${margin}${line}`.replace(/(?<![ \t])[ \t]+$/, ''));
  return `${quotes}\n${lines.join('\n')}\n${margin}${quotes}`;
}
