// What a change must keep, mark or refuse, although no statement of it says so.
import { expect, test } from 'vitest';
import { useObjectProjects } from './project';

const start = useObjectProjects();
const nothing = 'CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NEW; END $$;';

test('a trigger that was disabled by hand stays so, and what is made again keeps its comment', async () => {
  const table = (head, type) => `${head} partition [LIST (id)] { id int, a ${type} }`;
  const objects = (on, event) => `${nothing} CREATE TABLE rest PARTITION OF ${on} DEFAULT;
    CREATE TRIGGER replaced AFTER ${event} ON ${on} FOR EACH ROW EXECUTE FUNCTION f();
    CREATE TRIGGER rebuilt AFTER UPDATE OF a ON ${on} FOR EACH ROW EXECUTE FUNCTION f();
    CREATE POLICY p ON ${on} USING (a > 0);`;
  const project = await start(table('t', 'int'), objects('t', 'INSERT'));
  await project.run(`ALTER TABLE t DISABLE TRIGGER replaced; ALTER TABLE rest ENABLE ALWAYS TRIGGER rebuilt;
    COMMENT ON POLICY p ON t IS 'it''s mine'`);
  const { scripts } = await project.plan(table('u was [t]', 'long'), objects('u', 'DELETE'));
  for (const { after } of scripts) await project.run(after);
  expect(
    await project.values('SELECT tgrelid::regclass::text, tgname, tgenabled FROM pg_trigger ORDER BY 1, 2'),
  ).toEqual([
    ['rest', 'rebuilt', 'A'],
    ['rest', 'replaced', 'D'],
    ['u', 'rebuilt', 'O'],
    ['u', 'replaced', 'D'],
  ]);
  expect(await project.values('SELECT obj_description(oid) FROM pg_policy')).toEqual([["it's mine"]]);
});

test('a file says when a replaced trigger fires', async () => {
  const objects = (event, state) => `${nothing} CREATE TRIGGER g AFTER ${event} ON t EXECUTE FUNCTION f();
    ALTER TABLE t ${state} TRIGGER g;`;
  const project = await start('t { a int }', objects('INSERT', 'DISABLE'));
  await project.migrate('t { a int }', objects('DELETE', 'ENABLE ALWAYS'));
  await project.migrate('t { a int }', objects('UPDATE', 'ENABLE'));
  expect(await project.values('SELECT tgenabled FROM pg_trigger')).toEqual([['O']]);
});

test('a view that protects less and a function that gains rights loosen, and a rename does not', async () => {
  const objects = (table, column, options, security) => `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY;
    CREATE POLICY p ON ${table} USING (${column} > 0 AND EXISTS (SELECT FROM other WHERE b = ${table}.${column}));
    CREATE VIEW v ${options} AS SELECT b FROM other;
    CREATE FUNCTION one() RETURNS int SECURITY ${security} RETURN 1;`;
  const strict = 'WITH (security_barrier, check_option = local)';
  const project = await start('t { a int } other { b int }', objects('t', 'a', strict, 'INVOKER'));
  const renamed = 'u was [t] { c int was [a] } other { b int }';
  const loose = objects('u', 'c', 'WITH (security_barrier = off)', 'DEFINER');
  expect((await project.migrate(renamed, loose)).marks.sort()).toEqual([
    "-- LOOSENS: The function public.one() now runs with its owner's rights.",
    '-- LOOSENS: The view public.v loses check_option and security_barrier.',
  ]);
  expect((await project.migrate(renamed, objects('u', 'c', strict, 'INVOKER'))).marks).toEqual([]);
});

test("a * takes the columns in the template's order, and a function that lists them is warned of", async () => {
  const objects = (columns) => `CREATE VIEW v (x, y) AS SELECT * FROM t; CREATE VIEW w AS SELECT * FROM v;
    CREATE POLICY p ON t USING (EXISTS (SELECT * FROM t));
    CREATE FUNCTION whole() RETURNS json RETURN (SELECT json_agg(x) FROM (SELECT * FROM t) x);
    CREATE MATERIALIZED VIEW m AS TABLE t WITH NO DATA;
    CREATE FUNCTION listed() RETURNS SETOF t LANGUAGE sql AS 'SELECT ${columns} FROM t';`;
  const project = await start('t { a int, z int }', objects('a, z'), 'INSERT INTO t VALUES (1, 26)');
  const { warnings } = await project.migrate('t { a int, b int df [2], z int }', objects('a, b, z'));
  expect(await project.values('SELECT x, y, z FROM w')).toEqual([[1, 2, 26]]);
  expect(await project.values("SELECT ispopulated FROM pg_matviews WHERE matviewname = 'm'")).toEqual([[false]]);
  expect(warnings.join()).toMatch(/public.listed\(\) returns rows of public.t, .* a, z, b\./);
});

test('a function under a partition key changes only while every row stays in its place', async () => {
  const template = 't partition [LIST (bucket(a))] { a int }';
  const objects = (body, name = 'n') => `CREATE TABLE low PARTITION OF t FOR VALUES IN (0);
    CREATE TABLE high PARTITION OF t DEFAULT;
    CREATE FUNCTION bucket(${name} int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT $1 / ${body}';`;
  const project = await start(template, objects(10), 'INSERT INTO t VALUES (1), (50)');
  await project.migrate(template, objects(20));
  expect((await project.plan(template, objects(20, 'other'))).errors.join()).toMatch(/public.t is partitioned by it/);
  await expect(project.migrate(template, objects(100))).rejects.toThrow(/a row of high belongs in another partition/);
});

test('a partition whose rows a foreign key points at can get other bounds', async () => {
  const template = 't partition [RANGE (a)] { a int pk } r { a int fk t(a) ondelete [cascade] }';
  const objects = (to) => `CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (${to});`;
  const project = await start(template, objects(10), 'INSERT INTO t VALUES (1); INSERT INTO r VALUES (1)');
  await project.migrate(template, objects(20));
  expect(await project.values('SELECT a FROM r')).toEqual([[1]]);
  await expect(project.run('INSERT INTO r VALUES (2)')).rejects.toThrow(/foreign key/);
});

test.each(['int[] type [public.positive[]]', 'string type [public.pair]'])(
  'a domain inside a column of %s takes only a check that is NOT VALID',
  async (type) => {
    const template = `t { a ${type} }`;
    const types = 'CREATE TYPE pair AS (n positive); CREATE DOMAIN positive AS int';
    const check = '; ALTER DOMAIN positive ADD CONSTRAINT above CHECK (VALUE > 0)';
    const project = await start(template, types);
    for (const rule of [check, ' NOT NULL'])
      expect((await project.plan(template, types + rule)).errors.join()).toMatch(/public.t.a holds them inside/);
    await project.migrate(template, `${types}${check} NOT VALID`);
  },
);

test('a materialized view is filled once the policies of its table are back', async () => {
  const objects = `CREATE MATERIALIZED VIEW m AS SELECT a FROM t; CREATE POLICY p ON t USING (a > 0);
    ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;`;
  const project = await start('t { a int }', objects, 'INSERT INTO t VALUES (1)');
  await project.migrate('t { a long }', objects);
  expect(await project.values('SELECT a::int FROM m')).toEqual([[1]]);
  const { sql } = await project.plan('t { a long }', `${objects} CREATE MATERIALIZED VIEW n AS SELECT a FROM t;`);
  // As `apply` runs a file that has no guards.
  await project.run(`SET LOCAL row_security = off; ${sql}`);
  expect(await project.values('SELECT a::int FROM n')).toEqual([[1]]);
});

test('a materialized view of whole rows makes way for a change to their columns', async () => {
  const objects = 'CREATE MATERIALIZED VIEW m AS SELECT t FROM t;';
  const project = await start('t { a int }', objects, 'INSERT INTO t VALUES (1)');
  await project.migrate('t { a long }', objects);
  await project.migrate('t { a long, b int df [2] }', objects);
  expect(await project.values('SELECT t::text FROM m')).toEqual([['(1,2)']]);
});

test('a role gets its rights on a schema before it becomes an owner there', async () => {
  const objects = 'CREATE VIEW s.v AS SELECT 1 AS one; ALTER VIEW s.v OWNER TO app; GRANT ALL ON SCHEMA s TO app;';
  const project = await start('t { a int }', objects);
  expect(await project.values("SELECT viewowner FROM pg_views WHERE schemaname = 's'")).toEqual([['app']]);
});

test('a table cannot take the name of a partition or sequence that leaves in the same migration', async () => {
  const table = 't partition [LIST (a)] { a int }';
  const project = await start(table, 'CREATE TABLE rest PARTITION OF t DEFAULT; CREATE SEQUENCE s;');
  const { errors } = await project.plan(
    `${table} rest { a int } s { a int }`,
    'CREATE TABLE other PARTITION OF t DEFAULT;',
  );
  expect(errors.join()).toMatch(/takes the name of the partition public.rest/);
  expect(errors.join()).toMatch(/takes the name of the sequence public.s/);
});
