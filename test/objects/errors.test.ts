import { expect, test } from 'vitest';
import { compile } from '../support/templates';
import { sharedLoader } from './support';

const load = sharedLoader();
const people = '/// People.\nperson {\n  id int pk ag\n  name string ix\n  age int?\n}';

/** Each is a file of its own in one project, with the place and a part of its only error. */
async function expectErrors(cases) {
  const files = Object.fromEntries(cases.map(([sql], at) => [`${String(at).padStart(2, '0')}.sql`, sql]));
  const { problems } = await load(people, files);
  const paths = Object.keys(files);
  expect(problems.map((problem) => problem.split(' ', 1)[0])).toEqual(
    cases.map(([, place], at) => `${paths[at]}:${place}`),
  );
  for (const [at, [, , text]] of cases.entries()) expect(problems[at]).toContain(text.replace('THIS', paths[at]));
}

test('a statement that says no state, or one that entries do not keep, is refused', async () => {
  await expectErrors([
    ["INSERT INTO person VALUES (1, 'a')", '1:1', 'hand-written migration'],
    ['DO $$ BEGIN END $$', '1:1', 'which `DO` does not'],
    ['DROP VIEW IF EXISTS v', '1:1', 'deleting its CREATE'],
    ['CREATE ROLE reader', '1:1', 'belongs to the whole server'],
    ['CREATE TABLE t (a int);\nCREATE VIEW of_t AS SELECT * FROM t', '1:1', 'Declare it in a template'],
    ["CREATE TYPE m AS ENUM ('a')", '1:1', 'Declare it in a template'],
    ['ALTER TABLE person ADD COLUMN x int', '1:20', '`ADD COLUMN`'],
    ['ALTER TABLE person FORCE ROW LEVEL SECURITY, ALTER age TYPE bigint', '1:56', '`TYPE bigint`'],
    ["ALTER TABLE person ALTER name SET DEFAULT 'a'", '1:20', 'where the column is declared'],
    ['CREATE VIEW a AS SELECT 1;\nALTER VIEW a SET (security_invoker = on)', '2:14', 'into the CREATE'],
    ['CREATE VIEW b AS SELECT 1;\nALTER TABLE b SET (security_invoker = on)', '2:15', 'into its CREATE'],
    [
      'CREATE FUNCTION f() RETURNS int RETURN 1;\nALTER FUNCTION f() SET search_path = public',
      '2:20',
      'into the CREATE',
    ],
    ['CREATE POLICY p ON person USING (true);\nALTER POLICY p ON person TO r', '2:26', '`TO r`'],
    ['\\i other.sql', '1:1', 'a command of psql'],
    ['SET search_path = app', '1:1', 'means `public`'],
    ['CREATE TEMP VIEW v AS SELECT 1', '1:8', 'Remove TEMP'],
    ['CREATE VIEW pg_temp.v AS SELECT 1', '1:1', 'is reserved'],
    ['CREATE INDEX CONCURRENTLY i ON person (age)', '1:14', 'Remove CONCURRENTLY'],
    ["COMMENT ON TABLE person IS 'x'", '1:1', 'at schema.elephant:2:1'],
    ["COMMENT ON FUNCTION now() IS 'x'", '1:1', 'No migration would carry'],
    ['GRANT r TO s', '1:1', 'Membership of a role'],
    ['GRANT CONNECT ON DATABASE x TO r', '1:1', 'on a database'],
    ['ALTER SEQUENCE person_id_seq RESTART WITH 5', '1:30', 'That is data'],
    ['ALTER TABLE IF EXISTS x ENABLE ROW LEVEL SECURITY', '1:13', '`IF EXISTS`'],
    ['CREATE EXTENSION pg_crypto', '1:1', 'Did you mean `pgcrypto`?'],
    ['CREATE EXTENSION cube;\nALTER FUNCTION cube_dim OWNER TO r', '2:1', 'to an extension'],
  ]);
});

test('what is stated twice names both places', async () => {
  await expectErrors([
    ['CREATE OR REPLACE VIEW v AS SELECT 1;\nCREATE OR REPLACE VIEW public.v AS SELECT 2', '2:1', 'at THIS:1:1'],
    ['CREATE VIEW person AS SELECT 1', '1:1', 'at schema.elephant:2:1'],
    ['CREATE INDEX IF NOT EXISTS person_name_idx ON person (age)', '1:1', 'at schema.elephant:2:1'],
    [
      'CREATE FUNCTION f(text) RETURNS int RETURN 1;\nCREATE FUNCTION f(int) RETURNS int RETURN 1;\nCREATE OR REPLACE FUNCTION f(INT) RETURNS int RETURN 2',
      '3:1',
      'at THIS:2:1',
    ],
    ["COMMENT ON COLUMN person.age IS 'x';\nCOMMENT ON COLUMN public.person.age IS 'y'", '1:1', 'at THIS:2:1'],
    [
      'ALTER TABLE person ENABLE ROW LEVEL SECURITY;\nALTER TABLE person DISABLE ROW LEVEL SECURITY',
      '2:20',
      'at THIS:1:20',
    ],
  ]);
});

test("PostgreSQL's errors stand at their line and column, and what only follows from one is not reported", async () => {
  await expectErrors([
    [
      `CREATE VIEW w AS SELECT * FROM v;\nCREATE VIEW v AS\n  SELECT 'é😀', nmae FROM person;\nGRANT SELECT ON w TO r;
      CREATE FUNCTION of_w() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM w'`,
      '3:17',
      '"person.name"',
    ],
    ['CREATE VIEW ping AS SELECT * FROM pong;\nCREATE VIEW pong AS SELECT * FROM ping', '1:35', 'at THIS:2:35'],
    ['CREATE VIEW typo AS SELECT * FROM persn', '1:35', 'Did you mean `public.person`?'],
    ['CREATE VIEW mine AS SELECT auth.uid()', '1:28', '`stubs`'],
    ['CREATE OR REPLACE FUNCTION f() RETURNS int LANGUAGE sql AS $$\n  SELECT nope FROM person\n$$', '2:10', '"nope"'],
    ['CREATE FUNCTION g() RETURNS int LANGUAGE plpgsql AS $$\nBEGIN\n  RETRUN 1;\nEND $$', '3:3', '"RETRUN"'],
    [
      'CREATE FUNCTION h() RETURNS trigger LANGUAGE plpgsql AS $$\nBEGIN\n  NEW.nam := 1;\nEND $$;\nCREATE TRIGGER t BEFORE INSERT ON person FOR EACH ROW EXECUTE FUNCTION h()',
      '3:7',
      'Did you mean `name`?',
    ],
    ['CREATE TRIGGER u BEFORE INSERT ON person\n  FOR EACH ROW EXECUTE FUNCTION absent()', '2:33', 'absent()'],
    ['CREATE VIEW one AS SELECT 1\nCREATE VIEW two AS SELECT 2;\nGRANT SELECT ON two TO r', '2:1', 'with `;`'],
    [
      "CREATE FUNCTION n() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN (SELECT 1 FROM person); END';\nCREATE MATERIALIZED VIEW m AS SELECT n()",
      '2:1',
      'Write `public.person` there',
    ],
    ["CREATE VIEW open AS SELECT 'x", '1:28', 'never closed'],
    ['CREATE VIEW spaced AS SELECT 1 AS\u00a0a', '1:34', 'no-break space'],
    ['CREATE VIEW curly AS SELECT \u2018a\u2019', '1:29', 'curly quote'],
    ['CREATE VIEW short AS SELECT 1 FROM', '1:31', 'Syntax error'],
  ]);
});

test("a template's SQL is judged at its own place", async () => {
  const template = `p {
  id int pk
  a int ck [a > nope]
  b int df sql [missing(1)]
  c int generated [a + 'x']
  d int ck [broken(d)]
  e int ck [circular(e)]
  ix ([random()])
}`;
  const objects = `CREATE VIEW v AS SELECT * FROM p;
CREATE FUNCTION broken(int) RETURNS bool RETURN nope;
CREATE FUNCTION circular(int) RETURNS bool RETURN (SELECT true FROM p);`;
  expect((await load(template, objects)).problems).toEqual([
    expect.stringContaining('o.sql:2:49 Column "nope"'),
    expect.stringContaining('schema.elephant:3:17 Column "nope"'),
    expect.stringContaining('schema.elephant:4:17 Function missing(integer)'),
    expect.stringContaining('schema.elephant:5:24 Invalid input syntax'),
    expect.stringContaining('schema.elephant:7:13 This needs `circular`, which in turn needs this, at o.sql:3:1'),
    expect.stringContaining('schema.elephant:8:3 Functions in index expression must be marked IMMUTABLE'),
  ]);
});

test('an error names the change to the templates behind it, or the stub', async () => {
  const past = async () => ({ schemaSql: compile(people).sql, migrations: [] });
  const renamed = people.replace('name string', 'title string was [name]');
  const objects = 'CREATE VIEW names AS SELECT name FROM person;\nCREATE VIEW mails AS SELECT * FROM outside';
  const stubs = 'CREATE TABLE outside (a txet);\nCREATE TABLE unused (a txet)';
  expect((await load(renamed, objects, { past, stubs })).problems).toEqual([
    expect.stringMatching(/^o.sql:1:29 .* renames public.person.name to title breaks view names\./),
    expect.stringContaining('stub.sql:1:25 Type "txet"'),
  ]);
});

test('what may fail on the server is a warning', async () => {
  const objects = 'CREATE VIEW v AS SELECT * FROM (SELECT 1);\nCREATE VIEW w AS SELECT 1_000 FROM p';
  expect((await load('p { id int pk\n a string type [public.gone] }', objects)).problems).toEqual([
    expect.stringContaining('warning o.sql:1:32 A subquery in FROM has no alias'),
    expect.stringContaining('warning o.sql:2:25 PostgreSQL 15 does not read `1_000`'),
    expect.stringContaining(
      'warning schema.elephant:2:2 No object file, stub or extension makes the type `public.gone`',
    ),
  ]);
});

// Last, since the shared engine keeps it.
test('a right on what PostgreSQL brings is refused', async () => {
  await expectErrors([['REVOKE ALL ON FUNCTION pg_sleep FROM PUBLIC', '1:1', 'hand-written migration']]);
});

test('an extension that the engine lacks does not excuse a cycle between a check and its function', async () => {
  const { problems } = await load('extension [postgis]\nt { a int ck [a < total()] }', {
    'f.sql': 'CREATE FUNCTION total() RETURNS bigint BEGIN ATOMIC SELECT count(*) FROM t; END',
  });
  expect(problems).toEqual([expect.stringContaining('Neither can be made first')]);
});
