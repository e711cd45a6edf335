const isOwn = `n.nspname !~ '^pg_' AND n.nspname NOT IN ('information_schema', 'lazy_elephant')`;
const notFromExtension = (oid) => `NOT EXISTS (SELECT FROM pg_depend WHERE objid = ${oid} AND deptype = 'e')`;
const tables = `pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace AND ${isOwn} AND c.relkind IN ('r', 'p')
  AND ${notFromExtension('c.oid')}`;
const table = `n.nspname || '.' || c.relname`;

/** Each gives a key, and the facts about that object. */
const queries = {
  schema: `SELECT n.nspname, '' FROM pg_namespace n WHERE ${isOwn}`,
  extension: `SELECT extname, '' FROM pg_extension WHERE extname <> 'plpgsql'`,
  enum: `SELECT n.nspname || '.' || t.typname, concat_ws(' ',
      (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid),
      'COMMENT ' || obj_description(t.oid, 'pg_type'))
    FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace WHERE t.typtype = 'e' AND ${isOwn}`,
  table: `SELECT ${table}, concat('COMMENT ' || obj_description(c.oid, 'pg_class')) FROM ${tables}`,
  column: `SELECT ${table} || '.' || a.attname, concat_ws(' ',
      format_type(a.atttypid, a.atttypmod),
      (SELECT 'COLLATE ' || collname FROM pg_collation WHERE oid = a.attcollation AND collname <> 'default'),
      CASE WHEN a.attnotnull THEN 'NOT NULL' END,
      CASE a.attidentity WHEN 'a' THEN 'IDENTITY ALWAYS' WHEN 'd' THEN 'IDENTITY' END,
      CASE a.attgenerated WHEN '' THEN 'DEFAULT ' ELSE 'GENERATED ' END || pg_get_expr(d.adbin, d.adrelid),
      'COMMENT ' || col_description(c.oid, a.attnum))
    FROM ${tables} JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    LEFT JOIN pg_attrdef d ON d.adrelid = c.oid AND d.adnum = a.attnum`,
  constraint: `SELECT ${table} || '.' || k.conname, pg_get_constraintdef(k.oid)
    FROM ${tables} JOIN pg_constraint k ON k.conrelid = c.oid AND k.contype IN ('p', 'u', 'f', 'c', 'x')`,
  index: `SELECT ${table} || '.' || x.relname, pg_get_indexdef(x.oid)
    FROM ${tables} JOIN pg_index i ON i.indrelid = c.oid JOIN pg_class x ON x.oid = i.indexrelid`,
  sequence: `SELECT n.nspname || '.' || c.relname, concat_ws(' ',
      format_type(s.seqtypid, NULL), s.seqmin, s.seqmax, s.seqincrement,
      (SELECT 'OWNED BY ' || d.refobjid::regclass || '.' || a.attname FROM pg_depend d
        JOIN pg_attribute a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
        WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype IN ('a', 'i')))
    FROM pg_sequence s JOIN pg_class c ON c.oid = s.seqrelid
    JOIN pg_namespace n ON n.oid = c.relnamespace AND ${isOwn}`,
};

const catalogQuery = `${Object.entries(queries)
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
