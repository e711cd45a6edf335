// The queries of pg_catalog. Each yields rows in the shapes of catalog.ts; $1 is the names of the schemas to read. A
// catalog column that not every PostgreSQL from 13 on has is read through to_jsonb.

/** Objects with a lower id come with every database. */
export const firstUserId = 16384;

export function extensionOf(catalog: string, id: string): string {
  return `(SELECT e.extname::text FROM pg_depend m JOIN pg_extension e ON e.oid = m.refobjid
    WHERE m.classid = ${catalog} AND m.objid = ${id} AND m.deptype = 'e')`;
}

export const inSchemas = (namespace: string): string =>
  `${namespace} IN (SELECT oid FROM pg_namespace WHERE nspname = ANY ($1))`;

/** A condition on `pg_class c`. */
export const isImportedTable = `c.relkind IN ('r', 'p') AND NOT c.relispartition AND ${inSchemas('c.relnamespace')}
  AND ${extensionOf(`'pg_class'::regclass`, 'c.oid')} IS NULL`;

const schemaName = (namespace: string): string => `(SELECT nspname FROM pg_namespace WHERE oid = ${namespace})`;

/** `which` picks rows of `pg_depend d`. An array type counts as its element type. */
function dependencies(which: string, ownTable = '0'): string {
  return `(SELECT coalesce(json_agg(json_build_object(
      'id', r.id::int8, 'kind', o.type, 'schema', ${schemaName('t.typnamespace')}, 'name', t.typname,
      'identity', o.identity, 'extension', ${extensionOf('r.catalog', 'r.id')}) ORDER BY o.identity), '[]')
    FROM (SELECT DISTINCT d.refclassid AS catalog, coalesce(element.oid, d.refobjid) AS id FROM pg_depend d
      LEFT JOIN pg_type element ON d.refclassid = 'pg_type'::regclass
        AND element.oid = (SELECT typelem FROM pg_type WHERE oid = d.refobjid) AND element.typarray = d.refobjid
      WHERE (${which}) AND d.deptype = 'n' AND d.refobjid >= ${firstUserId} AND d.refobjid <> ${ownTable}
        AND d.refclassid <> 'pg_namespace'::regclass) r
    LEFT JOIN pg_type t ON r.catalog = 'pg_type'::regclass AND t.oid = r.id
    CROSS JOIN pg_identify_object(r.catalog, r.id, 0) o)`;
}

export const dependent = (catalog: string, id: string): string =>
  `d.classid = '${catalog}'::regclass AND d.objid = ${id}`;

/** Takes pairs of a condition and the setting's text; a text that is NULL is left out too. */
function settings(...pairs: readonly (readonly [string, string])[]): string {
  const items = pairs.map(([condition, text]) => `CASE WHEN ${condition} THEN ${text} END`);
  return `array_remove(ARRAY[${items.join(', ')}]::text[], NULL)`;
}

function storageSettings(relation: string): (readonly [string, string])[] {
  return [
    ['true', `'WITH (' || array_to_string(${relation}.reloptions, ', ') || ')'`],
    ['true', `(SELECT 'TABLESPACE ' || spcname FROM pg_tablespace WHERE oid = ${relation}.reltablespace)`],
  ];
}

const commentOn = (id: string, catalog: string): readonly [string, string] => [
  `obj_description(${id}, '${catalog}') IS NOT NULL`,
  `'COMMENT'`,
];

/** A condition: someone but the owner was given a right. */
const isGranted = (acl: string, owner: string): string =>
  `EXISTS (SELECT FROM aclexplode(${acl}) WHERE grantee <> ${owner})`;

function columnNames(table: string, numbers: string): string {
  return `ARRAY(SELECT a.attname::text FROM unnest(${numbers}) WITH ORDINALITY AS u (number, position)
    JOIN pg_attribute a ON a.attrelid = ${table} AND a.attnum = u.number ORDER BY u.position)`;
}

const includedColumns = columnNames('i.indrelid', '(i.indkey::int2[])[i.indnkeyatts:]');
const nullsNotDistinct = `coalesce(to_jsonb(i) ->> 'indnullsnotdistinct' = 'true', false) AS "nullsNotDistinct"`;

export const tablesQuery = `
  SELECT c.oid AS id, ${schemaName('c.relnamespace')} AS schema, c.relname AS name,
    obj_description(c.oid, 'pg_class') AS comment,
    ${settings(
      [`c.relkind = 'p'`, `'PARTITION BY ' || pg_get_partkeydef(c.oid)`],
      [
        'true',
        `(SELECT 'INHERITS (' || string_agg(inhparent::regclass::text, ', ' ORDER BY inhseqno) || ')'
          FROM pg_inherits WHERE inhrelid = c.oid)`,
      ],
      ['c.reloftype <> 0', `'OF ' || c.reloftype::regtype`],
      [`c.relpersistence = 'u'`, `'UNLOGGED'`],
      ['c.relrowsecurity', `'ROW LEVEL SECURITY'`],
      ['c.relforcerowsecurity', `'FORCE ROW LEVEL SECURITY'`],
      [`c.relreplident <> 'd'`, `'REPLICA IDENTITY'`],
      ['true', `(SELECT 'USING ' || amname FROM pg_am WHERE oid = c.relam AND amname <> 'heap')`],
      [
        'true',
        `(SELECT 'CLUSTER ON ' || indexrelid::regclass FROM pg_index WHERE indrelid = c.oid AND indisclustered)`,
      ],
      [isGranted('c.relacl', 'c.relowner'), `'GRANT'`],
      ...storageSettings('c'),
      [
        'true',
        `(SELECT 'WITH (toast.' || array_to_string(reloptions, ', toast.') || ')' FROM pg_class WHERE oid = c.reltoastrelid)`,
      ],
    )} AS settings
  FROM pg_class c WHERE ${isImportedTable}
  ORDER BY 2, 3`;

const ownerOfSequence = `pg_depend o WHERE o.classid = 'pg_class'::regclass AND o.objid = s.seqrelid
  AND o.refclassid = 'pg_class'::regclass AND o.deptype IN ('a', 'i')`;

const sequenceOfColumn = `
  SELECT json_build_object('id', q.oid::int8, 'schema', ${schemaName('q.relnamespace')}, 'name', q.relname,
    'owner', coalesce((SELECT CASE WHEN (o.refobjid, o.refobjsubid) = (c.oid, a.attnum::int4)
      THEN 'this column' ELSE 'another column' END FROM ${ownerOfSequence}), 'none'),
    'settings', ${settings(
      ['s.seqtypid <> a.atttypid', `'AS ' || format_type(s.seqtypid, NULL)`],
      ['s.seqstart <> 1', `'START ' || s.seqstart`],
      ['s.seqincrement <> 1', `'INCREMENT ' || s.seqincrement`],
      ['s.seqmin <> 1', `'MINVALUE ' || s.seqmin`],
      [
        `s.seqmax <> CASE s.seqtypid WHEN 'int2'::regtype THEN 32767 WHEN 'int4'::regtype THEN 2147483647
          ELSE 9223372036854775807 END`,
        `'MAXVALUE ' || s.seqmax`,
      ],
      ['s.seqcache <> 1', `'CACHE ' || s.seqcache`],
      ['s.seqcycle', `'CYCLE'`],
      [`q.relpersistence = 'u' AND c.relpersistence <> 'u'`, `'UNLOGGED'`],
      [isGranted('q.relacl', 'q.relowner'), `'GRANT'`],
      commentOn('q.oid', 'pg_class'),
    )})
  FROM pg_sequence s JOIN pg_class q ON q.oid = s.seqrelid
  WHERE s.seqrelid = ANY (ARRAY(
    SELECT d.objid FROM pg_depend d WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = c.oid
      AND d.refobjsubid = a.attnum AND d.classid = 'pg_class'::regclass AND d.deptype = 'i'
    UNION ALL
    SELECT d.refobjid FROM pg_depend d WHERE ${dependent('pg_attrdef', 'f.oid')} AND d.refobjsubid = 0
      AND pg_get_expr(f.adbin, c.oid) = 'nextval(''' || replace(d.refobjid::regclass::text, '''', '''''') || '''::regclass)'))`;

/** Before version 15, what a generated column needs is recorded for the column and not for its expression. */
const neededByExpression = `${dependent('pg_attrdef', 'f.oid')}
  OR ${dependent('pg_class', 'c.oid')} AND d.objsubid = a.attnum AND a.attgenerated <> ''`;

/** A domain is not imported, so its collation has to be said on the column. */
const impliedCollation = `CASE WHEN y.oid < ${firstUserId} THEN y.typcollation ELSE '"default"'::regcollation::oid END`;

/** From version 18, NOT NULL can be NOT VALID, and then binds only new rows. */
const mayHoldOldNulls = `EXISTS (SELECT FROM pg_constraint
  WHERE conrelid = c.oid AND contype = 'n' AND NOT convalidated AND a.attnum = ANY (conkey))`;

export const columnsQuery = `
  SELECT c.oid AS "tableId", a.attname AS name, a.atttypid AS "typeId",
    format_type(a.atttypid, a.atttypmod) AS "typeText", a.attnotnull AND NOT ${mayHoldOldNulls} AS "notNull",
    pg_get_expr(f.adbin, c.oid, true) AS expression, a.attgenerated <> '' AS generated,
    ${dependencies(neededByExpression, 'c.oid')} AS dependencies,
    CASE a.attidentity WHEN 'a' THEN 'identity always' WHEN 'd' THEN 'identity' END AS identity,
    CASE WHEN f.oid IS NOT NULL OR a.attidentity <> '' THEN (${sequenceOfColumn}) END AS sequence,
    (SELECT json_build_object('schema', ${schemaName('collnamespace')}, 'name', collname, 'sql', quote_ident(collname))
      FROM pg_collation WHERE oid = a.attcollation AND oid <> ${impliedCollation}) AS collation,
    col_description(c.oid, a.attnum) AS comment,
    ${settings(
      [mayHoldOldNulls, `'NOT NULL NOT VALID'`],
      [`a.attgenerated = 'v'`, `'VIRTUAL'`],
      ['a.attstorage <> y.typstorage', `'SET STORAGE'`],
      [`to_jsonb(a) ->> 'attcompression' <> ''`, `'COMPRESSION'`],
      ['a.attstattarget >= 0', `'SET STATISTICS ' || a.attstattarget`],
      // Some versions keep options of their own here, on every column.
      [
        'true',
        `(SELECT 'SET (' || string_agg(item, ', ') || ')' FROM unnest(a.attoptions) item WHERE item ~ '^n_distinct')`,
      ],
      ['a.attacl IS NOT NULL', `'GRANT'`],
    )} AS settings
  FROM pg_class c
  JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_type y ON y.oid = a.atttypid
  LEFT JOIN pg_attrdef f ON f.adrelid = c.oid AND f.adnum = a.attnum
  WHERE ${isImportedTable}
  ORDER BY c.oid, a.attnum`;

/** A condition on `pg_constraint k`. Leaving these clauses out would change what the constraint does. */
export const isInexpressibleConstraint = `(k.contype = 'x' OR to_jsonb(k) ->> 'confdelsetcols' IS NOT NULL
  OR to_jsonb(k) @> '{"conperiod": true}' OR to_jsonb(k) @> '{"conenforced": false}')`;

export const constraintsQuery = `
  SELECT c.oid AS "tableId", k.conname AS name,
    CASE k.contype WHEN 'p' THEN 'primary key' WHEN 'u' THEN 'unique constraint' WHEN 'f' THEN 'foreign key'
      ELSE 'check' END AS kind,
    ${columnNames('c.oid', 'k.conkey')} AS columns,
    CASE WHEN k.condeferred THEN 'deferred' WHEN k.condeferrable THEN 'deferrable' END AS deferral,
    ${nullsNotDistinct}, pg_get_expr(k.conbin, c.oid, true) AS expression,
    ${dependencies(`${dependent('pg_constraint', 'k.oid')} AND k.contype = 'c'`, 'c.oid')} AS dependencies,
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
      [`EXISTS (SELECT FROM pg_trigger WHERE tgconstraint = k.oid AND tgenabled = 'D')`, `'DISABLE TRIGGER'`],
      ['i.indnatts > i.indnkeyatts', `'INCLUDE (' || array_to_string(${includedColumns}, ', ') || ')'`],
      commentOn('k.oid', 'pg_constraint'),
      [`obj_description(x.oid, 'pg_class') IS NOT NULL`, `'COMMENT ON INDEX'`],
      ...storageSettings('x'),
    )} AS settings
  FROM pg_class c
  JOIN pg_constraint k ON k.conrelid = c.oid AND k.contype IN ('p', 'u', 'f', 'c') AND k.conparentid = 0
  LEFT JOIN pg_index i ON i.indexrelid = k.conindid AND k.contype <> 'f'
  LEFT JOIN pg_class x ON x.oid = i.indexrelid
  WHERE ${isImportedTable} AND NOT ${isInexpressibleConstraint}
  ORDER BY c.oid, k.conname`;

/** A condition on `pg_index i` and its table `c`. A partitioned index is invalid until every partition has it. */
export const isUsableIndex = `(i.indisvalid OR c.relkind = 'p')`;

/** As a join, this takes quadratic time while the catalog's statistics are stale, as they are after a restore. */
const indexesOfConstraints = `ARRAY(SELECT conindid FROM pg_constraint WHERE conrelid = c.oid AND contype <> 'f')`;

export const indexesQuery = `
  SELECT c.oid AS "tableId", x.relname AS name, i.indisunique AS unique, ${nullsNotDistinct},
    (SELECT amname FROM pg_am WHERE oid = x.relam) AS method, pg_get_indexdef(x.oid, 0, true) AS definition,
    (SELECT json_agg(json_build_object('text', pg_get_indexdef(x.oid, position, true), 'column',
        (SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum = i.indkey[position - 1])) ORDER BY position)
      FROM generate_series(1, i.indnkeyatts) AS position) AS parts,
    ${includedColumns} AS include, pg_get_expr(i.indpred, c.oid, true) AS where,
    ${dependencies(dependent('pg_class', 'x.oid'), 'c.oid')} AS dependencies,
    ${settings(
      [`EXISTS (SELECT FROM pg_attribute WHERE attrelid = x.oid AND attstattarget > 0)`, `'SET STATISTICS'`],
      commentOn('x.oid', 'pg_class'),
      ...storageSettings('x'),
    )} AS settings
  FROM pg_class c
  JOIN pg_index i ON i.indrelid = c.oid
  JOIN pg_class x ON x.oid = i.indexrelid
  WHERE ${isImportedTable} AND ${isUsableIndex} AND x.oid <> ALL (${indexesOfConstraints})
  ORDER BY c.oid, x.relname`;

export const typesQuery = `
  SELECT y.oid AS id, ${schemaName('y.typnamespace')} AS schema, y.typname AS name,
    CASE WHEN y.typtype = 'd' THEN 'domain' WHEN y.typtype = 'e' THEN 'enum'
      WHEN (SELECT typarray FROM pg_type WHERE oid = y.typelem) = y.oid THEN 'array' ELSE 'other' END AS kind,
    CASE y.typtype WHEN 'd' THEN y.typbasetype ELSE y.typelem END AS "innerId",
    CASE y.typtype WHEN 'd' THEN format_type(y.typbasetype, y.typtypmod) END AS "baseText",
    y.typnotnull AS "notNull", pg_get_expr(y.typdefaultbin, 0, true) AS expression,
    ${dependencies(
      `${dependent('pg_type', 'y.oid')} AND y.typdefaultbin IS NOT NULL AND d.refclassid <> 'pg_collation'::regclass`,
    )} AS dependencies,
    ${extensionOf(`'pg_type'::regclass`, 'y.oid')} AS extension,
    ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = y.oid ORDER BY enumsortorder) AS labels,
    CASE y.typtype WHEN 'e' THEN obj_description(y.oid, 'pg_type') END AS comment,
    ${inSchemas('y.typnamespace')} AS selected
  FROM pg_type y
  ORDER BY 2, 3`;
