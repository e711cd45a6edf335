import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { History } from '../migrations/history';
import { generate, migratingProject, scriptsIn } from '../migrations/project';
import { catalogOf } from '../support/catalog';
import { createDatabase } from '../support/database';
import { isMissing } from '../support/tools';
import { bundle, cleanEnvironment, runProcess, workspace } from '../support/workspace';

async function newDatabase() {
  const database = await createDatabase();
  onTestFinished(() => database.close());
  return database;
}

async function setUp(scripts, template) {
  const project = migratingProject(template, scripts);
  const database = await newDatabase();
  const column = async (sql) => (await database.rows(sql)).map((row) => Object.values(row)[0]);
  return {
    project,
    database,
    column,
    apply: (...options) => project.cli(['apply', '--connection', database.npgsql, ...options]),
    recorded: () => column('SELECT name FROM lazy_elephant.migrations ORDER BY applied_at'),
    /** Until `count` sessions of this database wait for an advisory lock. */
    blocked: (count) =>
      vi.waitFor(async () => {
        const waiting = `SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`;
        expect(await column(waiting)).toHaveLength(count);
      }, 60_000),
  };
}

const log = { '1.sql': 'CREATE TABLE log (n serial, entry text);' };
const entry = (text) => `INSERT INTO log (entry) VALUES ('${text}');`;
const entries = 'SELECT entry FROM log ORDER BY n';

test('each file runs once, in name order, also one that is older than the newest', async () => {
  const { project, database, apply, column, recorded } = await setUp({
    ...log,
    '3.sql': entry(3),
    '4.sql': '-- Nothing.',
  });
  expect(await apply('--dry-run')).toMatchObject({ code: 0, stdout: 'pending 1.sql\npending 3.sql\npending 4.sql\n' });
  expect(await column("SELECT nspname FROM pg_namespace WHERE nspname = 'lazy_elephant'")).toEqual([]);
  expect(await apply('--to', 'migrations/3.sql')).toMatchObject({ code: 0, output: 'applied 1.sql\napplied 3.sql\n' });
  project.write({ 'migrations/2.sql': entry(2) });
  expect((await project.cli(['apply'], { DATABASE_URL: database.url })).output).toBe('applied 2.sql\napplied 4.sql\n');
  expect(await apply()).toMatchObject({ code: 0, output: 'No migration is pending.\n' });
  expect(await column(entries)).toEqual(['3', '2']);
  expect(await recorded()).toEqual(['1.sql', '3.sql', '2.sql', '4.sql']);
});

test('a failure names the file and line, and leaves that file unapplied', async () => {
  const { project, apply, column, recorded } = await setUp({ ...log, '3.sql': entry(3) });
  for (const [failing, expected] of [
    ["SELECT '🐘🐘',\n  nope;", /^migrations\/2.sql:4:3: error: 2.sql failed and was not applied: column "nope"/],
    ['-- Why.\nALTER TABLE log ADD a int NOT NULL;', /^migrations\/2.sql:4:1: error: .*contains null values/],
    ['CREATE INDEX CONCURRENTLY ON log (n);', /2.sql:3:1.*`-- lazy-elephant: no transaction`/s],
    [
      'CREATE TABLE d (a int UNIQUE INITIALLY DEFERRED); INSERT INTO d VALUES (1), (1);',
      /^migrations\/2.sql: .*\(a\)=\(1\)/,
    ],
  ]) {
    project.write({ 'migrations/2.sql': `${entry(2)}\r\n\r\n${failing}` });
    expect(await apply()).toMatchObject({ code: 2, stderr: expect.stringMatching(expected) });
    expect(await recorded()).toEqual(['1.sql']);
    expect(await column(entries)).toEqual([]);
  }
});

test('a file may be wrapped in a transaction, but may not commit half of itself', async () => {
  const { project, apply, column } = await setUp({ ...log, '2.sql': `${entry(2)}\nCOMMIT;\nSELECT 1 / 0;` });
  expect(await apply()).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('2.sql:2:1') });
  project.write({ 'migrations/2.sql': `BEGIN; ${entry(2)} SAVEPOINT s; ${entry(9)} ROLLBACK TO s; COMMIT;` });
  expect((await apply()).code).toBe(0);
  expect(await column(entries)).toEqual(['2']);
});

test("one file's settings do not reach the next", async () => {
  const { apply, column } = await setUp({ ...log, '2.sql': "SET search_path = '';", '3.sql': entry(3) });
  expect((await apply()).code).toBe(0);
  expect(await column(entries)).toEqual(['3']);
});

test('a changed checksum stops it, but line endings and a missing file do not', async () => {
  const { project, apply, recorded } = await setUp({ ...log, '2.sql': `${entry(2)}\n${entry(2)}\n`, '3.sql': '' });
  await apply();
  project.write({ 'migrations/2.sql': `\ufeff${entry(2)}\r\n${entry(2)}\r\n`, 'migrations/3.sql': null });
  expect(await apply()).toMatchObject({ code: 0, stderr: expect.stringContaining('not in the folder: 3.sql') });
  project.write({ 'migrations/2.sql': entry('edited'), 'migrations/0.sql': 'SELECT 1;' });
  expect(await apply()).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('2.sql has changed since it was applied'),
  });
  expect(await recorded()).toEqual(['1.sql', '2.sql', '3.sql']);
});

test('two runs at once apply each file once', async () => {
  const scripts = { ...log, '0.sql': 'SELECT pg_advisory_xact_lock(1);', '2.sql': entry(2), '3.sql': entry(3) };
  const { project, database, blocked, column } = await setUp(scripts);
  await database.run(`ALTER DATABASE ${database.name} SET default_transaction_isolation = serializable`);
  await database.run('SELECT pg_advisory_lock(1)');
  let output = '';
  const runs = [1, 2].map(() => {
    const options = { cwd: project.root, env: cleanEnvironment };
    const child = spawn(process.execPath, [bundle, 'apply', '--connection', database.url], options);
    child.stdout.on('data', (chunk) => {
      output += chunk;
    });
    return once(child, 'close');
  });
  await blocked(1);
  await vi.waitFor(() => expect(output).toContain('Waiting for another `apply`'), 60_000);
  await database.run('SELECT pg_advisory_unlock(1)');
  expect((await Promise.all(runs)).map(([code]) => code)).toEqual([0, 0]);
  expect(output.match(/^applied .*/gm).sort()).toEqual(['0', '1', '2', '3'].map((name) => `applied ${name}.sql`));
  expect(await column(entries)).toEqual(['2', '3']);
});

test.for(['process', 'connection'])('a %s that is killed midway leaves the file to the next run', async (victim) => {
  const { project, database, apply, blocked, column, recorded } = await setUp({
    ...log,
    '2.sql': `${entry('a')} SELECT pg_advisory_xact_lock(1); ${entry('b')}`,
  });
  await database.run('SELECT pg_advisory_lock(1)');
  const child = spawn(process.execPath, [bundle, 'apply', '--connection', database.url], {
    cwd: project.root,
    env: cleanEnvironment,
  });
  const closed = once(child, 'close');
  await blocked(1);
  if (victim === 'process') child.kill('SIGKILL');
  else
    await database.run(
      "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'",
    );
  expect(await closed).toEqual(victim === 'process' ? [null, 'SIGKILL'] : [2, null]);
  await database.run('SELECT pg_advisory_unlock(1)');
  expect([await recorded(), await column(entries)]).toEqual([['1.sql'], []]);
  expect((await apply()).stdout).toContain('applied 2.sql');
  expect(await column(entries)).toEqual(['a', 'b']);
});

test('--baseline adopts an existing database, and later migrations run on it', async () => {
  const { project, database, apply, column } = await setUp({}, 't { id int pk ag }');
  const [initial] = await generate(project);
  expect((await apply('--baseline', '--dry-run')).stderr).toContain(
    'lacks 1 table that these migrations make: public.t',
  );
  await database.run('CREATE TABLE t (id serial PRIMARY KEY); INSERT INTO t DEFAULT VALUES');
  await generate(project, 'u was [t] { id long pk ag }');
  expect(await apply()).toMatchObject({ code: 2, stderr: expect.stringContaining('apply --baseline --to') });
  expect(await apply('--baseline', '--to', initial)).toMatchObject({
    code: 0,
    output: expect.stringMatching(/^baselined \w+_initial.sql\n$/),
  });
  expect((await apply()).code).toBe(0);
  expect(await column('INSERT INTO u DEFAULT VALUES RETURNING id')).toEqual(['2']);
});

describe.skipIf(isMissing('psql'))('under psql', () => {
  test('the files give what `apply` and schema.sql give, with a new label as a default', async () => {
    const { project, database, apply } = await setUp(
      {},
      't { id int pk, e E, n N[] }, enum E native { A }, enum N { X }',
    );
    await generate(project);
    await generate(
      project,
      't { id long pk ag, e E df [B], n N[] }, enum E native { A, B }, enum N { X = 1 }',
      '--allow-destructive',
    );
    expect((await apply()).code).toBe(0);
    for (const files of [scriptsIn(project), ['generated/sql/schema.sql']]) {
      const other = await newDatabase();
      for (const file of files) {
        const psql = ['-X', '-v', 'ON_ERROR_STOP=1', '-1', '-f', file, other.url];
        expect(await runProcess('psql', psql, { cwd: project.root })).toMatchObject({ code: 0, stderr: '' });
      }
      expect(await catalogOf(other)).toEqual(await catalogOf(database));
    }
  });
});

test('it says what is missing before it connects', async () => {
  const config = { migrations: 'migrations' };
  const one = { 'lazy-elephant.json': config, 'migrations/1.sql': '' };
  for (const [files, options, message] of [
    [{ 'lazy-elephant.json': {} }, [], 'No project here has migrations'],
    [{ 'a/lazy-elephant.json': config, 'b/lazy-elephant.json': config }, [], 'Several projects have migrations: a, b'],
    [{ 'lazy-elephant.json': config }, [], 'holds no migration'],
    [one, ['--to', '2'], 'no migration named 2.sql'],
    [one, [], 'DATABASE_URL'],
  ]) {
    expect(await workspace(files).cli(['apply', ...options])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  }
});

test('a file that was applied under another name does not run again', async () => {
  const { project, database, apply, column } = await setUp({ ...log, '2.sql': entry(2), '3.sql': '-- Nothing.' });
  await apply();
  project.write({ 'migrations/2.sql': null, 'migrations/4.sql': entry(2) });
  project.write({ 'migrations/3.sql': null, 'migrations/5.sql': '-- Nothing.' });
  const { code, stderr } = await apply();
  expect([code, stderr]).toEqual([2, expect.stringContaining('has had the text of 4.sql already, as 2.sql')]);
  await database.run(/`(UPDATE .*?)`/.exec(stderr)[1]);
  expect(await apply()).toMatchObject({ code: 0, stdout: 'applied 5.sql\n' });
  expect(await column(entries)).toEqual(['2']);
});

test("a renumbering does not follow another branch's newer column, which it would miss", async () => {
  const ours = new History();
  ours.generate('t { e E }, enum E { A, B }');
  const theirs = ours.branch();
  theirs.generate('t { e E }, enum E { B, A }', { allowDestructive: true, now: new Date('2026-06-01') });
  ours.generate('t { e E, f E? }, enum E { A, B }', { now: new Date('2026-06-02') });
  const { project, database, apply, column } = await setUp();
  project.write(Object.fromEntries(ours.files));
  await apply();
  await database.run('INSERT INTO t VALUES (1, 1)');
  project.write(Object.fromEntries(theirs.files));
  expect(await apply()).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/20260601\w+\.sql cannot follow 20260602\w+\.sql on this database: column f /),
  });
  expect(await column('SELECT t::text FROM t')).toEqual(['(1,1)']);
});
