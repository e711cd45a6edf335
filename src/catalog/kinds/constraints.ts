// Constraints of tables and domains, and indexes.
import { objectKey, partKey } from '../../schema/names/object-keys';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { addressOf, factsOf, listOf, type Reading, type Subject } from '../reading';
import { optionChanges, type Relation, type Relations } from './relation-model';
import { addInheritance, addReplicaIdentity } from './relation-settings';
import { stableSql } from './stable-sql';

const constraintTypes: Readonly<Record<string, string>> = {
  c: 'check',
  f: 'foreign key',
  p: 'primary key',
  u: 'unique',
  x: 'exclusion',
};

/** The constraints that have an index, by its oid. */
type Keys = Map<string, Subject>;

export async function readConstraints(reading: Reading, relations: Relations): Promise<void> {
  const rows = await reading.select(
    {
      oid: 'oid',
      name: 'conname',
      type: 'contype',
      table: 'conrelid',
      domain: 'contypid',
      index: 'conindid',
      definition: 'pg_get_constraintdef(oid)',
      isInherited: 'coninhcount > 0',
    },
    `pg_constraint WHERE contype IN ('c', 'f', 'p', 'u', 'x') AND conparentid = 0 AND ${reading.inSchemas('connamespace')}`,
  );
  const keys: Keys = new Map();
  const checks = new Map<string, string[]>();
  for (const { oid, name, type, table, domain, index, isInherited, ...row } of rows) {
    const definition = stableSql(row.definition);
    const on = reading.subjects.get(table === '0' ? addressOf('pg_type', domain) : addressOf('pg_class', table));
    if (!on || (isInherited && on.entry.kind === 'partition')) continue;
    const hasIndex = type !== 'c' && type !== 'f';
    const entry = {
      key: partKey('constraint', name, on.entry),
      kind: 'constraint' as const,
      schema: on.entry.schema,
      name,
      parent: on.key,
      sql: `ALTER ${on.sql} ADD CONSTRAINT ${quoteName(name)} ${definition}`,
      drop: `ALTER ${on.sql} DROP CONSTRAINT ${quoteName(name)}`,
      facts: { type: constraintTypes[type] ?? '', definition },
      addresses: [addressOf('pg_constraint', oid), ...(hasIndex ? [addressOf('pg_class', index)] : [])],
    };
    const target = table === '0' ? on.sql : quoteQualified(on.entry);
    const subject = reading.add(entry, `CONSTRAINT ${quoteName(name)} ON ${target}`);
    if (hasIndex) keys.set(index, subject);
    if (type === 'c') checks.set(table, [...(checks.get(table) ?? []), entry.key]);
  }
  addInheritance(reading, relations, checks);
  await readIndexes(reading, relations, keys);
}

/** PostgreSQL writes `ON ONLY` for a partitioned table, which would leave its partitions without the index. */
function forAllPartitions(definition: string): string {
  return definition.replace(/^(CREATE (?:UNIQUE )?INDEX (?:"(?:[^"]|"")*"|\S+) ON) ONLY /, '$1 ');
}

function addCluster(reading: Reading, table: Relation, on: Subject, index: string, needs: readonly string[]): void {
  const sql = `ALTER ${table.subject} CLUSTER ON ${quoteName(index)}`;
  const drop = `ALTER ${table.subject} SET WITHOUT CLUSTER`;
  reading.addSetting(on, { setting: 'cluster', value: index, sql, drop, replace: sql, needs });
}

async function readIndexes(reading: Reading, relations: Relations, keys: Keys): Promise<void> {
  const rows = await reading.select(
    {
      oid: 'c.oid',
      name: 'relname',
      table: 'indrelid',
      definition: 'pg_get_indexdef(c.oid)',
      options: 'to_json(reloptions)',
      copyOf: 'CASE WHEN relispartition THEN (SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid) END',
      isInvalid: 'NOT indisvalid',
      isClustered: 'indisclustered',
      isIdentity: 'indisreplident',
      statistics: `CASE WHEN indexprs IS NOT NULL THEN (SELECT json_agg(attnum || ' ' || attstattarget ORDER BY attnum)
        FROM pg_attribute WHERE attrelid = c.oid AND attstattarget >= 0) END`,
    },
    `pg_index JOIN pg_class c ON c.oid = indexrelid WHERE ${reading.inSchemas('relnamespace')}`,
  );
  const originals = new Map(rows.map(({ oid, copyOf }) => [oid, copyOf]));
  const originalOf = (oid: string): string => (originals.get(oid) ? originalOf(originals.get(oid) ?? '') : oid);
  // Copies come last, as they stand on their originals.
  for (const row of rows.sort((left, right) => Number(left.copyOf !== '') - Number(right.copyOf !== ''))) {
    const table = relations.get(row.table);
    const on = reading.subjects.get(addressOf('pg_class', row.table));
    const original = reading.subjects.get(addressOf('pg_class', originalOf(row.oid)));
    if (!table || !on || (row.copyOf && !original)) continue;
    const name = { schema: table.schema, name: row.name };
    const [key, sql] = [objectKey('index', name), `INDEX ${quoteQualified(name)}`];
    const address = addressOf('pg_class', row.oid);
    const holder = original ?? keys.get(row.oid);
    const subject: Subject = holder
      ? { entry: holder.entry, key, sql, needs: [table.key] }
      : reading.add(
          {
            ...name,
            key,
            kind: 'index',
            parent: table.key,
            sql: forAllPartitions(stableSql(row.definition)),
            drop: `DROP ${sql}`,
            facts: row.isInvalid ? factsOf({ invalid: 'true' }) : undefined,
            addresses: [address],
          },
          sql,
        );
    reading.subjects.set(address, subject);
    const needs = [subject.entry.key];
    if (row.isClustered) addCluster(reading, table, on, row.name, needs);
    if (row.isIdentity && table.replicaIdentity === 'i')
      addReplicaIdentity(reading, table, on, `USING INDEX ${quoteName(row.name)}`, needs);
    // Any other index has them in its definition.
    if (row.options && !row.copyOf && holder && holder.entry.facts?.type !== 'exclusion')
      reading.addSetting(subject, {
        setting: 'storage parameters',
        ...optionChanges(`ALTER ${sql}`, listOf(row.options)),
      });
    for (const [column, value] of listOf(row.statistics).map((pair) => pair.split(' '))) {
      const head = `ALTER ${sql} ALTER COLUMN ${column} SET STATISTICS`;
      const setting = `statistics of column ${column}`;
      reading.addSetting(subject, { setting, value, sql: `${head} ${value}`, drop: `${head} -1` });
    }
  }
}
