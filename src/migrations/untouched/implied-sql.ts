// The SQL that a record's changes stand for when nothing else had a say: no `using`, no backfill and no guard.
// Files without a checksum are recognised by this text, so it follows what releases have written, not the planner.

import { createSequence, identityClause, nextValue, ownSequence } from '../../postgres/columns';
import { checkBody, foreignKeyBody, primaryKeyBody, uniqueBody } from '../../postgres/constraints';
import { commentOn, createEnum, createIndex } from '../../postgres/statements';
import { quoteName, quoteQualified, quoteText } from '../../schema/names/quoting';
import { same, sqlOfExpression } from '../definitions';
import type { Change, ChangeOf, StoredColumn, StoredConstraint, StoredExpression, StoredName } from '../record-format';

function expressionSql(parts: StoredExpression): { sql: string; columns: string[] } {
  return { sql: sqlOfExpression(parts), columns: [] };
}

function typeSql({ type, enum: native }: StoredColumn): string {
  if (native && /^enum(\[\])?$/.test(type)) return quoteQualified(native) + type.slice('enum'.length);
  return type.replace(/^bpchar/, 'char').toUpperCase();
}

function valueSql({ schema }: StoredName, { generated, sequence, default: value }: StoredColumn): string {
  if (generated) return ` GENERATED ALWAYS AS (${expressionSql(generated).sql}) STORED`;
  if (sequence?.kind === 'serial') return ` DEFAULT ${nextValue({ schema, name: sequence.name })}`;
  if (sequence) return ` ${identityClause({ ...sequence, implicitName: false }, schema)}`;
  return value === undefined ? '' : ` DEFAULT ${value}`;
}

function columnSql(table: StoredName, column: StoredColumn, key?: string): string {
  const head = `${quoteName(column.name)} ${typeSql(column)}${column.collation ? ` COLLATE ${column.collation}` : ''}`;
  return `${head}${key ?? (column.nullable ? '' : ' NOT NULL')}${valueSql(table, column)}`;
}

function withSequences(table: StoredName, columns: readonly StoredColumn[], statement: string): string[] {
  const serials = columns.flatMap((column) =>
    column.sequence?.kind === 'serial' ? [{ column, name: { schema: table.schema, name: column.sequence.name } }] : [],
  );
  return [
    ...serials.map(({ column, name }) => createSequence(name, { sql: typeSql(column) })),
    statement,
    ...serials.map(({ column, name }) => ownSequence(name, table, column.name)),
  ];
}

function indexSql(table: StoredName, index: Extract<StoredConstraint, { kind: 'index' }>): string {
  const { name, unique = false, nullsNotDistinct, method = 'btree', include = [], where } = index;
  const parts = index.parts.map(({ expression, descending = false, ...part }) => ({
    ...part,
    descending,
    expression: expression && expressionSql(expression),
  }));
  return createIndex(table, {
    name,
    unique,
    nullsNotDistinct,
    method,
    parts,
    include,
    where: where && expressionSql(where),
  });
}

function constraintSql(constraint: Exclude<StoredConstraint, { kind: 'index' }>): string {
  const named = `CONSTRAINT ${quoteName(constraint.name)} `;
  if (constraint.kind === 'primary key') return named + primaryKeyBody(constraint);
  if (constraint.kind === 'unique') return named + uniqueBody(constraint);
  if (constraint.kind === 'check') return named + checkBody({ expression: expressionSql(constraint.expression) });
  const { onDelete = 'NO ACTION', onUpdate = 'NO ACTION' } = constraint;
  return named + foreignKeyBody({ ...constraint, onDelete, onUpdate });
}

/** A record does not say which constraints stand on a column's line, so that is taken from the file's `lines`. */
function createTable({ table, columns, constraints }: ChangeOf<'create table'>, lines: readonly string[]): string[] {
  const head = `CREATE TABLE ${quoteQualified(table)} (`;
  const start = lines.indexOf(head) + 1;
  const indent = /^\s*/.exec(lines[start] ?? '')?.[0];
  const apart = new Set(constraints.filter((each) => each.kind !== 'index'));
  const columnLines = columns.map((column, at) => {
    const inline = [...apart].filter(({ name }) => lines[start + at]?.includes(` CONSTRAINT ${quoteName(name)} `));
    const clauses = inline.map((each) => {
      apart.delete(each);
      const sql = constraintSql(each);
      return ` ${each.kind === 'check' ? sql : sql.replace(` (${quoteName(column.name)})`, '')}`;
    });
    const key = inline[0]?.kind === 'primary key' ? clauses.shift() : undefined;
    return columnSql(table, column, key) + clauses.join('');
  });
  const body = [...columnLines, ...[...apart].map(constraintSql)].map((line) => indent + line).join(',\n');
  return [
    ...withSequences(table, columns, `${head}\n${body}\n);`),
    ...constraints.flatMap((each) => (each.kind === 'index' ? indexSql(table, each) : [])),
  ];
}

function columnComment(table: StoredName, { name, comment }: StoredColumn): string {
  return commentOn(`COLUMN ${quoteQualified(table)}.${quoteName(name)}`, comment);
}

function alterColumn({ table, from, to }: ChangeOf<'alter column'>): string[] | undefined {
  const alter = (action: string): string[] => [
    `ALTER TABLE ${quoteQualified(table)} ALTER COLUMN ${quoteName(to.name)} ${action};`,
  ];
  const changesOnly = (field: keyof StoredColumn): boolean => same({ ...from, [field]: to[field] }, to);
  if (changesOnly('extensions') || changesOnly('base')) return [];
  if (changesOnly('comment')) return [columnComment(table, to)];
  if (changesOnly('nullable')) return alter(`${to.nullable ? 'DROP' : 'SET'} NOT NULL`);
  if (changesOnly('default')) return alter(to.default === undefined ? 'DROP DEFAULT' : `SET DEFAULT ${to.default}`);
  if (changesOnly('type')) return alter(`TYPE ${typeSql(to)}${to.collation ? ` COLLATE ${to.collation}` : ''}`);
  if (!changesOnly('sequence') || !from.sequence || from.sequence.kind !== to.sequence?.kind) return undefined;
  const sequence = quoteQualified({ schema: table.schema, name: from.sequence.name });
  return [`ALTER SEQUENCE ${sequence} RENAME TO ${quoteName(to.sequence.name)};`];
}

function move(from: StoredName, to: StoredName): string {
  return to.schema === from.schema ? `RENAME TO ${quoteName(to.name)}` : `SET SCHEMA ${quoteName(to.schema)}`;
}

function tableChange(change: Extract<Change, { table: StoredName }>, lines: readonly string[]): string[] | undefined {
  const { table } = change;
  const alter = (action: string): string => `ALTER TABLE ${quoteQualified(table)} ${action};`;
  const index = (name: string): string => `INDEX ${quoteQualified({ schema: table.schema, name })}`;
  switch (change.do) {
    case 'create table':
      return createTable(change, lines);
    case 'rename table':
      return [alter(move(table, change.to))];
    case 'comment table':
      return [commentOn(`TABLE ${quoteQualified(table)}`, change.to)];
    case 'drop table':
      return [`DROP TABLE ${quoteQualified(table)};`];
    case 'add column':
      return withSequences(table, [change.column], alter(`ADD COLUMN ${columnSql(table, change.column)}`));
    case 'alter column':
      return alterColumn(change);
    case 'rename column':
      return [alter(`RENAME COLUMN ${quoteName(change.column)} TO ${quoteName(change.to)}`)];
    case 'drop column':
      return [alter(`DROP COLUMN ${quoteName(change.column.name)}`)];
    case 'add constraint': {
      const { constraint } = change;
      return [constraint.kind === 'index' ? indexSql(table, constraint) : alter(`ADD ${constraintSql(constraint)}`)];
    }
    case 'rename constraint': {
      const { kind, name } = change.constraint;
      const to = `TO ${quoteName(change.to)}`;
      return [
        kind === 'index' ? `ALTER ${index(name)} RENAME ${to};` : alter(`RENAME CONSTRAINT ${quoteName(name)} ${to}`),
      ];
    }
    case 'drop constraint': {
      const { kind, name } = change.constraint;
      return [kind === 'index' ? `DROP ${index(name)};` : alter(`DROP CONSTRAINT ${quoteName(name)}`)];
    }
    default:
      return [];
  }
}

function enumChange(change: Extract<Change, { enum: StoredName }>): string[] | undefined {
  const type = change.enum;
  const remark = (news: string): string[] => [
    `-- The enum ${type.schema}.${type.name} ${news}. The database holds only its numbers.`,
  ];
  if (change.do === 'note enum' || change.do === 'expect member') return [];
  if (change.do === 'comment enum') return [commentOn(`TYPE ${quoteQualified(type)}`, change.to)];
  if (change.do === 'create enum' && change.stored !== 'table') {
    const { members } = change;
    if (change.stored === 'native')
      return [
        createEnum(
          type,
          members.flatMap(({ label }) => label ?? []),
        ),
      ];
    return remark(`has the members ${members.map(({ name, value }) => `${name} = ${value}`).join(', ')}`);
  }
  if (change.do !== 'add member') return undefined;
  const { member, before } = change;
  if (member.label === undefined) return remark(`gains ${member.name} = ${member.value}`);
  const position = before === undefined ? '' : ` BEFORE ${quoteText(before)}`;
  return [`ALTER TYPE ${quoteQualified(type)} ADD VALUE ${quoteText(member.label)}${position};`];
}

function changeSql(change: Change, lines: readonly string[]): string[] | undefined {
  if ('table' in change) return tableChange(change, lines);
  if ('enum' in change) return enumChange(change);
  if (!('name' in change)) return undefined;
  const [verb = '', kind = ''] = change.do.toUpperCase().split(' ');
  return [`${verb} ${kind} ${verb === 'CREATE' ? 'IF NOT EXISTS ' : ''}${quoteName(change.name)};`];
}

/** Undefined when the record does not say enough. `lines` are those of the file, and settle only its layout. */
export function impliedSql(changes: readonly Change[], lines: readonly string[]): string | undefined {
  const statements: string[] = [];
  let columnComments: string[] = [];
  for (const change of changes) {
    // A new table's own comment is a change of its own, and stands before those of its columns.
    if (change.do !== 'comment table') statements.push(...columnComments.splice(0));
    const sql = changeSql(change, lines);
    if (!sql) return undefined;
    statements.push(...sql, ...columnComments.splice(0));
    if (change.do !== 'create table') continue;
    columnComments = change.columns.flatMap((each) =>
      each.comment === undefined ? [] : columnComment(change.table, each),
    );
  }
  return [...statements, ...columnComments].join('\n');
}
