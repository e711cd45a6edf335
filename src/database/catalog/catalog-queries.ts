// The queries of pg_catalog for the parts of a table, which a template needs one by one. Each yields rows in the shapes
// of catalog.ts. A catalog column that not every PostgreSQL from 13 on has is read through to_jsonb.
import { firstOwnOid } from '../../catalog/reading';

export function extensionOf(catalog: string, id: string): string {
  return `(SELECT e.extname::text FROM pg_depend m JOIN pg_extension e ON e.oid = m.refobjid
    WHERE m.classid = ${catalog} AND m.objid = ${id} AND m.deptype = 'e')`;
}

/** A condition on `pg_class c`. $1 is the names of the schemas to read. */
const isTable = `c.relkind IN ('r', 'p') AND NOT c.relispartition
  AND c.relnamespace IN (SELECT oid FROM pg_namespace WHERE nspname = ANY ($1))
  AND ${extensionOf(`'pg_class'::regclass`, 'c.oid')} IS NULL`;

const schemaName = (namespace: string): string => `(SELECT nspname FROM pg_namespace WHERE oid = ${namespace})`;

/** Takes pairs of a condition and the setting's text; a text that is NULL is left out too. */
function settings(...pairs: readonly (readonly [string, string])[]): string {
  const items = pairs.map(([condition, text]) => `CASE WHEN ${condition} THEN ${text} END`);
  return `array_remove(ARRAY[${items.join(', ')}]::text[], NULL)`;
}

function tablespaceOf(relation: string): readonly [string, string] {
  return ['true', `(SELECT 'TABLESPACE ' || spcname FROM pg_tablespace WHERE oid = ${relation}.reltablespace)`];
}

function columnNames(table: string, numbers: string): string {
  return `ARRAY(SELECT a.attname::text FROM unnest(${numbers}) WITH ORDINALITY AS u (number, position)
    JOIN pg_attribute a ON a.attrelid = ${table} AND a.attnum = u.number ORDER BY u.position)`;
}

const includedColumns = columnNames('i.indrelid', '(i.indkey::int2[])[i.indnkeyatts:]');
const nullsNotDistinct = `coalesce(to_jsonb(i) ->> 'indnullsnotdistinct' = 'true', false) AS "nullsNotDistinct"`;

/** Whoever owns most of the tables is who migrations run as, whatever role reads the catalog. */
export const ownerQuery = `
  SELECT pg_get_userbyid(c.relowner) AS name FROM pg_class c WHERE ${isTable} GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1`;

export const tablesQuery = `
  SELECT c.oid AS id, ${schemaName('c.relnamespace')} AS schema, c.relname AS name,
    obj_description(c.oid, 'pg_class') AS comment,
    CASE WHEN c.relkind = 'p' THEN pg_get_partkeydef(c.oid) END AS "partitionBy", c.relpersistence = 'u' AS unlogged,
    EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attislocal AND NOT attisdropped)
      OR EXISTS (SELECT FROM pg_constraint WHERE conrelid = c.oid AND contype = 'c' AND NOT conislocal) AS inherits,
    ${settings(
      ['c.reloftype <> 0', `'OF ' || c.reloftype::regtype`],
      ['true', `(SELECT 'USING ' || amname FROM pg_am WHERE oid = c.relam AND amname <> 'heap')`],
      tablespaceOf('c'),
    )} AS settings
  FROM pg_class c WHERE ${isTable}
  ORDER BY 2, 3`;

/** From version 18, NOT NULL can be NOT VALID, and then binds only new rows. */
const mayHoldOldNulls = `EXISTS (SELECT FROM pg_constraint
  WHERE conrelid = c.oid AND contype = 'n' AND NOT convalidated AND a.attnum = ANY (conkey))`;

/** From version 18 too, it has a name, which ends like this unless someone chose it. */
const nameOfNotNull = `(SELECT 'the name ' || quote_ident(conname) || ' of its NOT NULL' FROM pg_constraint
  WHERE conrelid = c.oid AND contype = 'n' AND conislocal AND a.attnum = ANY (conkey) AND length(conname) < 63
    AND conname <> c.relname || '_' || a.attname || '_not_null')`;

const hasUnloggedSequence = `EXISTS (SELECT FROM pg_depend d JOIN pg_class s ON s.oid = d.objid
  WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = c.oid AND d.refobjsubid = a.attnum
    AND d.classid = 'pg_class'::regclass AND s.relkind = 'S' AND s.relpersistence = 'u' AND c.relpersistence <> 'u')`;

export const columnsQuery = `
  SELECT c.oid AS "tableId", a.attname AS name, a.atttypid AS "typeId",
    format_type(a.atttypid, a.atttypmod) AS "typeText", a.attnotnull AND NOT ${mayHoldOldNulls} AS "notNull",
    pg_get_expr(f.adbin, c.oid, true) AS expression, pg_get_expr(f.adbin, c.oid) AS "fullExpression",
    a.attgenerated <> '' AS generated,
    CASE a.attidentity WHEN 'a' THEN 'identity always' WHEN 'd' THEN 'identity' END AS identity,
    (SELECT json_build_object('schema', ${schemaName('collnamespace')}, 'name', collname)
      FROM pg_collation WHERE oid = a.attcollation AND oid <> y.typcollation) AS collation,
    col_description(c.oid, a.attnum) AS comment,
    ${settings(
      [mayHoldOldNulls, `'NOT NULL NOT VALID'`],
      ['a.attnotnull', nameOfNotNull],
      [`a.attgenerated = 'v'`, `'VIRTUAL'`],
      [`(f.oid IS NOT NULL OR a.attidentity <> '') AND ${hasUnloggedSequence}`, `'UNLOGGED on its sequence'`],
    )} AS settings
  FROM pg_class c
  JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_type y ON y.oid = a.atttypid
  LEFT JOIN pg_attrdef f ON f.adrelid = c.oid AND f.adnum = a.attnum
  WHERE ${isTable}
  ORDER BY c.oid, a.attnum`;

export const constraintsQuery = `
  SELECT c.oid AS "tableId", k.conname AS name,
    CASE k.contype WHEN 'p' THEN 'primary key' WHEN 'u' THEN 'unique constraint' WHEN 'f' THEN 'foreign key'
      ELSE 'check' END AS kind,
    ${columnNames('c.oid', 'k.conkey')} AS columns,
    CASE WHEN k.condeferred THEN 'deferred' WHEN k.condeferrable THEN 'deferrable' END AS deferral,
    ${nullsNotDistinct}, pg_get_expr(k.conbin, c.oid, true) AS expression,
    pg_get_expr(k.conbin, c.oid) AS "fullExpression",
    (SELECT json_build_object('schema', ${schemaName('relnamespace')}, 'name', relname)
      FROM pg_class WHERE oid = k.confrelid) AS target,
    ${columnNames('k.confrelid', 'k.confkey')} AS "targetColumns",
    ARRAY(SELECT (SELECT atttypid FROM pg_attribute WHERE attrelid = k.confrelid AND attnum = number)
      FROM unnest(k.confkey) AS number) AS "targetTypeIds",
    k.confdeltype AS "onDelete", k.confupdtype AS "onUpdate",
    ${settings(
      ['NOT k.convalidated', `'NOT VALID'`],
      [`k.contype = 'c' AND k.connoinherit`, `'NO INHERIT'`],
      [`k.contype = 'p' AND k.condeferrable`, `'DEFERRABLE'`],
      [`k.confmatchtype = 'f'`, `'MATCH FULL'`],
      [`to_jsonb(k) ->> 'confdelsetcols' IS NOT NULL`, `'the columns of ON DELETE'`],
      ['i.indnatts > i.indnkeyatts', `'INCLUDE (' || array_to_string(${includedColumns}, ', ') || ')'`],
    )} AS clauses,
    ${settings(
      [`EXISTS (SELECT FROM pg_trigger WHERE tgconstraint = k.oid AND tgenabled = 'D')`, `'DISABLE TRIGGER'`],
      tablespaceOf('x'),
    )} AS settings
  FROM pg_class c
  JOIN pg_constraint k ON k.conrelid = c.oid AND k.contype IN ('p', 'u', 'f', 'c') AND k.conparentid = 0
  LEFT JOIN pg_index i ON i.indexrelid = k.conindid AND k.contype <> 'f'
  LEFT JOIN pg_class x ON x.oid = i.indexrelid
  WHERE ${isTable} AND NOT to_jsonb(k) @> '{"conperiod": true}'
  ORDER BY c.oid, k.conname`;

/** As a join, this takes quadratic time while the catalog's statistics are stale, as they are after a restore. */
const indexesOfConstraints = `ARRAY(SELECT conindid FROM pg_constraint WHERE conrelid = c.oid AND contype <> 'f')`;

export const indexesQuery = `
  SELECT c.oid AS "tableId", x.relname AS name, i.indisunique AS unique, ${nullsNotDistinct},
    (SELECT amname FROM pg_am WHERE oid = x.relam) AS method, pg_get_indexdef(x.oid, 0, true) AS definition,
    (SELECT json_agg(json_build_object('text', pg_get_indexdef(x.oid, position, true), 'column',
        (SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum = i.indkey[position - 1])) ORDER BY position)
      FROM generate_series(1, i.indnkeyatts) AS position) AS parts,
    ${includedColumns} AS include, pg_get_expr(i.indpred, c.oid, true) AS where,
    pg_get_expr(i.indpred, c.oid) AS "fullWhere",
    x.reloptions IS NOT NULL OR EXISTS (SELECT FROM pg_attribute WHERE attrelid = x.oid AND attoptions IS NOT NULL)
      AS "hasParameters",
    ${settings(tablespaceOf('x'))} AS settings
  FROM pg_class c
  JOIN pg_index i ON i.indrelid = c.oid
  JOIN pg_class x ON x.oid = i.indexrelid
  WHERE ${isTable} AND x.oid <> ALL (${indexesOfConstraints})
  ORDER BY c.oid, x.relname`;

export const typesQuery = `
  SELECT y.oid AS id, ${schemaName('y.typnamespace')} AS schema, y.typname AS name,
    CASE WHEN y.typtype = 'd' THEN 'domain' WHEN y.typtype = 'e' THEN 'enum'
      WHEN (SELECT typarray FROM pg_type WHERE oid = y.typelem) = y.oid THEN 'array' ELSE 'other' END AS kind,
    CASE y.typtype WHEN 'd' THEN y.typbasetype ELSE y.typelem END AS "innerId",
    CASE y.typtype WHEN 'd' THEN format_type(y.typbasetype, y.typtypmod) END AS "baseText",
    y.oid < ${firstOwnOid} AS "isBuiltIn", ${extensionOf(`'pg_type'::regclass`, 'y.oid')} AS extension,
    ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = y.oid ORDER BY enumsortorder) AS labels,
    CASE y.typtype WHEN 'e' THEN obj_description(y.oid, 'pg_type') END AS comment
  FROM pg_type y
  ORDER BY 2, 3`;

/** Those that a plain CREATE EXTENSION would put in another schema than they are in. */
export const displacedExtensionsQuery = `
  SELECT e.extname AS name FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace
  WHERE n.nspname <> coalesce((SELECT v.schema FROM pg_available_extension_versions v
    WHERE v.name = e.extname AND v.version = e.extversion), 'public')`;
