// The objects that hold data, or that a column is made of.
import { expect, test } from 'vitest';
import { allowed } from '../bench';
import { useObjectProjects } from './project';

const start = useObjectProjects();
const log = (head = 'log', more = 'note string?') => `${head} partition [RANGE (day)] { day int, ${more} }`;
const part = (name, from, to, table = 'log') =>
  `CREATE TABLE ${name} PARTITION OF ${table} FOR VALUES FROM (${from}) TO (${to});`;
const parts = part('early', 0, 10) + part('late', 10, 20);
const rows = "INSERT INTO log VALUES (1, '1'), (11, '2')";
const placed = 'SELECT tableoid::regclass::text, day FROM log ORDER BY 2';

test('a partition keeps its rows through new bounds, a new name and a renamed table', async () => {
  const project = await start(log(), parts, rows);
  const { marks } = await project.migrate(log(), part('early', 0, 11) + part('late', 11, 30));
  expect(marks.join()).toMatch(/MAY FAIL: Attaching the partition public.early/);
  await project.migrate(log(), part('first', 0, 11) + part('late', 11, 30));
  expect(await project.values(placed)).toEqual([
    ['first', 1],
    ['late', 11],
  ]);
  const { sql } = await project.migrate(
    log('events was [log]'),
    part('first', 0, 11, 'events') + part('late', 11, 30, 'events'),
  );
  expect(sql).not.toMatch(/PARTITION|DROP/);
});

test('dropping a partition or a sequence is destructive', async () => {
  const project = await start(log(), `${parts} CREATE SEQUENCE s;`, rows);
  expect((await project.plan(log(), part('late', 10, 20))).errors).toEqual([
    expect.stringMatching(/Drops the partition public.early and every row in it/),
    expect.stringMatching(/Drops the sequence public.s/),
  ]);
  await project.migrate(log(), part('late', 10, 20), allowed);
  expect(await project.values(placed)).toEqual([['late', 11]]);
});

test('a fill can read the partitions of a table that goes', async () => {
  const project = await start(`${log()}\nt { a int }`, parts, `${rows}; INSERT INTO t VALUES (1)`);
  await project.migrate('t { a int, days long fill sql [(SELECT sum(day) FROM log)] }', '', allowed);
  expect(await project.values('SELECT days::int FROM t')).toEqual([[12]]);
});

test("a view and an index on a partition make way for a retype of its table's column", async () => {
  const objects = `${parts} CREATE VIEW notes AS SELECT note FROM early; CREATE INDEX early_note ON early (note);`;
  const project = await start(log(), objects, rows);
  await project.migrate(log('log', 'note int?'), objects);
  expect(await project.values('SELECT * FROM notes')).toEqual([[1]]);
});

test('a partition cannot get a key of its own in place', async () => {
  const project = await start(log(), parts);
  const { errors } = await project.plan(log(), parts.replace('(10);', '(10) PARTITION BY LIST (note);'), allowed);
  expect(errors.join()).toMatch(/partition public.early would have to be dropped and made again.*holds data/);
});

test('a sequence keeps its position through new options, and outlives the column that owned it', async () => {
  const project = await start('t { a int, b int }', 'CREATE SEQUENCE s OWNED BY t.a;', "SELECT setval('s', 40)");
  await project.migrate('t { b int }', 'CREATE SEQUENCE s INCREMENT 5;', allowed);
  expect(await project.values("SELECT nextval('s')::int")).toEqual([[45]]);
});

test('a sequence goes together with the column that owns it', async () => {
  const project = await start(
    "t { a long df sql [nextval('s')], b int }",
    'CREATE SEQUENCE s; ALTER SEQUENCE s OWNED BY t.a;',
  );
  await project.migrate('t { b int }', '', allowed);
  expect(await project.values("SELECT to_regclass('s')")).toEqual([[null]]);
});

const year = 'CREATE DOMAIN year AS int CONSTRAINT late CHECK (VALUE > 1900);';
const film = 'film { made int type [public.year] }';

test('a domain in use changes in place, and is never made again', async () => {
  const project = await start(film, year, 'INSERT INTO film VALUES (1950)');
  const { marks } = await project.migrate(film, year.replace('1900', '1940').replace('int', 'int DEFAULT 2000'));
  expect(marks.join()).toMatch(/MAY FAIL: Adding the constraint late/);
  const { errors } = await project.plan(film, year.replace('int', 'bigint'), allowed);
  expect(errors.join()).toMatch(/domain public.year would have to be dropped.*column public.film.made is made of it/);
  await project.migrate('film { made long type [public.era] using [made] }', 'CREATE DOMAIN era AS bigint;', allowed);
  expect(await project.values('SELECT made::int FROM film')).toEqual([[1950]]);
});

test('a composite type in use can gain an attribute, and an unused one anything', async () => {
  const template = 't { at string type [public.place] }';
  const types = 'CREATE TYPE place AS (x int); CREATE TYPE spare AS (a int, b int);';
  const project = await start(template, types, "INSERT INTO t VALUES ('(1)')");
  await project.migrate(template, 'CREATE TYPE place AS (x int, y text); CREATE TYPE spare AS (b text);');
  expect(await project.values('SELECT (at).* FROM t')).toEqual([[1, null]]);
  expect((await project.plan(template, types, allowed)).errors.join()).toMatch(
    /type public.place would have to be dropped/,
  );
});

test('an exclusion constraint is marked, and holds through a retype', async () => {
  const rule = 'ALTER TABLE t ADD CONSTRAINT apart EXCLUDE USING gist (int8range(a, b) WITH &&);';
  const project = await start('t { a int, b int }', '', 'INSERT INTO t VALUES (1, 5)');
  expect((await project.migrate('t { a int, b int }', rule)).marks.join()).toMatch(
    /LOCK: .*reads and writes of public.t.*MAY FAIL/,
  );
  await project.migrate('t { a long, b int }', rule);
  await expect(project.run('INSERT INTO t VALUES (2, 3)')).rejects.toThrow(/apart/);
});

test('a schema that holds only objects comes and goes with them', async () => {
  const project = await start(
    't { a int }',
    'CREATE SCHEMA reports; CREATE VIEW reports.v AS SELECT a FROM t; GRANT USAGE ON SCHEMA reports TO app;',
  );
  expect((await project.migrate('t { a int }', '')).sql).toMatch(/DROP VIEW reports.v;.*DROP SCHEMA reports;/s);
});

test('a partition leaves a schema before that is dropped', async () => {
  const project = await start(log(), part('recent.early', 0, 10) + part('late', 10, 20), rows);
  await project.migrate(log(), part('archive.early', 0, 10) + part('late', 10, 20));
  expect(await project.values('SELECT day FROM archive.early')).toEqual([[1]]);
});
