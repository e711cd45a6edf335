// New columns, defaults, nullability and comments of existing tables.
import { columnHead, createSequence, ownSequence, valueClause } from '../../../postgres/columns';
import { commentOn } from '../../../postgres/statements';
import { type Column, displayName } from '../../../schema/model';
import { quoteName, quoteQualified } from '../../../schema/names/quoting';
import { mentionedColumns, nameOf, same } from '../../definitions';
import type { StoredColumn } from '../../record-format';
import { expectColumns, expectValues } from '../constraints';
import { expectMembers } from '../enums/enums';
import { storeIfVirtual } from '../guards/rebuilt-columns';
import { tablesMentionedIn } from '../guards/rows';
import {
  alterColumnSql,
  alterTable,
  type ColumnPair,
  columnChange,
  type MigrationBuilder,
  type PlannedHazard,
  present,
} from '../migration-builder';
import { vacateRelation } from '../renames/renames';
import { columnsIn, withPresentNames } from './row-expressions';
import { setSequence } from './sequences';

/** With its sequence's name written out: PostgreSQL's own choice depends on what else the database holds. */
export function explicitColumn(column: Column): Column {
  return column.sequence ? { ...column, sequence: { ...column.sequence, implicitName: false } } : column;
}

function wayToFill({ pair, declared }: ColumnPair): string | undefined {
  if (pair.desired.declared.role.kind === 'junction') {
    return 'Its rows find their owner by the former key, so give that key its new type or expression in a later migration.';
  }
  if (declared.generated || declared.sequence) return undefined;
  return 'Give those rows a value with `fill [value]` or `fill sql [expression]`, or add `null`.';
}

function lacksValue(column: ColumnPair, trouble: string): PlannedHazard {
  const { label, declared } = column;
  return {
    kind: 'may fail',
    message: `${label} is NOT NULL and has no value for existing rows, so this fails if ${trouble}.`,
    place: declared.span,
    remedy: wayToFill(column),
  };
}

/** PostgreSQL stores a default that is the same for all rows once, and otherwise rewrites the table. */
function isSameForAllRows(sql: string): boolean {
  return !/\w\s*\(/.test(sql.replace(/'[^']*'|\b(now|cast)\(/gi, ''));
}

/** A function of the user's own may read any table. */
function mayCallFunction(sql: string | undefined): boolean {
  return (
    !!sql && !isSameForAllRows(sql.replace(/\b(gen_random_uuid|uuid_generate_v4|uuidv7|random|clock_timestamp)\(/g, ''))
  );
}

function rewriteHazard({ label, table }: ColumnPair): PlannedHazard {
  const message = `Giving each row its ${label} rewrites ${displayName(table)}, which blocks reads and writes meanwhile.`;
  return { kind: 'rewrite', message };
}

/** A `fill` that reads the row or another table cannot stand in for a default, and takes an UPDATE. */
function readsRows(fill: string, { pair }: ColumnPair): boolean {
  return /\bselect\b/i.test(fill.replace(/'[^']*'/g, '')) || columnsIn(withPresentNames(fill, pair), pair).length > 0;
}

/** The column as it is first added. The later steps take it from there to its desired form. */
function firstForm(column: ColumnPair): StoredColumn {
  const { fill } = column.declared;
  const plain = { ...column.desired, comment: undefined };
  if (fill === undefined) return plain;
  return readsRows(fill, column) ? { ...plain, nullable: true, default: undefined } : { ...plain, default: fill };
}

export function addColumn(migration: MigrationBuilder, column: ColumnPair): void {
  const { table, desired, declared } = column;
  const first = firstForm(column);
  const sequence = desired.sequence && { schema: table.schema, name: desired.sequence.name };
  if (sequence) vacateRelation(migration, sequence);
  const written: Column = {
    ...explicitColumn(declared),
    default: first.default === undefined ? undefined : { kind: 'computed', sql: first.default },
  };
  const definition = [columnHead(written), !first.nullable && 'NOT NULL', valueClause(written, table.schema)];
  const add = alterTable(table, `ADD COLUMN ${definition.filter(Boolean).join(' ')}`);
  const isComputed = sequence || desired.generated || (first.default && !isSameForAllRows(first.default));
  const hazards = isComputed ? [rewriteHazard(column)] : [];
  if (!first.nullable && desired.generated) hazards.push(lacksValue(column, 'its expression is NULL for one'));
  else if (!first.nullable && !sequence && !first.default) hazards.push(lacksValue(column, 'the table has any'));
  migration.add({
    changes: [
      ...expectColumns(migration, table, mentionedColumns(desired.generated)),
      ...expectMembers(migration, first.default ?? '', [desired]),
      { do: 'add column', table: nameOf(table), column: first },
    ],
    sql:
      sequence && desired.sequence?.kind === 'serial'
        ? [createSequence(sequence, declared.type), add, ownSequence(sequence, table, desired.name)]
        : [add],
    hazards,
    rows: mayCallFunction(first.default) ? { reads: [nameOf(table)] } : undefined,
    summary: `add ${table.name} ${desired.name}`,
  });
}

function alter(
  migration: MigrationBuilder,
  column: ColumnPair,
  fields: Partial<StoredColumn>,
  action: string,
  hazards: PlannedHazard[] = [],
): void {
  const { table, desired } = column;
  migration.add({
    changes: [...expectMembers(migration, fields.default ?? '', [desired]), columnChange(table, desired.name, fields)],
    sql: [alterColumnSql(table, desired.name, action)],
    hazards,
    summary: column.pair.origins.has(desired.name) ? `change ${table.name} ${desired.name}` : undefined,
  });
}

export function dropDefault(migration: MigrationBuilder, column: ColumnPair): void {
  if (present(column)?.default !== undefined) alter(migration, column, { default: undefined }, 'DROP DEFAULT');
}

export function dropExpression(migration: MigrationBuilder, column: ColumnPair): void {
  if (!present(column)?.generated || column.desired.generated) return;
  storeIfVirtual(migration, column);
  alter(migration, column, { generated: undefined }, 'DROP EXPRESSION');
}

export function allowNull(migration: MigrationBuilder, column: ColumnPair): void {
  const current = present(column);
  if (current && !current.nullable && column.desired.nullable)
    alter(migration, column, { nullable: true }, 'DROP NOT NULL');
}

export function setDefault(migration: MigrationBuilder, column: ColumnPair): void {
  const current = present(column);
  const sql = column.desired.default;
  if (sql === undefined) dropDefault(migration, column);
  else if (current && current.default !== sql) alter(migration, column, { default: sql }, `SET DEFAULT ${sql}`);
}

function backfill(migration: MigrationBuilder, { pair, table, desired, label }: ColumnPair, value: string): void {
  const name = quoteName(desired.name);
  migration.addRowChange(table, {
    rows: { mentions: tablesMentionedIn(value) },
    changes: [...expectValues(migration, table, columnsIn(value, pair)), ...expectMembers(migration, value, [desired])],
    sql: [`UPDATE ${quoteQualified(table)} SET ${name} = ${value} WHERE ${name} IS NULL;`],
    hazards: [{ kind: 'rewrite', message: `Filling ${label} rewrites each row in which it is NULL.` }],
  });
}

/** Gives existing rows their value, where the template has one, and then forbids NULL. */
export function fillColumn(migration: MigrationBuilder, column: ColumnPair): void {
  const { pair, desired, declared, label } = column;
  const { fill } = declared;
  const isTightened = present(column)?.nullable && !desired.nullable;
  const needsFill = fill !== undefined && (pair.origins.has(desired.name) ? isTightened : readsRows(fill, column));
  // An identity can only be added to a column that is NOT NULL already; a serial can number the NULLs.
  const isSerial = desired.sequence?.kind === 'serial';
  if (isSerial) setSequence(migration, column);
  const hasDefault = isSerial || desired.default !== undefined;
  if (needsFill) backfill(migration, column, withPresentNames(fill, pair));
  else if (isTightened && hasDefault) backfill(migration, column, 'DEFAULT');
  if (isTightened) {
    const message = `Checking ${label} for NULL scans the table, which blocks reads and writes meanwhile.`;
    const hazards: PlannedHazard[] = [{ kind: 'lock', message }];
    if (!needsFill && !hasDefault) hazards.push(lacksValue(column, 'one of them is NULL'));
    else if (needsFill && readsRows(fill, column)) {
      hazards.push({ kind: 'may fail', message: `${label} is NOT NULL, so this fails if its \`fill\` gives NULL.` });
    }
    alter(migration, column, { nullable: undefined }, 'SET NOT NULL', hazards);
  }
  setSequence(migration, column);
}

export function finishColumn(migration: MigrationBuilder, column: ColumnPair): void {
  const { table, desired } = column;
  const { name, comment, extensions, base } = desired;
  if (present(column)?.comment !== comment) {
    migration.add({
      changes: [columnChange(table, name, { comment })],
      sql: [commentOn(`COLUMN ${quoteQualified(table)}.${quoteName(name)}`, comment)],
    });
  }
  if (same(present(column)?.extensions, extensions) && present(column)?.base === base) return;
  migration.add({ changes: [columnChange(table, name, { extensions, base })], sql: [] });
}
