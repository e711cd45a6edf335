// What a database holds beside its tables, read without the product's own reader.
import { catalogOf } from '../../support/catalog';

const own = (oid) =>
  `${oid} >= 16384 AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = ${oid} AND deptype IN ('e', 'i'))`;
const rights = (
  acl,
  owner,
) => `(SELECT string_agg(grantee::regrole || ' ' || privilege_type, ', ' ORDER BY grantee, privilege_type)
  FROM aclexplode(${acl}) WHERE grantee <> ${owner})`;

// A `*` takes the columns in each database's own order, so such views are named `star..` and compared by their columns.
const queries = {
  view: `SELECT oid::regclass::text, concat_ws(' ', relkind, reloptions, CASE WHEN relname !~ '^star' THEN pg_get_viewdef(oid) END,
      (SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attname) FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0))
    FROM pg_class c WHERE relkind IN ('v', 'm', 'c') AND c.oid >= 16384`,
  'view index': `SELECT indexrelid::regclass::text, pg_get_indexdef(indexrelid) FROM pg_index JOIN pg_class c ON c.oid = indrelid WHERE relkind = 'm'`,
  routine: `SELECT oid::regprocedure::text, concat(regexp_replace(pg_get_functiondef(oid), '\\s+', ' ', 'g'), ${rights(`coalesce(proacl, acldefault('f', proowner))`, 'proowner')})
    FROM pg_proc p WHERE prokind <> 'a' AND ${own('p.oid')}`,
  trigger: `SELECT tgrelid::regclass || '.' || tgname, pg_get_triggerdef(oid) || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal`,
  policy: `SELECT polrelid::regclass || '.' || polname, concat_ws(' ', polcmd, polpermissive, polroles::regrole[],
    pg_get_expr(polqual, polrelid), '|', pg_get_expr(polwithcheck, polrelid)) FROM pg_policy`,
  security: `SELECT oid::regclass::text, concat(relrowsecurity, relforcerowsecurity) FROM pg_class WHERE relrowsecurity OR relforcerowsecurity`,
  partition: `SELECT oid::regclass::text, concat(pg_partition_root(oid), pg_get_expr(relpartbound, oid)) FROM pg_class WHERE relispartition AND relkind IN ('r', 'p')`,
  domain: `SELECT oid::regtype::text, concat_ws(' ', format_type(typbasetype, typtypmod), typnotnull, typdefault,
      (SELECT string_agg(pg_get_constraintdef(oid), ' ' ORDER BY conname) FROM pg_constraint WHERE contypid = t.oid AND contype = 'c'))
    FROM pg_type t WHERE typtype = 'd' AND ${own('t.oid')}`,
  grant: `SELECT * FROM (SELECT oid::regclass::text, ${rights('relacl', 'relowner')} FROM pg_class WHERE oid >= 16384
    UNION ALL SELECT attrelid::regclass || '.' || attname, ${rights('attacl', '0')} FROM pg_attribute WHERE attrelid >= 16384 AND NOT attisdropped
    ) AS all_rights (name, rights) WHERE rights IS NOT NULL`,
  comment: `SELECT (pg_identify_object(classoid, objoid, objsubid)).identity, description FROM pg_description d
    WHERE classoid NOT IN ('pg_extension'::regclass, 'pg_namespace'::regclass) AND ${own('d.objoid')}`,
};

const query = Object.entries(queries)
  .map(([kind, sql]) => `SELECT '${kind} ' || key AS key, facts FROM (${sql}) AS objects (key, facts)`)
  .join(' UNION ALL ');

/** With the tables, but without extensions, which no migration drops. */
export async function wholeCatalogOf(database) {
  const rows = await database.rows(query);
  const tables = Object.entries(await catalogOf(database)).filter(([key]) => !key.startsWith('extension '));
  return Object.fromEntries([...tables, ...rows.map(({ key, facts }) => [key, facts])]);
}
