// `ag` and `identity` on columns of existing tables.
import { createSequence, identityClause, nextValue, ownSequence } from '../../../postgres/columns';
import { objectKey } from '../../../schema/names/object-keys';
import { quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import { nameOf } from '../../definitions';
import type { StoredColumn } from '../../record-format';
import { copySequence } from '../guards/replaced-objects';
import { alterColumnSql, type ColumnPair, columnChange, type MigrationBuilder, present } from '../migration-builder';
import { vacateRelation } from '../renames/renames';

type StoredSequence = NonNullable<StoredColumn['sequence']>;

function sequenceName({ table }: ColumnPair, { name }: StoredSequence): string {
  return quoteQualified({ schema: table.schema, name });
}

/** An identity's sequence follows its column's type by itself; a serial's would stop at the old limit. */
export function resizeSequence(column: ColumnPair): string[] {
  const sequence = present(column)?.sequence;
  if (sequence?.kind !== 'serial') return [];
  return [`ALTER SEQUENCE ${sequenceName(column, sequence)} AS ${column.declared.type.sql};`];
}

/** Moves the sequence forward, never back, to the highest value in the column. */
export function passExistingRows(indent: string, column: ColumnPair, sequence = present(column)?.sequence): string[] {
  if (!sequence) return [];
  const name = sequenceName(column, sequence);
  const highest = `max(${quoteName(column.desired.name)})`;
  // A sequence that this step makes from nothing counts upwards.
  const ascends = present(column)?.sequence
    ? `,\n${indent}pg_sequence WHERE seqrelid = ${quoteText(name)}::regclass AND seqincrement > 0`
    : '';
  const rows = `${quoteQualified(column.table)} HAVING ${highest} >= (SELECT last_value FROM ${name}${ascends})`;
  return [`SELECT setval(${quoteText(name)}, ${highest}) FROM ${rows};`];
}

function detach(column: ColumnPair, sequence: StoredSequence): string {
  return alterColumnSql(
    column.table,
    column.desired.name,
    sequence.kind === 'serial' ? 'DROP DEFAULT' : 'DROP IDENTITY',
  );
}

function isPassed(migration: MigrationBuilder, { table }: ColumnPair, { name }: StoredSequence): boolean {
  return migration.passedSequences.has(objectKey('sequence', { schema: table.schema, name }));
}

function carryOn(indent: string, { table: { schema } }: ColumnPair, from: string, to: string): string[] {
  const former = { schema, name: from };
  const next = { schema, name: to };
  return [
    ...copySequence(indent, former, next),
    `SELECT setval(${quoteText(quoteQualified(next))}, last_value, is_called) FROM ${quoteQualified(former)};`,
  ];
}

/** Leaves a sequence that an object file now states where it has got to. An identity takes its own with it. */
function setFree(migration: MigrationBuilder, column: ColumnPair, sequence: StoredSequence): string[] {
  const name = sequenceName(column, sequence);
  if (sequence.kind === 'serial') return [detach(column, sequence), `ALTER SEQUENCE ${name} OWNED BY NONE;`];
  const aside = migration.temporaryName(sequence.name);
  return [
    `ALTER SEQUENCE ${name} RENAME TO ${quoteName(aside)};`,
    `CREATE SEQUENCE ${name};`,
    ...carryOn(migration.indent, column, aside, sequence.name),
    detach(column, sequence),
  ];
}

/** Gives a column the sequence that an object file stated until now, where it has got to. */
function takeOver(migration: MigrationBuilder, column: ColumnPair, sequence: StoredSequence): string[] {
  const { table, desired, declared } = column;
  const name = { schema: table.schema, name: sequence.name };
  const alter = `ALTER SEQUENCE ${quoteQualified(name)}`;
  const plain = `${alter} AS ${declared.type.sql} INCREMENT 1 NO MINVALUE NO MAXVALUE START 1 CACHE 1 NO CYCLE;`;
  if (sequence.kind === 'serial') {
    const setDefault = alterColumnSql(table, desired.name, `SET DEFAULT ${nextValue(name)}`);
    return [plain, ownSequence(name, table, desired.name), setDefault];
  }
  const aside = migration.temporaryName(sequence.name);
  const handOver = attach(migration.indent, column, sequence, { ...sequence, kind: 'serial', name: aside });
  return [plain, `${alter} RENAME TO ${quoteName(aside)};`, ...handOver];
}

export function removeSequence(migration: MigrationBuilder, column: ColumnPair): void {
  const sequence = present(column)?.sequence;
  if (!sequence || column.desired.sequence) return;
  const dropped = sequence.kind === 'serial' ? [`DROP SEQUENCE ${sequenceName(column, sequence)};`] : [];
  migration.add({
    changes: [columnChange(column.table, column.desired.name, { sequence: undefined })],
    sql: isPassed(migration, column, sequence)
      ? setFree(migration, column, sequence)
      : [detach(column, sequence), ...dropped],
    summary: `change ${column.table.name} ${column.desired.name}`,
  });
}

/** Between serial and identity the new sequence carries on from the old, so no number is given out twice. */
function attach(
  indent: string,
  column: ColumnPair,
  sequence: StoredSequence,
  old: StoredSequence | undefined,
): string[] {
  const { table, desired, declared } = column;
  const name = { schema: table.schema, name: sequence.name };
  const alter = (action: string): string => alterColumnSql(table, desired.name, action);
  const carried = old ? carryOn(indent, column, old.name, sequence.name) : [];
  if (sequence.kind === 'serial') {
    const handOver = old ? [...carried, detach(column, old)] : [];
    const own = [ownSequence(name, table, desired.name), alter(`SET DEFAULT ${nextValue(name)}`)];
    return [createSequence(name, declared.type), ...handOver, ...own];
  }
  const add = alter(`ADD ${identityClause({ ...sequence, implicitName: false }, table.schema)}`);
  return old ? [detach(column, old), add, ...carried, `DROP SEQUENCE ${sequenceName(column, old)};`] : [add];
}

export function setSequence(migration: MigrationBuilder, column: ColumnPair): void {
  const { table, desired } = column;
  const { sequence } = desired;
  const kind = present(column)?.sequence?.kind;
  if (!sequence || sequence.kind === kind) return;
  let sql: string[];
  if (kind && kind !== 'serial' && sequence.kind !== 'serial') {
    sql = [alterColumnSql(table, desired.name, `SET GENERATED ${kind === 'identity' ? 'ALWAYS' : 'BY DEFAULT'}`)];
  } else {
    vacateRelation(migration, { schema: table.schema, name: sequence.name });
    sql = [
      ...(isPassed(migration, column, sequence)
        ? takeOver(migration, column, sequence)
        : attach(migration.indent, column, sequence, present(column)?.sequence)),
      ...passExistingRows(migration.indent, column, sequence),
    ];
  }
  const message = `Finding the highest ${column.label} may scan the table, which blocks reads and writes meanwhile.`;
  migration.add({
    changes: [columnChange(table, desired.name, { sequence })],
    sql,
    hazards: sql.length > 1 ? [{ kind: 'lock', message }] : [],
    rows: sql.length > 1 ? { reads: [nameOf(table)] } : undefined,
    summary: `change ${table.name} ${desired.name}`,
  });
}
