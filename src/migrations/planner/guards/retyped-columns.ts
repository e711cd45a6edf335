// A change of type replaces whatever type the column really has, and resets its collation and storage.
import { displayName } from '../../../schema/model';
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import { storageTypes } from '../../../schema/types/storage-types';
import { isNativeEnum } from '../../definitions';
import type { StoredColumn } from '../../record-format';
import type { TableState } from '../../state';
import { parseType } from '../columns/casts';
import { type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import { guardStep, type Refusal, refusal, relationId, remember, restore, textList } from './blocks';
import { columnsByTable, isInIndexExpression, isOneOf } from './column-lists';
import { refusePartitionIndexes } from './index-settings';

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

/** As `format_type` prints it. An enum or an extension's type is printed by where the search path finds it. */
export function printedType(column: Pick<StoredColumn, 'type'>): string | undefined {
  const { name, sizes, isArray } = parseType(column.type);
  const storage = storageTypes.get(name);
  if (!storage || storage.extension) return undefined;
  const allSizes = name === 'numeric' && sizes.length === 1 ? [...sizes, 0] : sizes;
  const printed = name === 'bpchar' && sizes.length === 0 ? name : (printedNames[name] ?? `${name}%`);
  return printed.replace('%', sizes.length > 0 ? `(${allSizes.join(',')})` : '') + (isArray ? '[]' : '');
}

/** A condition on `pg_attribute`. An extension's type may be in any schema, so its bare name counts too. */
function lacksNamedType(column: StoredColumn): string {
  const { name, sizes, isArray } = parseType(column.type);
  const names =
    column.enum && isNativeEnum(column)
      ? [quoteQualified(column.enum)]
      : [name, name.replace(/^(?:"[^"]*"|[^."]+)\./, '')];
  const lacks = [...new Set(names)]
    .map((each) => `atttypid IS DISTINCT FROM to_regtype(${quoteText(each + (isArray ? '[]' : ''))})`)
    .join(' AND ');
  return sizes.length === 0 && name.includes('.') ? `(${lacks} OR atttypmod >= 0)` : lacks;
}

function isCollatable({ type }: StoredColumn): boolean {
  return storageTypes.get(parseType(type).name)?.collatable ?? false;
}

/** A column that has the new type already, as after a change by hand, loses nothing either. */
function differsFromRecord(column: ColumnPair): string {
  const { desired } = column;
  const current = present(column) ?? desired;
  const printed = [...new Set([current, desired].flatMap((each) => printedType(each) ?? []))];
  const types = [
    ...(printed.length > 0 ? [`type NOT IN (${textList(printed)})`] : []),
    ...new Set([current, desired].filter((each) => !printedType(each)).map(lacksNamedType)),
  ].join(' AND ');
  const collations = ['"default"', ...(current.collation ? [current.collation] : [])];
  const collation = collations.map((name) => `attcollation <> ${quoteText(name)}::regcollation`).join(' AND ');
  return `attname = ${quoteText(desired.name)} AND ${keepsCollation(column) ? `(${types} OR ${collation})` : types}`;
}

/** The type `name` brings its own collation, which goes with it. */
function keepsCollation(column: ColumnPair): boolean {
  const { desired } = column;
  const current = present(column) ?? desired;
  const isPlain = (each: StoredColumn): boolean => isCollatable(each) && !/^name\b/.test(each.type);
  return current.collation === desired.collation && isPlain(current) && isCollatable(desired);
}

function refuseOtherTypes(table: TableState, columns: readonly ColumnPair[]): Refusal[] {
  const collation = columns.some(keepsCollation) ? " || ' COLLATE ' || attcollation::regcollation AS type" : '';
  const conditions = columns.map(differsFromRecord);
  const otherType: Refusal = {
    query: [
      `SELECT attname, type${collation} FROM pg_attribute, format_type(atttypid, atttypmod) AS type`,
      `WHERE attrelid = ${relationId(table)} AND ${conditions.length > 1 ? `(${conditions.join(' OR ')})` : conditions[0]}`,
    ],
    message: `${displayName(table).replaceAll('%', '%%')}.% is really %, whose rules would be lost.`,
    facts: 'hit.attname, hit.type',
    remedy: 'First give it the type that its template had, by hand, with those rules as checks.',
  };
  const names = textList(columns.map(({ desired }) => desired.name));
  const isOnThem = `pg_partition_root(indrelid) = ${relationId(table)} AND EXISTS (SELECT FROM pg_attribute WHERE attrelid = indrelid AND attname IN (${names}) AND (attnum = ANY (indkey) OR ${isInIndexExpression}))`;
  return [otherType, refusePartitionIndexes(isOnThem)];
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

function storageSettings(columns: readonly ColumnPair[]): string[] {
  return [
    "SELECT format('ALTER TABLE %s ALTER %I SET %s;', attrelid::regclass, attname, setting)",
    'FROM pg_attribute AS a JOIN pg_type ON oid = atttypid, unnest(ARRAY[',
    "\t'STORAGE ' || CASE nullif(attstorage, typstorage) WHEN 'p' THEN 'PLAIN' WHEN 'e' THEN 'EXTERNAL'",
    "\t\tWHEN 'm' THEN 'MAIN' WHEN 'x' THEN 'EXTENDED' END,",
    "\t'COMPRESSION ' || CASE to_jsonb(a) ->> 'attcompression' WHEN 'p' THEN 'pglz' WHEN 'l' THEN 'lz4' END",
    `]) AS setting WHERE setting IS NOT NULL AND ${isOneOf(columns)}`,
  ];
}

/** For columns that are retyped or made again, before either. Gives the function to call once all are back. */
export function guardRetypedColumns(migration: MigrationBuilder, columns: readonly ColumnPair[]): () => void {
  if (columns.length === 0) return () => {};
  const { indent } = migration;
  const refusals = [...columnsByTable(columns)].flatMap(([table, ofTable]) => refuseOtherTypes(table, ofTable));
  migration.add(guardStep(refusal(indent, ...refusals)));
  const stored = columns.filter(
    (each) => hasStorageChoice(each.desired) && hasStorageChoice(present(each) ?? each.desired),
  );
  if (stored.length === 0) return () => {};
  const purpose = '-- The columns that change below keep their storage and compression.';
  migration.add(guardStep(purpose, remember(indent, 'storage', storageSettings(stored))));
  return () => migration.add(restore('storage'));
}
