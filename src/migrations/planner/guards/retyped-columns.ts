// A change of type replaces whatever type the column really has, and resets its collation and storage.
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import { storageTypes } from '../../../schema/types/storage-types';
import { isNativeEnum } from '../../definitions';
import type { StoredColumn } from '../../record-format';
import type { TableState } from '../../state';
import { parseType } from '../columns/casts';
import { type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import { guardStep, refusal, relationId, remember, restore, textList, unionOf, withFamily } from './blocks';
import { hasOwnIndexSettings } from './index-settings';

/** As `format_type` prints them, with `%` for the sizes. */
const printedNames: Readonly<Record<string, string>> = {
  bool: 'boolean',
  int2: 'smallint',
  int4: 'integer',
  int8: 'bigint',
  float4: 'real',
  float8: 'double precision',
  varchar: 'character varying%',
  bpchar: 'character%',
  varbit: 'bit varying%',
  timestamp: 'timestamp% without time zone',
  timestamptz: 'timestamp% with time zone',
  time: 'time% without time zone',
  timetz: 'time% with time zone',
};

/** A condition on `pg_attribute`. An extension's type may be in any schema, so it is known by its name alone. */
function hasType(column: StoredColumn): string {
  const { name, sizes, isArray } = parseType(column.type);
  const brackets = isArray ? '[]' : '';
  if (column.enum && isNativeEnum(column))
    return `atttypid = to_regtype(${quoteText(quoteQualified(column.enum) + brackets)})`;
  const storage = storageTypes.get(name);
  if (!storage || storage.extension) {
    const bare = name.replace(/^(?:"[^"]*"|[^."]+)\./, '');
    const names = [...new Set([name, bare])].map((each) => `to_regtype(${quoteText(each + brackets)})`);
    return `atttypid IN (${names.join(', ')})${sizes.length > 0 ? '' : ' AND atttypmod < 0'}`;
  }
  const allSizes = name === 'numeric' && sizes.length === 1 ? [...sizes, 0] : sizes;
  const printed = name === 'bpchar' && sizes.length === 0 ? name : (printedNames[name] ?? `${name}%`);
  return `type = '${printed.replace('%', sizes.length > 0 ? `(${allSizes.join(',')})` : '')}${brackets}'`;
}

function isCollatable({ type }: StoredColumn): boolean {
  return storageTypes.get(parseType(type).name)?.collatable ?? false;
}

/** A column that has the new type already, as after a change by hand, loses nothing either. */
function isAsRecorded(column: ColumnPair): string {
  const { desired } = column;
  const current = present(column) ?? desired;
  const types = [...new Set([current, desired].map(hasType))].join(' OR ');
  const keepsCollation = current.collation === desired.collation && isCollatable(current) && isCollatable(desired);
  const collation = current.collation
    ? `IN (typcollation, ${quoteText(current.collation)}::regcollation)`
    : '= typcollation';
  const condition = keepsCollation ? `(${types}) AND attcollation ${collation}` : types;
  return `WHEN ${quoteText(desired.name)} THEN ${condition}`;
}

function refuseOtherTypes(indent: string, table: TableState, columns: readonly ColumnPair[]): string {
  const otherType = [
    "SELECT ARRAY[format('%s.%I is really %s', attrelid::regclass, attname, type || CASE WHEN attcollation <> typcollation THEN ' COLLATE ' || attcollation::regcollation ELSE '' END),",
    "'Say so in its template, or give it the recorded type by hand, with a check for each rule of its domain']",
    `FROM pg_attribute JOIN pg_type ON oid = atttypid, format_type(atttypid, atttypmod) AS type WHERE attrelid = ${relationId(table)}`,
    `AND CASE attname ${columns.map(isAsRecorded).join(' ')} ELSE true END IS NOT TRUE`,
  ];
  const partitionIndex = [
    "SELECT ARRAY['The index ' || indexrelid::regclass || ' of a partition has settings of its own', 'Reset them first, and set them again afterwards']",
    `FROM pg_partition_tree(${relationId(table)}) JOIN pg_attribute ON attrelid = relid AND attname IN (${textList(columns.map(({ desired }) => desired.name))})`,
    'JOIN pg_index ON indrelid = relid AND attnum = ANY (indkey) JOIN pg_class ON oid = indexrelid AND relispartition',
    `WHERE ${hasOwnIndexSettings[0]}`,
    ...hasOwnIndexSettings.slice(1),
  ];
  return refusal(indent, unionOf([otherType, partitionIndex]), '%s, which this change of type would lose. %s.');
}

/** Only a type of variable length has a choice of storage and compression. */
function hasStorageChoice({ type }: StoredColumn): boolean {
  const { name, isArray } = parseType(type);
  return (
    isArray ||
    /\.|^(text|varchar|bpchar|citext|numeric|jsonb?|xml|bytea|(var)?bit|inet|cidr|tsvector|hstore|ltree|path|polygon|jsonpath|\w+range)$/.test(
      name,
    )
  );
}

export function columnsByTable(columns: readonly ColumnPair[]): Map<TableState, ColumnPair[]> {
  const byTable = new Map<TableState, ColumnPair[]>();
  for (const column of columns) byTable.set(column.table, [...(byTable.get(column.table) ?? []), column]);
  return byTable;
}

function storageSettings(table: TableState, columns: readonly ColumnPair[]): string[] {
  return [
    `(${withFamily([table])}`,
    "SELECT concat(head || 'STORAGE ' || CASE nullif(attstorage, typstorage) WHEN 'p' THEN 'PLAIN' WHEN 'e' THEN 'EXTERNAL' WHEN 'm' THEN 'MAIN' WHEN 'x' THEN 'EXTENDED' END || ';',",
    "\thead || 'COMPRESSION ' || CASE to_jsonb(a) ->> 'attcompression' WHEN 'p' THEN 'pglz' WHEN 'l' THEN 'lz4' END || ';')",
    `FROM family JOIN pg_attribute AS a ON attrelid = id AND attname IN (${textList(columns.map(({ desired }) => desired.name))}) JOIN pg_type ON oid = atttypid,`,
    "\tformat('ALTER TABLE ONLY %s ALTER %I SET ', id, attname) AS head)",
  ];
}

/** For columns that are retyped or made again, before either. Gives the function to call once all are back. */
export function guardRetypedColumns(migration: MigrationBuilder, columns: readonly ColumnPair[]): () => void {
  if (columns.length === 0) return () => {};
  const { indent } = migration;
  const refusals = [...columnsByTable(columns)].map(([table, ofTable]) => refuseOtherTypes(indent, table, ofTable));
  migration.add(guardStep('The columns that change below have the types that the history recorded.', ...refusals));
  const stored = columns.filter(
    (each) => hasStorageChoice(each.desired) && hasStorageChoice(present(each) ?? each.desired),
  );
  if (stored.length === 0) return () => {};
  const query = unionOf([...columnsByTable(stored)].map(([table, ofTable]) => storageSettings(table, ofTable)));
  migration.add(guardStep('They keep their storage and compression.', remember(indent, 'storage', query)));
  return () => migration.add(guardStep('Puts back the storage and compression.', restore(indent, ['storage'])));
}
