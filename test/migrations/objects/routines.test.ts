import { expect, test } from 'vitest';
import { allowed } from '../bench';
import { useObjectProjects } from './project';

const start = useObjectProjects();
const half = (head = 'half(n int) RETURNS int', body = 'n / 2') =>
  `CREATE FUNCTION ${head} LANGUAGE sql IMMUTABLE AS $$ SELECT ${body} $$;`;
const user = 't { n int df sql [half(8)] ck [half(n) < 100], ix ([half(n)]) name [t_half] }';

test('tables and objects are made in the order that they need each other', async () => {
  const objects = `CREATE FUNCTION top() RETURNS int BEGIN ATOMIC SELECT coalesce(max(n), 0) FROM counts; END;
    CREATE VIEW counts AS SELECT n FROM z;
    CREATE FUNCTION next_code() RETURNS text LANGUAGE sql AS $$ SELECT prefix() || count(*) FROM a $$;
    CREATE FUNCTION prefix() RETURNS text LANGUAGE sql AS $$ SELECT 'c' $$;
    CREATE SEQUENCE tickets START 7;`;
  const template = `a { id int pk, n int df sql [top()], code string df sql [next_code()], ticket long df sql [nextval('tickets')] }
    z { n int, a int? fk a(id) }`;
  const project = await start(template, objects, 'INSERT INTO z VALUES (4); INSERT INTO a (id) VALUES (1)');
  expect(await project.values('SELECT n, code, ticket::int FROM a')).toEqual([[4, 'c0', 7]]);
  await project.migrate('other {}', '', allowed);
});

test('a fill and a using can call a new function', async () => {
  const project = await start('t { a string }', '', "INSERT INTO t VALUES ('abcd')");
  const objects = `${half()} CREATE FUNCTION size_of(t text) RETURNS int LANGUAGE sql AS 'SELECT length(t)';`;
  await project.migrate('t { a int using [size_of(a)], b int fill sql [half(a)] }', objects);
  expect(await project.values('SELECT * FROM t')).toEqual([[4, 2]]);
});

test('an index on a function is built again when its results change', async () => {
  const project = await start(user, half(), 'INSERT INTO t VALUES (9)');
  const { sql } = await project.migrate(user, half(undefined, 'n / 3'));
  expect(sql).toMatch(/CREATE OR REPLACE FUNCTION half/);
  await project.run('SET enable_seqscan = off');
  expect(await project.values('SELECT n FROM t WHERE half(n) = 3')).toEqual([[9]]);
  await project.run('RESET enable_seqscan');
});

test.for(['half(n int) RETURNS bigint', 'half(n bigint) RETURNS int'])(
  'defaults, checks, indexes and views make way for %s',
  async (head) => {
    const view = 'CREATE VIEW halves AS SELECT half(n) FROM t;';
    const project = await start(user, half() + view, 'INSERT INTO t VALUES (9)');
    await project.migrate(user, half(head) + view);
    await project.run('INSERT INTO t DEFAULT VALUES');
    expect(await project.values('SELECT half::int FROM halves ORDER BY 1')).toEqual([[2], [4]]);
  },
);

test('a function under a generated column is not dropped, and a new body is pointed out', async () => {
  const template = 't { n int, h int generated [half(n)] }';
  const project = await start(template, half());
  expect((await project.plan(template, half('half(n int) RETURNS bigint'))).errors.join()).toMatch(
    /column public.t.h is made of it.*another name/,
  );
  expect((await project.migrate(template, half(undefined, 'n / 3'))).warnings.join()).toMatch(
    /public.t.h keeps the values/,
  );
  await project.migrate('t { n int, h int }', '');
});

test('a function that loses a default or renames an argument is made again', async () => {
  const project = await start('t {}', half('half(n int DEFAULT 2) RETURNS int'));
  expect((await project.migrate('t {}', half())).sql).toMatch(/DROP FUNCTION/);
  expect((await project.migrate('t {}', half('half(m int) RETURNS int', 'm / 2'))).sql).toMatch(/DROP FUNCTION/);
});

const touch = (
  table,
  when = '',
) => `CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.edits := OLD.edits + 1; RETURN NEW; END $$;
  CREATE TRIGGER touch BEFORE UPDATE ON ${table} FOR EACH ROW ${when} EXECUTE FUNCTION touch();`;

test('a trigger is replaced in place, makes way for a retype, and is marked when it goes', async () => {
  const project = await start('t { n int, edits int }', touch('t'), 'INSERT INTO t VALUES (1, 0)');
  const next = touch('t', 'WHEN (NEW.n > 1)');
  expect((await project.migrate('t { n int, edits int }', next)).sql).not.toMatch(/DROP/);
  expect((await project.migrate('t { n long, edits int }', next)).marks.join()).not.toMatch(/LOOSENS/);
  await project.run('UPDATE t SET n = 2');
  expect(await project.values('SELECT edits FROM t')).toEqual([[1]]);
  expect((await project.migrate('t { n long, edits int }', '')).marks).toEqual([
    '-- LOOSENS: Drops the trigger touch on public.t, so writes go on without it.',
  ]);
});

const secured = (table, policies) => `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY; GRANT SELECT ON ${table} TO app;
  GRANT UPDATE (n) ON ${table} TO app; ${policies}`;

test('what is on a renamed table follows it, with no lapse and no mark', async () => {
  const objects = (table) => touch(table) + secured(table, `CREATE POLICY p ON ${table} USING (n > 0);`);
  const project = await start('t { n int, edits int }', objects('t'));
  const { sql, marks } = await project.migrate('u was [t] { n int, edits int }', objects('u'));
  expect([sql.match(/DROP|REVOKE|DISABLE (ROW|TRIGGER)/), marks]).toEqual([null, []]);
  expect((await project.migrate('other {}', '', allowed)).marks.join()).not.toMatch(/LOOSENS/);
});

test('a changed grant on a table leaves the grants on its columns', async () => {
  const project = await start('t { n int }', 'GRANT SELECT, UPDATE ON t TO app; GRANT UPDATE (n) ON t TO app;');
  await project.migrate('t { n int }', 'GRANT SELECT ON t TO app; GRANT UPDATE (n) ON t TO app;');
  expect(await project.values("SELECT has_column_privilege('app', 't', 'n', 'UPDATE')")).toEqual([[true]]);
});

const policy = 'CREATE POLICY p ON t TO app USING (n > 0);';
const restrictive = 'CREATE POLICY r ON t AS RESTRICTIVE USING (n < 9);';

test.for([
  ['another condition', secured('t', policy.replace('> 0', '> -1') + restrictive), true],
  ['another role', secured('t', policy.replace('app', 'app, analyst') + restrictive), true],
  ['a new permissive policy', secured('t', `${policy}${restrictive} CREATE POLICY q ON t USING (n = 0);`), true],
  ['no restrictive policy', secured('t', policy), true],
  ['a restrictive policy for fewer roles', secured('t', policy + restrictive.replace('USING', 'TO app USING')), true],
  ['no row security', policy + restrictive, true],
  ['one more condition', secured('t', policy.replace('> 0', '> 0 AND n <> 3') + restrictive), false],
  ['fewer commands', secured('t', policy.replace('TO', 'FOR SELECT TO') + restrictive), false],
  ['no permissive policy', secured('t', restrictive), false],
])('whether %s is marked as looser', async ([, next, isMarked]) => {
  const project = await start('t { n int }', secured('t', policy + restrictive));
  const { marks } = await project.migrate('t { n int }', next);
  expect(marks.some((mark) => mark.startsWith('-- LOOSENS'))).toBe(isMarked);
});
