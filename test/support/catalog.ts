// The random sequences read the catalog thousands of times. So this query goes by indexes, past the built-in objects
// (whose oids are below 16384), and has subqueries in place of joins, which take longer to plan than to run.
const isOwn = (schema) => `${schema} !~ '^(pg_|information_schema$|lazy_elephant$)'`;
const schemaOf = (oid) => `(SELECT nspname FROM pg_namespace WHERE oid = ${oid})`;
const commentOn = (catalog, oid, column = 0) => `(SELECT 'COMMENT ' || description FROM pg_description
  WHERE objoid = ${oid} AND classoid = '${catalog}'::regclass AND objsubid = ${column})`;

const unlogged = "CASE relpersistence WHEN 'u' THEN 'UNLOGGED' END";

const relations = `
  SELECT oid, relkind, relpersistence, schema || '.' || relname AS name FROM (
    SELECT oid, relkind, relpersistence, relname, ${schemaOf('relnamespace')} AS schema FROM pg_class c
    WHERE oid >= 16384 AND relkind IN ('r', 'p', 'S') AND (relkind = 'S' OR NOT EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e' OFFSET 0))
    OFFSET 0
  ) c WHERE ${isOwn('schema')}`;
const forEachTable = (query) => `SELECT c.name || '.' || part.name, part.facts
  FROM relations c, LATERAL (${query} OFFSET 0) part (name, facts) WHERE c.relkind <> 'S'`;

/** Each gives a key, and the facts about that object. */
const queries = {
  schema: `SELECT nspname, '' FROM pg_namespace WHERE ${isOwn('nspname')}`,
  extension: `SELECT extname, '' FROM pg_extension WHERE extname <> 'plpgsql'`,
  enum: `SELECT ${schemaOf('typnamespace')} || '.' || typname, concat_ws(' ',
      (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid),
      ${commentOn('pg_type', 't.oid')})
    FROM pg_type t WHERE oid >= 16384 AND typtype = 'e' AND ${isOwn(schemaOf('typnamespace'))}`,
  table: `SELECT name, concat_ws(' ', ${unlogged}, 'PARTITION BY ' || pg_get_partkeydef(oid), ${commentOn('pg_class', 'c.oid')})
    FROM relations c WHERE relkind <> 'S'`,
  column: forEachTable(`SELECT attname, concat_ws(' ',
      format_type(atttypid, atttypmod),
      CASE WHEN attcollation NOT IN (0, 100) THEN (SELECT 'COLLATE ' || collname FROM pg_collation WHERE oid = attcollation) END,
      CASE WHEN attnotnull THEN 'NOT NULL' END,
      CASE attidentity WHEN 'a' THEN 'IDENTITY ALWAYS' WHEN 'd' THEN 'IDENTITY' END,
      CASE WHEN atthasdef THEN CASE attgenerated WHEN '' THEN 'DEFAULT ' ELSE 'GENERATED ' END
        || (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = c.oid AND adnum = attnum) END,
      ${commentOn('pg_class', 'c.oid', 'attnum')})
    FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped`),
  constraint: forEachTable(`SELECT conname, pg_get_constraintdef(oid)
    FROM pg_constraint WHERE conrelid = c.oid AND contype IN ('p', 'u', 'f', 'c', 'x')`),
  index: forEachTable(`SELECT (SELECT relname FROM pg_class WHERE oid = indexrelid), pg_get_indexdef(indexrelid)
    FROM pg_index WHERE indrelid = c.oid`),
  sequence: `SELECT name, concat_ws(' ', ${unlogged},
      (SELECT concat_ws(' ', format_type(seqtypid, NULL), seqmin, seqmax, seqincrement) FROM pg_sequence WHERE seqrelid = c.oid),
      (SELECT 'OWNED BY ' || refobjid::regclass || '.'
          || (SELECT attname FROM pg_attribute WHERE attrelid = refobjid AND attnum = refobjsubid)
        FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype IN ('a', 'i')))
    FROM relations c WHERE relkind = 'S'`,
};

const catalogQuery = `WITH relations AS (${relations}) ${Object.entries(queries)
  .map(([kind, query]) => `SELECT '${kind} ' || key AS key, facts FROM (${query}) AS objects (key, facts)`)
  .join(' UNION ALL ')} ORDER BY 1`;

/**
 * A database's objects for `toEqual`, with their names and without column order or `apply`'s own history:
 * `{ 'column public.user.id': 'integer NOT NULL', 'constraint public.user.user_pkey': 'PRIMARY KEY (id)', ... }`.
 * A key starts with schema, extension, enum, table, column, constraint, index or sequence.
 */
export async function catalogOf(database) {
  const rows = await database.rows({ name: 'catalog', text: catalogQuery });
  return Object.fromEntries(rows.map(({ key, facts }) => [key, facts]));
}
