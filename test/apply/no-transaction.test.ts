import { expect, test } from 'vitest';
import { migratingProject, scriptsIn } from '../migrations/project';
import { generateIn } from '../support/generated-workspace';
import { releasedBundle } from '../support/releases';
import { runProcess } from '../support/workspace';
import { marked, ownedDatabase } from './harness';

const table = 'CREATE TABLE t (a int, b int);';
const values = 'SELECT a FROM t ORDER BY a';

test('a unique build that fails leaves no index, and the next run goes on with the settings made before', async () => {
  const database = await ownedDatabase(`CREATE SCHEMA app; ${table} CREATE TABLE app.t (a int, b int)`);
  const scripts = {
    '1.sql': marked(
      "SELECT pg_catalog.set_config('search_path', 'app', false);",
      `BEGIN; SET LOCAL search_path = public; PREPARE add AS INSERT INTO t VALUES (current_setting('app.n')::int);
       DO $$ BEGIN SET app.n = 3; PERFORM set_config('search_path', 'public', true); END $$; COMMIT;`,
      'BEGIN; SET search_path = public; INSERT INTO t VALUES (9); ROLLBACK;',
      'INSERT INTO t VALUES (1), (1);',
      'CREATE UNIQUE INDEX CONCURRENTLY u ON t (a);',
      'EXECUTE add;',
    ),
  };
  expect(await database.apply(scripts)).toMatch(/1.sql:7:1.*stopped after 4 of its 6 steps.*\(a\)=\(1\)/);
  expect([await database.indexes('app.t'), await database.recorded()]).toEqual([[], []]);
  await database.run('UPDATE app.t SET a = 2 WHERE ctid = (SELECT min(ctid) FROM app.t)');
  expect(await database.apply(scripts)).toBe(1);
  expect(await database.column('SELECT a FROM app.t UNION ALL SELECT a FROM t ORDER BY 1')).toEqual([1, 2, 3]);
  expect(await database.indexes('app.t')).toEqual(['app.u']);
});

test('an invalid index from a try by hand is built again, and a valid one is not taken for ours', async () => {
  const database = await ownedDatabase(`${table} INSERT INTO t VALUES (1), (1); CREATE INDEX taken ON t (b)`);
  await expect(database.run('CREATE UNIQUE INDEX CONCURRENTLY i ON t (a)')).rejects.toThrow();
  expect(await database.apply({ '1.sql': marked('CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON t (a)') })).toBe(1);
  for (const _ of [1, 2]) {
    expect(await database.apply({ '2.sql': marked('CREATE INDEX CONCURRENTLY taken ON t (a)') })).toContain('exists');
  }
  expect(await database.indexes('t')).toEqual(['i', 'taken']);
});

test('of a half-applied file, only what has not run may be edited', async () => {
  const database = await ownedDatabase(table);
  const first = 'INSERT INTO t\nVALUES (1);';
  const project = migratingProject('', { '1.sql': marked(first, 'SELECT 1 / 0;') });
  const cli = async (...options) => (await project.cli(['apply', '--connection', database.url, ...options])).output;
  await database.apply({ '1.sql': marked(first, 'SELECT 1 / 0;') });
  expect(await cli('--dry-run')).toBe('pending 1.sql (1 of 2 steps are done)\n');
  expect(await database.apply({ '1.sql': marked('INSERT INTO t VALUES (5);') })).toMatch(/Step 1 of 1.sql has changed/);
  expect(await database.apply({ '1.sql': first })).toContain('Now all of it would run again');
  project.write({ 'migrations/1.sql': null, 'migrations/2.sql': marked(first) });
  expect(await cli()).toContain('has had the start of 2.sql already, as 1.sql');
  const mended = marked('-- Mended.', first, 'INSERT INTO t VALUES (2);').replaceAll('\n', '\r\n');
  expect(await database.apply({ '1.sql': mended })).toBe(1);
  expect(await database.column(values)).toEqual([1, 2]);

  const failing = marked('INSERT INTO t VALUES (3);', 'SELECT 1 / 0;');
  await database.apply({ '2.sql': failing });
  project.write({ 'migrations/1.sql': mended, 'migrations/2.sql': failing });
  expect(await cli('--baseline')).toMatch(/baselined 2.sql.*only a part of 2.sql/s);
  expect(await database.column('SELECT name FROM lazy_elephant.migration_progress')).toEqual([]);
});

test('a lost temporary table is not replaced by a real one of its name', async () => {
  const database = await ownedDatabase(`${table} INSERT INTO t VALUES (1)`);
  const script = (middle) => ({ '1.sql': marked('CREATE TEMP TABLE t (a int);', middle, 'DELETE FROM t;') });
  await database.apply(script('SELECT 1 / 0;'));
  expect(await database.apply(script('SELECT 1;'))).toMatch(/1.sql:4:1.*needs the temporary t/);
  expect(await database.apply(script('CREATE TEMP TABLE t (a int);'))).toBe(1);
  expect(await database.column(values)).toEqual([1]);
});

test('what cannot run is refused before any file does', async () => {
  const database = await ownedDatabase();
  for (const [script, expected] of [
    ['CREATE INDEX CONCURRENTLY ON t (a); ANALYZE t', /2.sql:1:1.*`-- lazy-elephant: no transaction`/s],
    [`/* Why. */\n${marked('BEGIN; COMMIT; SELECT 1;')}`, /Line 2 does not count/],
    [marked('BEGIN;', 'DROP INDEX CONCURRENTLY i;', 'COMMIT;'), /2.sql:3:1.*Move it out/s],
    [marked('BEGIN;', 'SELECT 1;'), /2.sql:2:1.*never commits/],
    [marked('BEGIN;', 'COMMIT AND CHAIN;', 'COMMIT;'), /2.sql:3:1.*chains/],
  ]) {
    expect(await database.apply({ '1.sql': table, '2.sql': script })).toMatch(expected);
  }
  expect(await database.column("SELECT to_regclass('t')")).toEqual([null]);
  expect(await database.apply({ '1.sql': 'SELECT 1; VACUUM' })).toContain('`-- lazy-elephant: no transaction`');
});

test("it works in an administrator's schema, under another role, and with blocks of every kind", async () => {
  const database = await ownedDatabase(table);
  const { name, admin } = database;
  await admin.run(`ALTER DATABASE ${name} OWNER TO postgres; CREATE SCHEMA lazy_elephant;
    CREATE TABLE lazy_elephant.migrations (name text PRIMARY KEY, checksum text, applied_at timestamptz, baselined bool);
    GRANT USAGE ON SCHEMA lazy_elephant TO ${name}; GRANT SELECT, INSERT ON lazy_elephant.migrations TO ${name};
    CREATE ROLE ${name}_writer ROLE ${name}; GRANT INSERT ON t TO ${name}_writer`);
  const scripts = {
    '1.sql': 'INSERT INTO t VALUES (1)',
    '2.sql': marked(
      'VACUUM ANALYZE t; DISCARD ALL;',
      `SET ROLE ${name}_writer;`,
      'BEGIN READ ONLY; SELECT 1; COMMIT;',
      'START TRANSACTION ISOLATION LEVEL SERIALIZABLE; SAVEPOINT s; INSERT INTO t VALUES (9); ROLLBACK TO s; END;',
      `INSERT INTO t SELECT 2 WHERE current_user = '${name}_writer';`,
    ),
  };
  const [, definition] = /`(CREATE TABLE .*?)`/.exec(await database.apply(scripts));
  await admin.run(`${definition}; GRANT SELECT, INSERT, UPDATE, DELETE ON lazy_elephant.migration_progress TO ${name}`);
  expect(await database.apply(scripts)).toBe(1);
  expect(await database.column(values)).toEqual([1, 2]);
});

test('a file that the first release had users run by hand and baseline makes a new database too', async () => {
  const [old, fresh] = [await ownedDatabase(), await ownedDatabase()];
  const alone = "SET maintenance_work_mem = '9MB'; CREATE INDEX CONCURRENTLY i ON t (a);";
  const mixed = "CREATE INDEX CONCURRENTLY j ON t (b);\r\nCOMMENT ON INDEX j IS 'By hand';";
  const project = migratingProject('t { a int, b int }');
  await generateIn(project, { now: new Date('2026-01-01') });
  const [second, third] = ['migrations/20260102_000000_i.sql', 'migrations/20260103_000000_j.sql'];
  project.write({ [second]: alone, [third]: mixed }).commitAll();
  const baseline = [releasedBundle('15e685d'), 'apply', '--baseline', '--connection', old.url];
  expect(await runProcess(process.execPath, baseline, { cwd: project.root })).toMatchObject({ code: 0 });

  project.write({ [third]: marked('', mixed) });
  expect(await project.cli(['check', '--base', 'main'])).toMatchObject({ code: 0 });
  expect(await project.cli(['apply', '--connection', old.url])).toMatchObject({ output: 'No migration is pending.\n' });
  expect(await project.cli(['apply', '--connection', fresh.url])).toMatchObject({ code: 0 });
  expect(await fresh.indexes('t')).toEqual(['i', 'j']);
  expect(await old.apply({ '20260103_000000_j.sql': marked(mixed, 'SELECT 1;') })).toContain('has changed');
  const [initial] = scriptsIn(project);
  project.write({ [initial]: marked(project.read(initial)) });
  expect((await project.cli(['check', '--base', 'main'])).output).toContain('was edited');
});

test("a step outlasts a write to its rows, whatever the role's isolation level", async () => {
  const database = await ownedDatabase(`${table} INSERT INTO t VALUES (1)`);
  await database.admin.run(`ALTER ROLE ${database.name} SET default_transaction_isolation = 'repeatable read'`);
  const writer = await database.session('BEGIN; UPDATE t SET a = 2');
  const applied = database.apply({ '1.sql': marked('BEGIN; UPDATE t SET b = a; COMMIT;') }, { lockTimeout: 0 });
  await database.blocked(/UPDATE/);
  await writer.query('COMMIT');
  expect([await applied, await database.column('SELECT b FROM t')]).toEqual([1, [2]]);
});

test('a second run, and one of the first release, take turns with an index build', async () => {
  const database = await ownedDatabase(table);
  const scripts = { '1.sql': marked('INSERT INTO t VALUES (1);', 'CREATE INDEX CONCURRENTLY i ON t (a);') };
  const writer = await database.session('BEGIN; INSERT INTO t VALUES (2)');
  const first = database.apply(scripts);
  await database.blocked(/CONCURRENTLY/);
  const second = database.apply(scripts);
  await database.noted(/waiting for pid \d+ .*CREATE INDEX CONCURRENTLY/);
  const project = migratingProject('', { '0.sql': 'INSERT INTO t VALUES (3);' });
  const released = runProcess(process.execPath, [releasedBundle('15e685d'), 'apply', '--connection', database.url], {
    cwd: project.root,
  });
  expect(await released).toMatchObject({ code: 0, stdout: expect.stringMatching(/Waiting.*applied 0.sql/s) });
  await writer.query('COMMIT');
  expect((await Promise.all([first, second])).sort()).toEqual([0, 1]);
  expect([await database.column(values), await database.indexes('t')]).toEqual([[1, 2, 3], ['i']]);
});
