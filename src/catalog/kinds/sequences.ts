// Sequences: free ones, and those that number a serial or identity column.
import type { QualifiedName } from '../../schema/model';
import { columnObjectKey, databaseWideKey, objectKey } from '../../schema/names/object-keys';
import { quoteName, quoteQualified, quoteText } from '../../schema/names/quoting';
import type { Dependencies } from '../dependencies';
import { addressOf, joinStatements, joinWords, type Reading } from '../reading';
import type { Relation, RelationColumn, Relations } from './relation-model';

type Options = Readonly<Record<'type' | 'increment' | 'min' | 'max' | 'start' | 'cache' | 'isCycling', string>>;

export interface Sequence extends QualifiedName, Options {
  readonly address: string;
  readonly owner: string;
  readonly isUnlogged: string;
  readonly transaction?: number;
  readonly ownedBy?: { readonly table: Relation; readonly column: RelationColumn };
}

const largest: Readonly<Record<string, string>> = {
  smallint: '32767',
  integer: '2147483647',
  bigint: '9223372036854775807',
};

function plainOptions(type: string): Options {
  return { type, increment: '1', min: '1', max: largest[type] ?? '', start: '1', cache: '1', isCycling: '' };
}

function optionsSql({ type, increment, min, max, start, cache, isCycling }: Options): string {
  const cycle = isCycling ? 'CYCLE' : 'NO CYCLE';
  return `AS ${type} INCREMENT BY ${increment} MINVALUE ${min} MAXVALUE ${max} START WITH ${start} CACHE ${cache} ${cycle}`;
}

/** Also marks the columns that are serials. */
export async function readSequences(
  reading: Reading,
  relations: Relations,
  dependencies: Dependencies,
  isFree?: (transaction: number) => boolean,
): Promise<Sequence[]> {
  const rows = await reading.select(
    {
      oid: 'c.oid',
      namespace: 'relnamespace',
      name: 'relname',
      owner: 'pg_get_userbyid(relowner)',
      isUnlogged: `relpersistence = 'u'`,
      nextValue: `format('nextval(''%s''::regclass)', replace(c.oid::regclass::text, '''', ''''''))`,
      type: 'format_type(seqtypid, NULL)',
      increment: 'seqincrement',
      min: 'seqmin',
      max: 'seqmax',
      start: 'seqstart',
      cache: 'seqcache',
      isCycling: 'seqcycle',
    },
    `pg_sequence JOIN pg_class c ON c.oid = seqrelid WHERE ${reading.inSchemas('relnamespace')}`,
  );
  return rows.flatMap((row): Sequence[] => {
    const address = addressOf('pg_class', row.oid);
    const own = dependencies.of(address);
    const link = own.find(({ on }) => on.startsWith('pg_class:'));
    const table = relations.get(link?.on.split(':')[1] ?? '');
    const column = table?.columns.find((each) => each.address === link?.on);
    if (own.some(({ type }) => type === 'e') || (link?.type === 'i' && table?.kind !== 'table')) return [];
    const transaction = Math.min(...own.map((each) => Number(each.transaction)));
    const sequence = { ...row, ...reading.nameOf(row), address, transaction };
    if (!table || !column) return [sequence];
    const isSerial = table.kind === 'table' && column.expression === row.nextValue && column.type in largest;
    if (isSerial && !isFree?.(transaction)) column.isSerial = true;
    const isOfColumn = link?.type === 'i' || (isSerial && column.isSerial);
    return [
      { ...sequence, ownedBy: { table, column: isOfColumn ? column : { ...column, identity: '', isSerial: false } } },
    ];
  });
}

function addFreeSequence(reading: Reading, sequence: Sequence): void {
  const { schema, name, address, owner, isUnlogged, ownedBy, transaction } = sequence;
  const sql = `SEQUENCE ${quoteQualified(sequence)}`;
  const entry = {
    key: objectKey('sequence', sequence),
    kind: 'sequence' as const,
    schema,
    name,
    sql: joinWords('CREATE', isUnlogged && 'UNLOGGED', sql, optionsSql(sequence)),
    drop: `DROP ${sql}`,
    replace: `ALTER ${sql} ${optionsSql(sequence)}`,
    fixed: isUnlogged ? 'unlogged' : 'logged',
    // Not from pg_depend, where it stands on the column that owns it.
    needs: reading.entries.some(({ key }) => key === databaseWideKey('schema', schema))
      ? [databaseWideKey('schema', schema)]
      : [],
    transaction: String(transaction),
  };
  // The owner of a table owns its sequences.
  const subject = reading.add(entry, sql, ownedBy ? undefined : owner);
  reading.subjects.set(address, subject);
  if (!ownedBy) return;
  const { table, column } = ownedBy;
  const value = `${table.sql}.${quoteName(column.name)}`;
  const needs = table.kind === 'table' ? [table.key, columnObjectKey(table, column.name)] : [table.key];
  const own = `ALTER ${sql} OWNED BY ${value}`;
  const drop = `ALTER ${sql} OWNED BY NONE`;
  reading.addSetting(subject, { setting: 'owned by', value, sql: own, drop, replace: own, needs });
}

function addColumnSequence(reading: Reading, sequence: Sequence, table: Relation, column: RelationColumn): void {
  const name = quoteQualified(sequence);
  const alter = `ALTER ${table.subject} ALTER COLUMN ${quoteName(column.name)}`;
  const serial = joinStatements(
    `CREATE SEQUENCE ${name} AS ${column.type} OWNED BY ${table.sql}.${quoteName(column.name)}`,
    `${alter} SET DEFAULT nextval(${quoteText(name)})`,
  );
  const entry = {
    key: objectKey('sequence', sequence),
    kind: 'sequence' as const,
    schema: sequence.schema,
    name: sequence.name,
    parent: columnObjectKey(table, column.name),
    sql: column.isSerial ? serial : `${alter} ADD GENERATED ${column.identity} AS IDENTITY (SEQUENCE NAME ${name})`,
    drop: column.isSerial ? joinStatements(`${alter} DROP DEFAULT`, `DROP SEQUENCE ${name}`) : `${alter} DROP IDENTITY`,
    addresses: [sequence.address],
  };
  const subject = reading.add(entry, `SEQUENCE ${name}`);
  const [value, plain] = [optionsSql(sequence), optionsSql(plainOptions(column.type))];
  if (value === plain) return;
  const [sql, drop] = [`ALTER SEQUENCE ${name} ${value}`, `ALTER SEQUENCE ${name} ${plain}`];
  reading.addSetting(subject, { setting: 'sequence options', value, sql, drop, replace: sql });
}

export function addSequences(reading: Reading, sequences: readonly Sequence[]): void {
  for (const sequence of sequences) {
    const { table, column } = sequence.ownedBy ?? {};
    if (table && (column?.isSerial || column?.identity)) addColumnSequence(reading, sequence, table, column);
    else addFreeSequence(reading, sequence);
  }
}
