// The columns of all relations: entries for a table's, and for any other only what is set on them.
import { columnObjectKey } from '../../schema/names/object-keys';
import { quoteName } from '../../schema/names/quoting';
import { addressOf, factsOf, joinWords, listOf, type Reading, type Subject } from '../reading';
import {
  foreignOptionList,
  optionChanges,
  type Relation,
  type RelationColumn,
  type Relations,
  typeWithCollation,
} from './relation-model';
import { stableSql } from './stable-sql';

const storages: Readonly<Record<string, string>> = { p: 'PLAIN', e: 'EXTERNAL', m: 'MAIN', x: 'EXTENDED' };
const compressions: Readonly<Record<string, string>> = { p: 'pglz', l: 'lz4' };
const generations: Readonly<Record<string, RelationColumn['generated']>> = { s: 'STORED', v: 'VIRTUAL' };
const identities: Readonly<Record<string, RelationColumn['identity']>> = { a: 'ALWAYS', d: 'BY DEFAULT' };

/** Fills in each relation's `columns`. */
export async function readColumns(reading: Reading, relations: Relations): Promise<void> {
  const oids = `ANY ('{${[...relations.keys()].join(',')}}'::oid[])`;
  const defaults = await reading.select(
    { oid: 'oid', relation: 'adrelid', number: 'adnum', expression: 'pg_get_expr(adbin, adrelid)' },
    `pg_attrdef WHERE adrelid = ${oids}`,
  );
  const defaultsByColumn = new Map(defaults.map((row) => [addressOf('pg_class', row.relation, row.number), row]));
  const rows = await reading.select(
    {
      relation: 'attrelid',
      number: 'attnum',
      name: 'attname',
      type: 'format_type(atttypid, atttypmod)',
      collation: 'CASE WHEN attcollation <> typcollation THEN attcollation::regcollation END',
      isRequired: 'attnotnull',
      generated: 'attgenerated',
      identity: 'attidentity',
      storage: 'attstorage',
      storageOfType: 'typstorage',
      statistics: 'NULLIF(attstattarget, -1)',
      compression: reading.version >= 14 ? 'attcompression' : 'NULL',
      options: 'to_json(attoptions)',
      foreignOptions: 'to_json(attfdwoptions)',
    },
    `pg_attribute JOIN pg_type t ON t.oid = atttypid WHERE attrelid = ${oids} AND attnum > 0 AND NOT attisdropped`,
  );
  for (const row of rows.sort((left, right) => Number(left.number) - Number(right.number))) {
    const address = addressOf('pg_class', row.relation, row.number);
    const given = defaultsByColumn.get(address);
    relations.get(row.relation)?.columns.push({
      ...row,
      address,
      notNull: Boolean(row.isRequired),
      expression: stableSql(given?.expression ?? ''),
      expressionAddress: addressOf('pg_attrdef', given?.oid ?? '0'),
      generated: generations[row.generated] ?? '',
      identity: identities[row.identity] ?? '',
      storage: storages[row.storage] ?? '',
      storageOfType: storages[row.storageOfType] ?? '',
      compression: compressions[row.compression] ?? '',
      // The engine keeps an option of its own on every column.
      options: listOf(row.options).filter((option) => option.startsWith('n_distinct')),
      foreignOptions: foreignOptionList(listOf(row.foreignOptions)),
    });
  }
}

/** As CREATE TABLE has it, but for what its sequence adds. */
export function columnDefinition(column: RelationColumn): string {
  const { name, type, collation, expression, generated, isSerial, notNull, foreignOptions } = column;
  const value = generated ? `GENERATED ALWAYS AS (${expression}) ${generated}` : `DEFAULT ${expression}`;
  return joinWords(
    quoteName(name),
    foreignOptions ? joinWords(type, foreignOptions, collation && `COLLATE ${collation}`) : typeWithCollation(column),
    expression && !isSerial && value,
    notNull && 'NOT NULL',
  );
}

export function columnAddresses({ address, expressionAddress, isSerial }: RelationColumn): string[] {
  return isSerial ? [address] : [address, expressionAddress];
}

/** A table's column. `isMade` says that the table's own entry makes it too. */
export function addColumn(reading: Reading, table: Relation, column: RelationColumn, isMade: boolean): Subject {
  const { name, type, collation, notNull, expression, generated, identity, isSerial } = column;
  const entry = {
    key: columnObjectKey(table, name),
    kind: 'column' as const,
    schema: table.schema,
    name,
    parent: table.key,
    sql: `ALTER ${table.subject} ADD COLUMN ${isMade ? 'IF NOT EXISTS ' : ''}${columnDefinition(column)}`,
    drop: `ALTER ${table.subject} DROP COLUMN ${quoteName(name)}`,
    facts: factsOf({
      type,
      collation,
      notNull: String(notNull),
      default: !generated && expression,
      generated: generated && expression,
      virtual: generated === 'VIRTUAL' && 'true',
      identity,
      serial: isSerial && 'true',
    }),
    addresses: columnAddresses(column),
  };
  const subject = { ...reading.add(entry, `COLUMN ${table.sql}.${quoteName(name)}`), needs: [table.key], column: name };
  reading.subjects.set(column.address, subject);
  return subject;
}

/** A column that is no entry, such as a view's. */
export function addColumnSubject(
  reading: Reading,
  relation: Relation,
  { entry }: Subject,
  { name, address }: RelationColumn,
  needs?: readonly string[],
): Subject {
  const sql = `COLUMN ${relation.sql}.${quoteName(name)}`;
  const subject = { entry, key: columnObjectKey(relation, name), sql, needs, column: name };
  reading.subjects.set(address, subject);
  return subject;
}

/** `inherited` is the column that a partition's is a copy of. Only what differs from that is the partition's own. */
export function addColumnSettings(
  reading: Reading,
  relation: Relation,
  subject: Subject,
  column: RelationColumn,
  inherited?: RelationColumn,
): void {
  const only = relation.kind === 'table' || relation.kind === 'partition' ? `TABLE ONLY ${relation.sql}` : undefined;
  const alter = `ALTER ${only ?? relation.subject} ALTER COLUMN ${quoteName(column.name)}`;
  const set = (setting: string, value: string, usual: string, words: (value: string) => string): void => {
    if (value === usual) return;
    // Partitions that are made later get these from their table, and so must those that are there.
    const reachesDown = relation.partitionKey && ['storage', 'default', 'not null'].includes(setting);
    const head = reachesDown ? alter.replace('TABLE ONLY', 'TABLE') : alter;
    const [sql, drop] = [`${head} ${words(value)}`, `${head} ${words(usual)}`];
    const addresses = setting === 'default' ? [column.expressionAddress] : undefined;
    reading.addSetting(subject, { setting, value, sql, drop, replace: sql, addresses });
  };
  set('storage', column.storage, inherited?.storage ?? column.storageOfType, (value) => `SET STORAGE ${value}`);
  set('statistics', column.statistics, '', (value) => `SET STATISTICS ${value || -1}`);
  if (column.compression)
    set('compression', column.compression, '', (value) => `SET COMPRESSION ${value || 'DEFAULT'}`);
  if (column.options.length > 0)
    reading.addSetting(subject, { setting: 'options', ...optionChanges(alter, column.options) });
  if (relation.kind !== 'view' && !inherited) return;
  if (!column.generated)
    set('default', column.expression, inherited?.expression ?? '', (value) =>
      value ? `SET DEFAULT ${value}` : 'DROP DEFAULT',
    );
  if (column.notNull && !inherited?.notNull) set('not null', 'true', '', (on) => `${on ? 'SET' : 'DROP'} NOT NULL`);
}
