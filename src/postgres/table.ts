import { hasKeyOn } from '../schema/constraints/foreign-keys';
import type { Column, Constraint, ForeignKey, Table } from '../schema/model';
import { quoteName, quoteQualified } from '../schema/names/quoting';
import { columnHead, createSequence, hasSeparateSequence, ownSequence, valueClause } from './columns';
import { checkBody, foreignKeyBody, named, primaryKeyBody, referencesClause, uniqueBody } from './constraints';
import { commentOn, createIndex, seedRows, unlessItExists } from './statements';

export interface SqlStyle {
  readonly indent: string;
  readonly ifNotExists: boolean;
}

function columnLine(column: Column, table: Table, foreignKeys: readonly ForeignKey[]): string {
  const { primaryKey } = table;
  let line = columnHead(column);
  if (primaryKey?.inlineOn === column.name) line += ` ${named(primaryKey, 'PRIMARY KEY')}`;
  else if (!column.nullable) line += ' NOT NULL';
  for (const key of foreignKeys) if (key.inlineOn === column.name) line += ` ${named(key, referencesClause(key))}`;
  const value = valueClause(column, table.schema);
  if (value) line += ` ${value}`;
  for (const key of table.uniques)
    if (key.inlineOn === column.name) line += ` ${named(key, uniqueBody({ ...key, columns: [] }))}`;
  for (const check of table.checks) if (check.inlineOn === column.name) line += ` ${named(check, checkBody(check))}`;
  return line;
}

function constraintLines<Kind extends Constraint>(
  constraints: readonly Kind[],
  body: (constraint: Kind) => string,
): string[] {
  return constraints
    .filter(({ inlineOn }) => inlineOn === undefined)
    .map((constraint) => named(constraint, body(constraint)));
}

function createTable(table: Table, foreignKeys: readonly ForeignKey[], indent: string, ifNotExists: string): string {
  const lines = [
    ...table.columns.map((column) => columnLine(column, table, foreignKeys)),
    ...constraintLines(table.primaryKey ? [table.primaryKey] : [], primaryKeyBody),
    ...constraintLines(table.uniques, uniqueBody),
    ...constraintLines(foreignKeys, foreignKeyBody),
    ...constraintLines(table.checks, checkBody),
  ];
  const body = lines.length > 0 ? `\n${indent}${lines.join(`,\n${indent}`)}\n` : '';
  const partitioning = table.partitionBy ? ` PARTITION BY ${table.partitionBy.sql}` : '';
  return `CREATE ${table.unlogged ? 'UNLOGGED ' : ''}TABLE ${ifNotExists}${quoteQualified(table)} (${body})${partitioning};`;
}

export function tableComments(table: Table): string[] {
  const name = quoteQualified(table);
  const columns = table.columns.filter(({ comment }) => comment !== undefined);
  return [
    ...(table.comment === undefined ? [] : [commentOn(`TABLE ${name}`, table.comment)]),
    ...columns.map((column) => commentOn(`COLUMN ${name}.${quoteName(column.name)}`, column.comment)),
  ];
}

/** A table with its sequences, indexes, comments and seed rows, but without the `postponed` foreign keys. */
export function tableStatements(table: Table, postponed: readonly ForeignKey[], style: SqlStyle): string {
  const ifNotExists = style.ifNotExists ? 'IF NOT EXISTS ' : '';
  const numbered = table.columns
    .filter(hasSeparateSequence)
    .map((column) => ({ column, sequence: { schema: table.schema, name: column.sequence?.name ?? '' } }));
  const paragraphs = [
    numbered.map(({ column, sequence }) => createSequence(sequence, column.type, ifNotExists)),
    [
      createTable(
        table,
        table.foreignKeys.filter((key) => !postponed.includes(key)),
        style.indent,
        ifNotExists,
      ),
    ],
    numbered.map(({ column, sequence }) => ownSequence(sequence, table, column.name)),
    table.indexes.map((index) => createIndex(table, index, ifNotExists)),
    tableComments(table),
    table.role.kind === 'lookup' ? [seedRows(table, table.role.enum.members, style.indent)] : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

export function addForeignKey(table: Table, key: ForeignKey, style: SqlStyle): string {
  const statement = `ALTER TABLE ${quoteQualified(table)} ADD CONSTRAINT ${quoteName(key.name)} ${foreignKeyBody(key)};`;
  return style.ifNotExists ? unlessItExists(statement, style.indent) : statement;
}

/** A table may point at itself while it is created, unless the key rests on a unique index, which comes later. */
export function awaitsOwnIndex(table: Table, { target, targetColumns }: ForeignKey): boolean {
  return target.name === table.name && target.schema === table.schema && !hasKeyOn(table, targetColumns);
}

/** The body of a table's own file. */
export function tableSql(table: Table, style: SqlStyle): string {
  const postponed = table.foreignKeys.filter((key) => awaitsOwnIndex(table, key));
  return `${[tableStatements(table, postponed, style), ...postponed.map((key) => addForeignKey(table, key, style))].join('\n\n')}\n`;
}
