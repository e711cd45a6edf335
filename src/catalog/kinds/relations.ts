// Tables, partitions, views and foreign tables.
import { columnObjectKey, objectKey } from '../../schema/names/object-keys';
import { quoteQualified } from '../../schema/names/quoting';
import type { Dependencies } from '../dependencies';
import { addressOf, type Entry, factsOf, joinWords, listOf, type Reading, standsAlone } from '../reading';
import { addColumn, addColumnSettings, addColumnSubject, columnAddresses, columnDefinition } from './columns';
import { foreignOptionList, optionList, type Relation, type Relations, typeWithCollation } from './relation-model';
import { addRelationSettings } from './relation-settings';
import { stableSql } from './stable-sql';

const kinds: Readonly<Record<string, Relation['kind']>> = {
  f: 'foreign table',
  v: 'view',
  m: 'materialized view',
  c: 'type',
};

export async function readRelations(reading: Reading): Promise<Relations> {
  const isView = `relkind IN ('v', 'm')`;
  const foreign = (value: string): string => `CASE WHEN relkind = 'f' THEN (SELECT ${value}
    FROM pg_foreign_table JOIN pg_foreign_server s ON s.oid = ftserver WHERE ftrelid = c.oid) END`;
  const rows = await reading.select(
    {
      oid: 'oid',
      namespace: 'relnamespace',
      name: 'relname',
      kind: 'relkind',
      owner: 'pg_get_userbyid(relowner)',
      isUnlogged: `relpersistence = 'u'`,
      partitionKey: `CASE WHEN relkind = 'p' THEN pg_get_partkeydef(oid) END`,
      bound: 'pg_get_expr(relpartbound, oid)',
      parents: '(SELECT json_agg(inhparent::text ORDER BY inhseqno) FROM pg_inherits WHERE inhrelid = c.oid)',
      options: 'to_json(reloptions)',
      toastOptions: '(SELECT to_json(t.reloptions) FROM pg_class t WHERE t.oid = c.reltoastrelid)',
      query: `CASE WHEN ${isView} THEN pg_get_viewdef(oid) END`,
      rule: `CASE WHEN ${isView} THEN (SELECT r.oid FROM pg_rewrite r WHERE ev_class = c.oid AND ev_type = '1') END`,
      server: foreign('quote_ident(srvname)'),
      serverOptions: foreign('to_json(ftoptions)'),
      hasRowSecurity: 'relrowsecurity',
      isForced: 'relforcerowsecurity',
      replicaIdentity: 'relreplident',
    },
    `pg_class c WHERE relkind IN ('r', 'p', 'f', 'v', 'm', 'c') AND ${reading.inSchemas('relnamespace')}
      AND (relkind = 'c' OR ${standsAlone('pg_class', 'c.oid')})`,
  );
  return new Map(
    rows.map((row): [string, Relation] => {
      const name = reading.nameOf(row);
      const kind = row.bound ? 'partition' : (kinds[row.kind] ?? 'table');
      const sql = quoteQualified(name);
      const relation = {
        ...row,
        ...name,
        kind,
        key: kind === 'foreign table' ? `${kind} ${sql}` : objectKey(kind, name),
        sql,
        subject: `${(kinds[row.kind] ?? 'table').toUpperCase()} ${sql}`,
        isUnlogged: Boolean(row.isUnlogged),
        parents: listOf(row.parents),
        options: [...listOf(row.options), ...listOf(row.toastOptions).map((option) => `toast.${option}`)],
        query: stableSql(row.query.trim().replace(/;$/, '')),
        server: row.server && joinWords('SERVER', row.server, foreignOptionList(listOf(row.serverOptions))),
        hasRowSecurity: Boolean(row.hasRowSecurity),
        forcesRowSecurity: Boolean(row.isForced),
        columns: [],
      };
      return [row.oid, relation];
    }),
  );
}

type Made = Pick<Entry, 'kind' | 'sql'> & Partial<Entry>;

function columnList({ columns }: Relation): string {
  return `(\n${columns.map((column) => `    ${columnDefinition(column)}`).join(',\n')}\n)`;
}

/** A partition key needs its columns at once, and so does a column that is generated from a later one. */
function needsColumnsAtOnce({ partitionKey, columns }: Relation, dependencies: Dependencies): boolean {
  const readsLater = columns.some(
    (column, at) =>
      column.generated &&
      columnAddresses(column)
        .flatMap((address) => dependencies.of(address))
        .some(({ on }) => columns.findIndex(({ address }) => address === on) > at),
  );
  return partitionKey !== '' || readsLater;
}

function tableEntry(table: Relation, hasColumns: boolean): Made {
  const { isUnlogged, subject, partitionKey, columns } = table;
  const list = hasColumns ? columnList(table) : '()';
  return {
    kind: 'table',
    sql: joinWords('CREATE', isUnlogged && 'UNLOGGED', subject, list, partitionKey && `PARTITION BY ${partitionKey}`),
    facts: factsOf({ partitionBy: partitionKey, unlogged: isUnlogged && 'true' }),
    addresses: hasColumns ? columns.flatMap(columnAddresses) : [],
  };
}

function partitionEntry({ isUnlogged, subject, bound, partitionKey, server }: Relation, table: Relation): Made {
  const by = partitionKey && `PARTITION BY ${partitionKey}`;
  return {
    kind: 'partition',
    parent: table.key,
    sql: joinWords('CREATE', isUnlogged && 'UNLOGGED', subject, 'PARTITION OF', table.sql, bound, by, server),
    facts: factsOf({ table: table.key, bound, partitionBy: partitionKey, unlogged: isUnlogged && 'true' }),
  };
}

/** The options of a view that keep rows from its users, by their names. */
function protections(options: readonly string[]): string {
  const isOn = (option: string): boolean => /^(security_\w+=(t|y|on|1)|check_option=)/i.test(option);
  return options
    .filter(isOn)
    .map((option) => option.replace(/=.*/, ''))
    .sort()
    .join(', ');
}

function viewEntry({ kind, subject, options, query, rule, columns }: Relation): Made {
  const rest = `${joinWords(subject, options.length > 0 && `WITH ${optionList(options)}`)} AS\n${query}`;
  return {
    kind: kind === 'view' ? kind : 'materialized view',
    sql: `CREATE ${rest}`,
    replace: kind === 'view' ? `CREATE OR REPLACE ${rest}` : undefined,
    columns: columns.map((column) => ({ name: column.name, type: typeWithCollation(column) })),
    ...(protections(options) && { facts: { protections: protections(options) } }),
    addresses: [addressOf('pg_rewrite', rule), ...columns.map(({ address }) => address)],
  };
}

function foreignTableEntry(table: Relation): Made {
  const sql = `CREATE ${table.subject} ${columnList(table)} ${table.server}`;
  return { kind: 'other', sql, addresses: table.columns.flatMap(columnAddresses) };
}

/** The table that a partition belongs to, by way of any others. */
function rootOf(relation: Relation, relations: Relations): Relation {
  const parent = relation.kind === 'partition' ? relations.get(relation.parents[0] ?? '') : undefined;
  return parent ? rootOf(parent, relations) : relation;
}

export function addRelations(reading: Reading, relations: Relations, dependencies: Dependencies): void {
  for (const relation of relations.values()) {
    const { oid, key, kind, schema, name, owner } = relation;
    const parent = kind === 'partition' ? relations.get(relation.parents[0] ?? '') : undefined;
    if (kind === 'type' || (kind === 'partition' && !parent)) continue;
    const hasColumns = kind === 'table' && needsColumnsAtOnce(relation, dependencies);
    let made: Made;
    if (parent) made = partitionEntry(relation, parent);
    else if (kind === 'table') made = tableEntry(relation, hasColumns);
    else made = kind === 'foreign table' ? foreignTableEntry(relation) : viewEntry(relation);
    const addresses = [addressOf('pg_class', oid), ...(made.addresses ?? [])];
    const entry = { key, schema, name, drop: `DROP ${relation.subject}`, ...made, addresses };
    const subject = reading.add(entry, relation.subject, owner);
    const root = rootOf(relation, relations);
    for (const column of relation.columns) {
      const needs = parent && [root.key, columnObjectKey(root, column.name)];
      const ofColumn =
        kind === 'table'
          ? addColumn(reading, relation, column, hasColumns)
          : addColumnSubject(reading, relation, subject, column, needs);
      const inherited = parent?.columns.find((each) => each.name === column.name);
      addColumnSettings(reading, relation, ofColumn, column, inherited);
    }
    addRelationSettings(reading, relation, subject);
  }
}
