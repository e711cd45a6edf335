import { expect, test } from 'vitest';
import { useOwnedProjects } from './owner';

const start = useOwnedProjects();

/** What the shared catalog helper leaves out, by name. */
const settings = `
  SELECT concat_ws(' ', relname, reloptions, indisreplident, indisclustered, obj_description(oid, 'pg_class'))
    FROM pg_class JOIN pg_index ON indexrelid = oid WHERE relnamespace = 'public'::regnamespace
  UNION ALL SELECT concat_ws(' ', conname, obj_description(oid, 'pg_constraint')) FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
  UNION ALL SELECT concat_ws(' ', attrelid::regclass, attname, attnotnull, attacl, attstattarget, attstorage,
      substring(attoptions::text FROM 'n_distinct=\\d+'),
      to_jsonb(a) ->> 'attcompression', col_description(attrelid, attnum))
    FROM pg_attribute AS a WHERE attrelid = 't'::regclass AND attname = 'r'
  UNION ALL SELECT concat_ws(' ', pg_get_statisticsobjdef(oid) LIKE '%r%', stxstattarget, obj_description(oid, 'pg_statistic_ext'))
    FROM pg_statistic_ext
  ORDER BY 1`;

test('a generated column that is made again keeps what the templates do not know', async () => {
  const template = (type) => `t { a int, b ${type}, r string? type [int8range] generated [int8range(a, b)] }`;
  const { migrate, run, rows } = await start(
    template('int'),
    `INSERT INTO t VALUES (1, 5);
     ALTER TABLE t ADD CONSTRAINT apart EXCLUDE USING gist (r WITH &&), ADD CONSTRAINT long CHECK (NOT isempty(r) OR a = 0),
       ADD CONSTRAINT once UNIQUE (a, r) WITH (fillfactor = 70),
       ALTER r SET STATISTICS 7, ALTER r SET STORAGE MAIN, ALTER r SET (n_distinct = 5), ALTER r SET NOT NULL,
       REPLICA IDENTITY USING INDEX once;
     CREATE INDEX ends ON t (upper(r)); CLUSTER t USING ends; CREATE STATISTICS s ON a, r FROM t;
     ALTER STATISTICS s SET STATISTICS 9; COMMENT ON STATISTICS s IS 's'; COMMENT ON INDEX ends IS 'it''s';
     COMMENT ON CONSTRAINT apart ON t IS 'c'; COMMENT ON COLUMN t.r IS 'r';
     GRANT SELECT (r) ON t TO $reader WITH GRANT OPTION; GRANT REFERENCES (r) ON t TO PUBLIC`,
  );
  const before = await rows(settings);
  await migrate(template('long'));
  expect(await rows(settings)).toEqual(before);
  await expect(run('INSERT INTO t VALUES (2, 3)')).rejects.toThrow('exclusion constraint "apart"');
});

test.for([
  ['ALTER TABLE t ALTER g DROP EXPRESSION', 'its values'],
  ['CREATE TABLE p (id int PRIMARY KEY); ALTER TABLE t ADD FOREIGN KEY (g) REFERENCES p', 'constraint t_g_fkey'],
  ['CREATE TABLE child (CHECK (g > 0)) INHERITS (t)', 'constraint child_g_check'],
])('a generated column is not made again after %s', async ([setup, lost]) => {
  const { refuse } = await start('t { a int, g int generated [a] }', setup);
  await refuse('t { a int, g int generated [a + 1] }', `would lose ${lost}`);
});

test('keys, indexes and checks that are added again keep their settings', async () => {
  const template = (code) =>
    `t { ${code}, r string, ix (code) unique name [by_code], uq (code, r), ck [code IS NOT NULL] name [c] }`;
  const { migrate, admin, run, rows } = await start(
    template('code string'),
    `INSERT INTO t VALUES ('1', 'r'); ALTER TABLE t REPLICA IDENTITY USING INDEX by_code, CLUSTER ON t_code_r_key;
     ALTER INDEX t_code_r_key SET (fillfactor = 60); COMMENT ON INDEX by_code IS 'i';
     COMMENT ON CONSTRAINT c ON t IS 'c'; COMMENT ON CONSTRAINT t_code_r_key ON t IS 'k'`,
  );
  await admin('CREATE PUBLICATION feed FOR TABLE t');
  const before = await rows(settings);
  await migrate(template('code int using [code::int]'));
  expect(await rows(settings)).toEqual(before);
  await run('UPDATE t SET code = 2');
});

test('the replica identity follows a key that is renamed, through a backfill', async () => {
  const { migrate, admin, rows } = await start(
    't { a string uq }',
    "INSERT INTO t VALUES ('1'); ALTER TABLE t REPLICA IDENTITY USING INDEX t_a_key",
  );
  await admin('CREATE PUBLICATION feed FOR TABLE t');
  await migrate('u was [t] { b int uq was [a] using [a::int], c int fill sql [b] }');
  expect(await rows("SELECT pg_get_replica_identity_index('u')::text, c FROM u")).toEqual([['u_b_key', 1]]);
});

test('the key that replication needs is not dropped', async () => {
  const { refuse, migrate, admin, run } = await start(
    't { id int pk, a int uq }',
    'ALTER TABLE t REPLICA IDENTITY USING INDEX t_a_key',
  );
  await refuse('t { id int pk, a int }', 't_a_key is the replica identity of t');
  await admin('ALTER TABLE t REPLICA IDENTITY DEFAULT; CREATE PUBLICATION feed FOR TABLE t');
  await refuse('t { id int, a int uq }', 't_pkey is the replica identity of t');
  await run('ALTER TABLE t REPLICA IDENTITY FULL');
  await migrate('t { id int, a int }');
});

test.for([
  [
    'DROP CONSTRAINT t_pkey CASCADE, ADD PRIMARY KEY (a, b) INCLUDE (c), ADD FOREIGN KEY (b, c) REFERENCES t',
    'INCLUDE',
  ],
  ['DROP CONSTRAINT t_b_c_fkey, ADD FOREIGN KEY (b, c) REFERENCES t MATCH FULL', 'MATCH FULL'],
])('a clause that no template has is not lost: %s', async ([change, clause]) => {
  const template = (a) => `t { a ${a}, b int, c int, pk (a, b), fk (b, c) t(a, b) }`;
  const { refuse } = await start(template('int'), `ALTER TABLE t ${change}`);
  await refuse(template('long type [INT8] using [a + 1]'), clause);
});

test.for([
  ['ALTER TABLE t ADD CONSTRAINT x CHECK (a < b)', 'constraint x'],
  ['ALTER TABLE t ADD CONSTRAINT x UNIQUE (a, b)', 'constraint x'],
  ['ALTER TABLE t ADD CONSTRAINT x EXCLUDE (a WITH =, (b + 1) WITH =)', 'constraint x'],
  ['CREATE UNIQUE INDEX x ON t (a) WHERE b > 0', 'index x'],
  ['CREATE STATISTICS x ON a, b FROM t', 'statistics object x'],
  ['CREATE UNIQUE INDEX x ON t (b); ALTER TABLE t REPLICA IDENTITY USING INDEX x', 'index x'],
  ['CREATE TABLE child () INHERITS (t)', 'its values in child'],
])('a column is not dropped after %s', async ([setup, lost]) => {
  const { refuse } = await start('t { a int, b int }', setup);
  await refuse('t { a int }', `Dropping b from t would also drop ${lost}`);
});

test('what concerns only dropped columns goes with them', async () => {
  const { migrate } = await start(
    't { a int, b int ag, c int df [1], g int generated [a], uq (a, b) }',
    'ALTER TABLE t ADD CHECK (b < c), ADD UNIQUE (g); CREATE INDEX ON t (b, c); GRANT SELECT (b) ON t TO PUBLIC',
  );
  expect(await migrate('t { a int }')).toContain('DROP COLUMN b');
});

test.for([
  ['int', 'positive', 'long', 'positive'],
  ['int[]', 'positive[]', 'long[]', 'positive[]'],
  ['string', 'varchar(5)', 'string type [VARCHAR(9)]', 'character varying(5)'],
  ['string type [VARCHAR(5)]', 'varchar(5) COLLATE "C"', 'string', 'character varying(5) COLLATE "C"'],
  ['TimeSpan', 'interval day', 'string', 'interval day'],
])('a column recorded as %s that is really %s is not retyped', async ([from, real, to, named]) => {
  const { refuse } = await start(
    `t { a ${from} }`,
    `CREATE DOMAIN positive AS int CHECK (VALUE > 0); ALTER TABLE t ALTER a TYPE ${real}`,
  );
  await refuse(`t { a ${to} }`, `t.a is really ${named}`);
});

test('a change of type keeps storage and compression', async () => {
  const { migrate, run, rows, version } = await start(
    't { r string type [VARCHAR(9)] }',
    'ALTER TABLE t ALTER r SET STORAGE EXTERNAL',
  );
  if (version >= 14) await run('ALTER TABLE t ALTER r SET COMPRESSION pglz');
  const before = await rows(settings);
  await migrate('t { r string }');
  expect(await rows(settings)).toEqual(before);
});

test('an extension is never dropped, and may be used again', async () => {
  const { migrate, rows } = await start(
    't { a string type [citext] }',
    "CREATE FUNCTION same(text) RETURNS bool LANGUAGE sql AS $$ SELECT $1::citext = 'a' $$",
    'CREATE EXTENSION citext',
  );
  await migrate('t { a string }');
  expect(await rows("SELECT same('A')")).toEqual([[true]]);
  await migrate('t { a string type [citext] }');
});

test('a role that may not create schemas uses its own, and extensions off the search path', async () => {
  const id = 'id Guid pk ag';
  const { migrate, rows } = await start(
    `sales.t { ${id} }`,
    '',
    `CREATE SCHEMA sales AUTHORIZATION $owner; CREATE SCHEMA extensions; GRANT USAGE ON SCHEMA extensions TO PUBLIC;
     ${['"uuid-ossp"', 'citext', 'pg_trgm'].map((name) => `CREATE EXTENSION ${name} SCHEMA extensions;`).join('')}`,
  );
  await migrate(`sales.t { ${id}, a string? type [citext], b string?, ix (b ops [gin_trgm_ops]) using [gin] }`);
  await migrate(`sales.t { ${id}, a string?, b string? }`);
  expect(await rows('INSERT INTO sales.t DEFAULT VALUES RETURNING id IS NULL')).toEqual([[false]]);
});

test("an extension's type that a template writes with `public` is found in another schema", async () => {
  const template = (columns) => `extension [cube] t { a string? type [public.cube], ${columns} }`;
  const { migrate, rows } = await start(
    template("b string df ['public.cube']"),
    "INSERT INTO t VALUES ('(1)', '(2)')",
    'CREATE SCHEMA extensions; GRANT USAGE ON SCHEMA extensions TO PUBLIC; CREATE EXTENSION cube SCHEMA extensions',
  );
  expect(await rows("INSERT INTO t VALUES ('(1)') RETURNING b")).toEqual([['public.cube']]);
  await rows("DELETE FROM t WHERE b <> '(2)'");
  await migrate(template('b string type [public.cube], c string[]? type [public.cube[]]'));
  expect(await rows('SELECT b::text, pg_typeof(c)::text FROM t')).toEqual([['(2)', 'extensions.cube[]']]);
});

test('a VIRTUAL column becomes a plain one with its values', async ({ skip }) => {
  const { migrate, run, rows, version } = await start('t { a int, r int generated [a * 2] min [0] }');
  skip(version < 18, 'PostgreSQL 18 brought virtual columns.');
  await run(`ALTER TABLE t DROP r, ADD r int NOT NULL GENERATED ALWAYS AS (a * 2) VIRTUAL CHECK (r >= 0);
    GRANT SELECT (r) ON t TO $reader; COMMENT ON COLUMN t.r IS 'r'; INSERT INTO t VALUES (2)`);
  const before = await rows(settings);
  await migrate('t { a int, r int min [0] }');
  expect(await rows('UPDATE t SET a = 9 RETURNING r')).toEqual([[4]]);
  expect(await rows(settings)).toEqual(before);
});

test('between serial and identity a sequence keeps its settings, grants and comment', async () => {
  const { migrate, rows } = await start(
    't { id int ag }',
    `ALTER SEQUENCE t_id_seq INCREMENT -5 MINVALUE -900 MAXVALUE 900 START 100 RESTART CYCLE; INSERT INTO t DEFAULT VALUES;
     INSERT INTO t DEFAULT VALUES; GRANT USAGE ON t_id_seq TO $reader; COMMENT ON SEQUENCE t_id_seq IS 's'`,
  );
  const sequence = `SELECT to_jsonb(s) - 'seqrelid', relacl::text, obj_description(oid, 'pg_class')
    FROM pg_sequence AS s JOIN pg_class ON oid = seqrelid`;
  const before = await rows(sequence);
  for (const auto of ['identity', 'ag']) {
    await migrate(`t { id int ${auto} }`);
    expect(await rows(sequence)).toEqual(before);
  }
  expect(await rows('INSERT INTO t DEFAULT VALUES RETURNING id')).toEqual([[90]]);
});

test('an enum type that is made again keeps its grants and comment, and loses no label', async () => {
  const template = (members) => `enum E native { ${members} }, t { e E }`;
  const { migrate, refuse, run, rows } = await start(
    template('A, B'),
    "REVOKE USAGE ON TYPE e FROM PUBLIC; GRANT USAGE ON TYPE e TO $reader; COMMENT ON TYPE e IS 'e'",
  );
  const type = "SELECT typacl::text, obj_description(oid, 'pg_type') FROM pg_type WHERE typname = 'e'";
  const before = await rows(type);
  await migrate(template('B, A'));
  expect(await rows(type)).toEqual(before);
  await run("ALTER TYPE e ADD VALUE 'c'");
  await refuse(template('A, B'), "would lose the label 'c'");
  await migrate(template('A, B, C'));
});

test.for([
  ['A, B', '', 'B, A', 'come to point at other rows'],
  ['A, B', 'ON DELETE CASCADE', 'A', 'change or delete its rows'],
])('a lookup table of %s with an outside foreign key %s does not become %s', async ([from, action, to, effect]) => {
  const { refuse } = await start(
    `enum E table { ${from} }`,
    `CREATE TABLE outside (e int REFERENCES e ${action}); INSERT INTO outside VALUES (1)`,
  );
  await refuse(`enum E table { ${to} }`, new RegExp(`outside_e_fkey.*${effect}`));
});

test('a default that was set by hand outlasts a change of type', async () => {
  const { migrate, rows } = await start(
    't { a int df [1], b int?, c int df [1] }',
    'ALTER TABLE t ALTER a SET DEFAULT 2, ALTER b SET DEFAULT 3, ALTER c SET DEFAULT 2',
  );
  await migrate('t { a long df [1], b long?, c long df [4] }');
  expect(await rows('INSERT INTO t DEFAULT VALUES RETURNING *')).toEqual([['2', '3', '4']]);
});
