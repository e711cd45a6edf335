import type pg from 'pg';
import { readObjects } from '../../catalog/read-objects';
import type { DatabaseObject } from '../../schema/database-objects';
import { closest, messageOf, Refusal } from '../../syntax/diagnostic';
import { textQuery } from '../verify/read-database';
import type { Catalog, CatalogColumn, CatalogConstraint, CatalogIndex, CatalogTable, CatalogType } from './catalog';
import {
  columnsQuery,
  constraintsQuery,
  displacedExtensionsQuery,
  extensionOf,
  indexesQuery,
  ownerQuery,
  tablesQuery,
  typesQuery,
} from './catalog-queries';
import { unreadObjectsQuery, unreadSettingsQuery } from './unread-objects-query';

/** One snapshot, printed the same way whatever the server's or the role's settings are. */
const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL search_path = pg_catalog, public;
  SET LOCAL standard_conforming_strings = on;
  SET LOCAL quote_all_identifiers = off;
  SET LOCAL DateStyle = ISO;
  SET LOCAL IntervalStyle = postgres;
  SET LOCAL TimeZone = UTC;
  SET LOCAL extra_float_digits = 1;
  SET LOCAL bytea_output = hex;
  SET LOCAL jit = off`;

/** `lazy_elephant` holds the history that `apply` keeps. */
const schemasQuery = `
  SELECT nspname AS name, ${extensionOf('n.tableoid', 'n.oid')} IS NOT NULL AS "ofExtension"
  FROM pg_namespace n WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'lazy_elephant') ORDER BY 2`;

interface FoundSchema {
  readonly name: string;
  readonly ofExtension: boolean;
}

function refuseReading(failure: unknown): never {
  throw new Refusal(
    undefined,
    `Cannot read the database's catalog: ${messageOf(failure)}.`,
    'Import needs PostgreSQL 13 or later, and a role that may read pg_catalog. Nothing was written.',
  );
}

async function rows<Row extends object>(client: pg.Client, query: string, values: unknown[] = []): Promise<Row[]> {
  return (await client.query<Row>(query, values).catch(refuseReading)).rows;
}

/** An extension may keep tables of its own making in its schema, such as TimescaleDB's chunks. */
function chooseSchemas(found: readonly FoundSchema[], requested: readonly string[]): readonly string[] {
  if (requested.length === 0) return found.filter(({ ofExtension }) => !ofExtension).map(({ name }) => name);
  const existing = found.map(({ name }) => name);
  const unknown = requested.find((name) => !existing.includes(name));
  if (unknown === undefined) return requested;
  const near = closest(unknown, existing);
  throw new Refusal(
    undefined,
    `The database has no schema \`${unknown}\` to import.`,
    near ? `Did you mean \`${near.word}\`?` : `Its schemas are: ${existing.join(', ')}.`,
  );
}

async function readTables(client: pg.Client, schemas: readonly string[]): Promise<CatalogTable[]> {
  const byTable = async <Row>(query: string): Promise<Map<number, Row[]>> => {
    const groups = new Map<number, Row[]>();
    for (const row of await rows<Row & { tableId: number }>(client, query, [schemas])) {
      if (!groups.has(row.tableId)) groups.set(row.tableId, []);
      groups.get(row.tableId)?.push(row);
    }
    return groups;
  };
  const columns = await byTable<CatalogColumn>(columnsQuery);
  const constraints = await byTable<CatalogConstraint>(constraintsQuery);
  const indexes = await byTable<CatalogIndex>(indexesQuery);
  return (await rows<CatalogTable>(client, tablesQuery, [schemas])).map((table) => ({
    ...table,
    columns: columns.get(table.id) ?? [],
    constraints: constraints.get(table.id) ?? [],
    indexes: indexes.get(table.id) ?? [],
  }));
}

/** For an import of the given schemas, or of all when none is given. It reads no row of any table, and cannot write. */
export async function readCatalog(client: pg.Client, requestedSchemas: readonly string[]): Promise<Catalog> {
  const names = (named: readonly { readonly name: string }[]): string[] => named.map(({ name }) => name);
  await rows(client, begin);
  const found = await rows<FoundSchema>(client, schemasQuery);
  const schemas = chooseSchemas(found, requestedSchemas);
  const [migrator] = names(await rows(client, ownerQuery, [schemas]));
  const catalog = {
    schemas,
    tables: await readTables(client, names(found)),
    types: new Map((await rows<CatalogType>(client, typesQuery)).map((type) => [type.id, type])),
    displacedExtensions: names(await rows(client, displacedExtensionsQuery)),
    unread: await rows(client, unreadObjectsQuery),
    unreadSettings: await rows(client, unreadSettingsQuery),
    extensionSchemas: names(found.filter(({ ofExtension }) => ofExtension && requestedSchemas.length === 0)),
  } satisfies Partial<Catalog>;
  // It comes last, since it changes the search path.
  const read = await readObjects((sql) => textQuery(client)(sql).catch(refuseReading), { migrator, owners: 'other' });
  await rows(client, 'ROLLBACK');
  const isOwner = ({ facts }: DatabaseObject): boolean => facts?.setting === 'owner';
  const owners = new Map(read.filter(isOwner).map(({ parent = '', facts }) => [parent, facts?.value ?? '']));
  return { ...catalog, objects: read.filter((object) => !isOwner(object)), owners };
}
