import type pg from 'pg';
import { closest, messageOf, Refusal } from '../../syntax/diagnostic';
import type {
  Catalog,
  CatalogColumn,
  CatalogConstraint,
  CatalogExtension,
  CatalogIndex,
  CatalogObject,
  CatalogTable,
  CatalogType,
} from './catalog';
import { columnsQuery, constraintsQuery, extensionOf, indexesQuery, tablesQuery, typesQuery } from './catalog-queries';
import { extensionsQuery } from './extensions-query';
import { otherObjectsQuery } from './other-objects-query';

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
  SELECT n.oid AS id, nspname AS name, ${extensionOf('n.tableoid', 'n.oid')} IS NOT NULL AS "ofExtension"
  FROM pg_namespace n WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'lazy_elephant') ORDER BY 2`;

interface FoundSchema {
  readonly id: number;
  readonly name: string;
  readonly ofExtension: boolean;
}

async function rows<Row extends object>(client: pg.Client, query: string, values: unknown[] = []): Promise<Row[]> {
  try {
    return (await client.query<Row>(query, values)).rows;
  } catch (failure) {
    throw new Refusal(
      undefined,
      `Cannot read the database's catalog: ${messageOf(failure)}.`,
      'Import needs PostgreSQL 13 or later, and a role that may read pg_catalog. Nothing was written.',
    );
  }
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

/** Reads the given schemas, or all when none is given. It reads no row of any table, and cannot write. */
export async function readCatalog(client: pg.Client, requestedSchemas: readonly string[]): Promise<Catalog> {
  await rows(client, begin);
  const found = await rows<FoundSchema>(client, schemasQuery);
  const schemas = chooseSchemas(found, requestedSchemas);
  const passedOver = found
    .filter(({ ofExtension }) => ofExtension && requestedSchemas.length === 0)
    .map(({ id, name }) => ({ id, name, kind: "extension's schema" }));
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
  const catalog: Catalog = {
    schemas,
    tables: (await rows<CatalogTable>(client, tablesQuery, [schemas])).map((table) => ({
      ...table,
      columns: columns.get(table.id) ?? [],
      constraints: constraints.get(table.id) ?? [],
      indexes: indexes.get(table.id) ?? [],
    })),
    types: new Map((await rows<CatalogType>(client, typesQuery, [schemas])).map((type) => [type.id, type])),
    extensions: await rows<CatalogExtension>(client, extensionsQuery),
    others: [...(await rows<CatalogObject>(client, otherObjectsQuery, [schemas])), ...passedOver],
  };
  await rows(client, 'ROLLBACK');
  return catalog;
}
