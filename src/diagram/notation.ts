// Mermaid's ER notation, keeping to what every version from 11.5 on reads.
import type { Column, ForeignKey, QualifiedName, Table } from '../schema/model';

export const diagramHeader = 'erDiagram\n';

/** Mermaid refuses a longer text, and GitHub keeps that default. */
export const largestDiagram = 50_000;

/** For use between quotes. Mermaid reads labels as Markdown and HTML, so all but plain words become entity codes. */
function escaped(text: string): string {
  // An underscore inside a word starts no emphasis. Mermaid itself uses U+FB02 as an escape.
  return text.replace(
    /[^\p{L}\p{M}\p{N}_]|\ufb02|(?<![\p{L}\p{N}]_*)_/gu,
    (character) => `#${character.codePointAt(0)};`,
  );
}

/** A column's name and type cannot be quoted or escaped, so other characters give way. */
function bareWord(text: string): string {
  const word = text.replace(/[^\p{L}\p{M}\p{N}_]|[\u0080-\u00bf\ufb02]/gu, '_').replace(/^(_.*?)_+$/, '$1');
  return /^(\d|[pfu]k\b)/i.test(word) ? `_${word}` : word;
}

/** Identifies a table's box and is its title. A `label` is plain words. */
export function boxName({ schema, name }: QualifiedName, label?: string): string {
  return `"${schema === 'public' ? '' : `${escaped(schema)}.`}${escaped(name)}${label ? ` (${label})` : ''}"`;
}

/** The columns of each unique constraint, and of each unique index over all rows; an expression is undefined. */
function uniqueKeys({ uniques, indexes }: Table): (readonly (string | undefined)[])[] {
  return [
    ...uniques.map(({ columns }) => columns),
    ...indexes.filter(({ unique, where }) => unique && !where).map(({ parts }) => parts.map(({ column }) => column)),
  ];
}

export function keyMarks(table: Table, { name }: Column): string[] {
  const marks: string[] = [];
  if (table.primaryKey?.columns.includes(name)) marks.push('PK');
  if (table.foreignKeys.some((key) => key.columns.includes(name))) marks.push('FK');
  if (uniqueKeys(table).some((columns) => columns.length === 1 && columns[0] === name)) marks.push('UK');
  return marks;
}

export function columnRow(table: Table, column: Column, label?: string): string {
  const { value, storage, array } = column.type;
  const typeName = value.kind === 'enum' && value.enum.stored === 'native' ? value.enum.name : storage.name;
  const type = bareWord(typeName.replace(/^.*\.|"/g, '') || 'type') + (array ? '[]' : '');
  const name = bareWord(column.name);
  const notes = [name !== column.name && escaped(column.name), column.nullable && 'null', label].filter(Boolean);
  const parts = [type, name, keyMarks(table, column).join(', '), notes.length > 0 && `"${notes.join(', ')}"`];
  return `    ${parts.filter(Boolean).join(' ')}\n`;
}

export function box(name: string, rows: readonly string[]): string {
  return rows.length === 0 ? `  ${name}\n` : `  ${name} {\n${rows.join('')}  }\n`;
}

function isOneToOne(table: Table, key: ForeignKey): boolean {
  const covers = (columns: readonly (string | undefined)[]): boolean =>
    columns.every((column) => column !== undefined && key.columns.includes(column));
  return [table.primaryKey?.columns, ...uniqueKeys(table)].some((columns) => columns && covers(columns));
}

export function relationship(table: Table, key: ForeignKey, nameOf: (table: QualifiedName) => string): string {
  const optional = table.columns.some((column) => column.nullable && key.columns.includes(column.name));
  const line = `${optional ? '|o' : '||'}--${isOneToOne(table, key) ? 'o|' : 'o{'}`;
  return `  ${nameOf(key.target)} ${line} ${nameOf(table)} : "${key.columns.map(escaped).join(', ')}"\n`;
}
