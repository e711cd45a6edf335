// The query for the rare objects that the shared reader does not describe, so that import can at least list them.
import { firstOwnOid, standsAlone } from '../../catalog/reading';

const catalogs: Readonly<Record<string, string>> = {
  pg_am: 'true',
  pg_conversion: 'true',
  pg_language: 'true',
  pg_transform: 'true',
  pg_ts_parser: 'true',
  pg_ts_template: 'true',
  pg_type: `typtype IN ('b', 'p')`,
};

const sources = Object.entries(catalogs).map(
  ([catalog, condition]) =>
    `SELECT tableoid, oid FROM ${catalog} WHERE oid >= ${firstOwnOid} AND ${condition} AND ${standsAlone(catalog, 'oid')}`,
);

/** Yields each one's key, such as `language plsample`, and its schema if it has one. */
export const unreadObjectsQuery = `
  SELECT o.type || ' ' || o.identity AS key, (parse_ident(o.schema))[1] AS schema
  FROM (${sources.join(' UNION ALL ')}) AS found (catalog, id)
  CROSS JOIN pg_identify_object(found.catalog, found.id, 0) o`;
