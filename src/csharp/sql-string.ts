// Writes SQL as a C# string literal, broken into lines that a reviewer can read.
import { escapeText } from './escaping';

const width = 104;

/** SQL that may hold a user's names, as the inside of an interpolated C# string. */
export function sqlText(sql: string): string {
  const text = escapeText(sql);
  return hasBraces(text) ? text.replace(/[{}]/g, '$&$&') : text;
}

function hasBraces(text: string): boolean {
  return text.includes('{') || text.includes('}');
}

function quote(text: string): string {
  return hasBraces(text) ? `$"${text}"` : `"${text}"`;
}

/** A constant C# string of the clauses. A long one breaks between clauses, and within one after a comma. */
export function sqlString(clauses: readonly string[], margin: string): string {
  const whole = clauses.join(' ');
  if (whole.length <= width) return quote(whole);
  const lines: string[] = [];
  for (const clause of clauses) {
    let start = 0;
    while (clause.length - start > width) {
      const comma = clause.lastIndexOf(', ', start + width - 2);
      const end = (comma > start ? comma : clause.indexOf(', ', start + 1)) + 2;
      if (end < 2) break;
      lines.push(clause.slice(start, end));
      start = end;
    }
    lines.push(`${clause.slice(start)} `);
  }
  return lines.map((line, at) => quote(at === lines.length - 1 ? line.slice(0, -1) : line)).join(` +\n${margin}`);
}
