// The query for what is neither a table nor an enum, such as views, functions and triggers.
import {
  extensionOf,
  firstUserId,
  inSchemas,
  isImportedTable,
  isInexpressibleConstraint,
  isUsableIndex,
} from './catalog-queries';

const databaseWideCatalogs = [
  'pg_am',
  'pg_cast',
  'pg_event_trigger',
  'pg_foreign_data_wrapper',
  'pg_foreign_server',
  'pg_language',
  'pg_publication',
  'pg_transform',
];

/** Each yields a catalog, an id in it, and a kind where PostgreSQL's own word for the object is not the one to show. */
const sources = [
  // Whatever lives in a schema depends on it, also kinds of object that a later PostgreSQL may bring.
  `SELECT d.classid, d.objid, CASE WHEN c.relispartition THEN 'partition' WHEN y.typtype = 'd' THEN 'domain' END
    FROM pg_depend d
    LEFT JOIN pg_class c ON d.classid = 'pg_class'::regclass AND c.oid = d.objid
    LEFT JOIN pg_type y ON d.classid = 'pg_type'::regclass AND y.oid = d.objid
    WHERE d.refclassid = 'pg_namespace'::regclass AND ${inSchemas('d.refobjid')}
      AND d.classid <> 'pg_extension'::regclass AND y.typtype IS DISTINCT FROM 'e'
      AND NOT coalesce(${isImportedTable}, false)`,
  ...[
    ['pg_trigger', 'tgrelid', 'NOT k.tgisinternal', 'NULL'],
    ['pg_policy', 'polrelid', 'true', 'NULL'],
    ['pg_rewrite', 'ev_class', `k.rulename <> '_RETURN'`, 'NULL'],
    [
      'pg_constraint',
      'conrelid',
      isInexpressibleConstraint,
      `CASE k.contype WHEN 'x' THEN 'exclusion constraint' ELSE 'constraint' END`,
    ],
  ].map(
    ([catalog, table, condition, kind]) => `SELECT k.tableoid, k.oid, ${kind} FROM ${catalog} k
      JOIN pg_class c ON c.oid = k.${table} WHERE ${inSchemas('c.relnamespace')} AND ${condition}
        AND ${extensionOf('c.tableoid', 'c.oid')} IS NULL`,
  ),
  `SELECT c.tableoid, i.indexrelid, 'invalid index' FROM pg_index i JOIN pg_class c ON c.oid = i.indrelid
    WHERE ${isImportedTable} AND NOT ${isUsableIndex}`,
  ...databaseWideCatalogs.map((catalog) => `SELECT tableoid, oid, NULL FROM ${catalog} WHERE oid >= ${firstUserId}`),
  'SELECT tableoid, oid, NULL FROM pg_default_acl WHERE defaclnamespace = 0',
  // Every database starts with rights for all on `public`.
  `SELECT n.tableoid, n.oid, 'grant on schema' FROM pg_namespace n WHERE n.nspname = ANY ($1)
    AND EXISTS (SELECT FROM aclexplode(n.nspacl) WHERE grantee <> n.nspowner AND (grantee <> 0 OR n.nspname <> 'public'))`,
  `SELECT y.tableoid, y.oid, 'grant on type' FROM pg_type y
    WHERE y.typtype = 'e' AND y.typacl IS NOT NULL AND ${inSchemas('y.typnamespace')}`,
  `SELECT n.tableoid, n.oid, 'schema without tables' FROM pg_namespace n
    WHERE n.nspname = ANY ($1) AND n.nspname <> 'public'
      AND NOT EXISTS (SELECT FROM pg_class c WHERE c.relnamespace = n.oid AND ${isImportedTable})
      AND NOT EXISTS (SELECT FROM pg_type WHERE typnamespace = n.oid AND typtype = 'e')`,
  `SELECT n.tableoid, n.oid, 'comment on schema' FROM pg_namespace n
    WHERE n.nspname = ANY ($1) AND obj_description(n.oid, 'pg_namespace') <> 'standard public schema'`,
];

/** All but tables and enums. What an extension or another object brought along is a part of that one. */
export const otherObjectsQuery = `
  SELECT found.id, coalesce(found.kind, o.type) AS kind, o.identity AS name
  FROM (${sources.join(' UNION ')}) AS found (catalog, id, kind)
  CROSS JOIN pg_identify_object(found.catalog, found.id, 0) o
  WHERE NOT EXISTS (
    SELECT FROM pg_depend d WHERE d.classid = found.catalog AND d.objid = found.id AND d.objsubid = 0
      AND (d.deptype = 'e' OR d.deptype = 'i' AND d.refobjid <> d.objid))`;
