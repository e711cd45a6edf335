// The queries for the rare things that the shared reader does not describe, so that import can at least list them.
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
  CROSS JOIN pg_identify_object(found.catalog, found.id, 0) o
  UNION ALL SELECT format('user mapping for %I on server %I', usename, srvname), NULL FROM pg_user_mappings`;

/** A partition's copy of an index is named after the partition, whose name may be cut short, and ends like this. */
const hasOwnName = `(x.relname !~ '_(pkey|key|idx|excl)\\d*$'
  OR length(x.relname) < 60 AND NOT starts_with(x.relname, c.relname || '_'))`;

const columnOrder = (table: string): string =>
  `ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = ${table} AND attnum > 0 AND NOT attisdropped ORDER BY attnum)`;

/** What a partition or a materialized view has that its object does not make, each as SQL or in words. */
export const unreadSettingsQuery = `
  SELECT CASE WHEN c.relispartition THEN 'partition' ELSE 'materialized view' END AS kind, n.nspname AS schema,
    c.relname AS name, ARRAY(
      SELECT 'its own order of columns' FROM pg_inherits
        WHERE inhrelid = c.oid AND ${columnOrder('c.oid')} <> ${columnOrder('inhparent')}
      UNION ALL SELECT 'TABLESPACE ' || spcname FROM pg_tablespace WHERE oid = c.reltablespace
      UNION ALL SELECT 'the name of its index ' || quote_ident(x.relname) FROM pg_index JOIN pg_class x ON x.oid = indexrelid
        WHERE indrelid = c.oid AND x.relispartition AND ${hasOwnName}
      ORDER BY 1) AS settings
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind = 'm' OR c.relispartition AND c.relkind IN ('r', 'p')`;
