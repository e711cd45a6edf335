// The verify command, and the replay as the other commands show it.
import { expect, test } from 'vitest';
import { marked, ownedDatabase } from '../apply/harness';
import { lacksPgBouncer, startPgBouncer } from '../apply/pgbouncer';
import { migrated } from './live';
import { generated, shop } from './project';

const queries = `-- name: Notes :many
SELECT note FROM task WHERE id = @id;

-- name: Rename :exec
UPDATE customer SET name = @name;

-- name: Sorted :many
-- @sort Title: title
-- @sort Note: note
SELECT id FROM task ORDER BY @sort;
`;

async function deployed() {
  const project = await generated(shop, { queries: 'queries' }, { 'queries/shop.sql': queries });
  const database = await migrated(project.files);
  const verify = (...options) => project.folder.cli(['verify', ...options], { DATABASE_URL: database.url });
  return { project, database, verify };
}

test('a column that was dropped by hand is found with its queries, by a role that can read no row', async () => {
  const { database, verify } = await deployed();
  const role = `${database.name}_r`;
  await database.admin.run(`CREATE ROLE ${role} LOGIN; ALTER ROLE ${role} SET default_transaction_read_only = on`);
  const asReader = (...options) => verify('--connection', database.url.replace(database.name, role), ...options);
  const refused = await asReader();
  expect(refused.code).toBe(2);
  await database.run(/`(GRANT .*)`/.exec(refused.stderr)[1]);
  expect(await asReader()).toMatchObject({
    code: 0,
    stdout: 'The database matches the 1 migration that it has had. The server accepts 3 of 3 queries.\n',
    stderr: '',
  });

  await database.run('ALTER TABLE task DROP note');
  const { code, stdout, stderr } = await asReader();
  expect(code).toBe(1);
  expect(stdout).toContain('missing column public.task.note\n  migrations: text\n');
  expect(stdout).toContain('\nALTER TABLE public.task ADD COLUMN note text;\n');
  expect(stderr).toContain('queries/shop.sql:1:10: error: This server refuses Notes: column "note" does not exist.');
  expect(stderr).toContain('This server refuses Sorted in the order `Note`');
  const report = JSON.parse((await asReader('--format', 'json')).stdout);
  expect(report).toMatchObject({
    different: true,
    differences: [{ state: 'missing', object: 'column public.task.note', kind: 'column', expected: 'text' }],
    queries: [
      { name: 'Notes', state: 'refused' },
      { name: 'Sorted', order: 'Note' },
    ],
  });
  await database.run(report.sql);
  expect((await verify()).code).toBe(0);
});

test('a pending migration, and a query that waits for it, are no difference', async () => {
  const { project, database, verify } = await deployed();
  project.folder.write({ 'queries/due.sql': '-- name: Due :many\nSELECT due FROM task;' });
  await project.generate(shop.replace('ix(title)', 'ix(title)\n  due DateOnly null'));
  const waiting = await verify();
  expect(waiting.code, waiting.output).toBe(0);
  expect(waiting.stdout).toContain(`pending ${project.files[1].name}`);
  expect(waiting.stderr).toContain('queries/due.sql:1:10: notice: Due waits for a pending migration');
  await database.run('ALTER TABLE customer RENAME name TO title');
  const { queries: verdicts, sql } = JSON.parse((await verify('--format=json')).stdout);
  expect(verdicts.map(({ name, state }) => `${name} ${state}`)).toEqual(['Due waiting', 'Rename refused']);
  expect(sql).toContain(
    '-- If it was renamed, run this instead: ALTER TABLE public.customer RENAME COLUMN title TO name;',
  );
});

test('a query that only a newer PostgreSQL takes is refused by an older one', async () => {
  const { project, database, verify } = await deployed();
  project.folder.write({ 'queries/new.sql': '-- name: NewId :one\nSELECT uuidv7();' });
  const [isNew] = await database.column("SELECT to_regprocedure('uuidv7()') IS NOT NULL");
  const { code, stderr } = await verify();
  expect([code, stderr.includes('refuses NewId: function uuidv7() does not exist')]).toEqual(
    isNew ? [0, false] : [1, true],
  );
});

test('changed, unknown and half-applied files are named', async () => {
  const project = await generated();
  const changed = project.add('CREATE VIEW one AS SELECT 1;');
  const renamed = project.add('CREATE VIEW two AS SELECT 2;');
  project.add(marked('CREATE TABLE half ();', 'SELECT 1 / 0;', 'CREATE TABLE never ();'));
  const database = await ownedDatabase();
  const verify = (...options) => project.folder.cli(['verify', '--connection', database.url, ...options]);
  const empty = await verify('--format', 'json');
  expect([empty.code, JSON.parse(empty.stdout).diagnostics[0].message]).toEqual([
    2,
    expect.stringContaining('no migration'),
  ]);
  const hotfix = { name: '0_hotfix.sql', path: '', text: 'CREATE VIEW hot AS SELECT 3;' };
  expect(await database.apply([hotfix, ...project.files])).toContain('division by zero');
  project.folder.write({
    [changed]: 'CREATE VIEW one AS SELECT 1; -- Edited.',
    [renamed.replace('by_hand', 'two')]: project.folder.read(renamed),
    [renamed]: null,
  });
  const { code, stdout } = await verify('--format', 'json');
  const names = project.files.map(({ name }) => name);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    migrations: {
      applied: names.slice(0, 3),
      partlyApplied: [names[3]],
      changed: [names[1]],
      unknown: ['0_hotfix.sql'],
      pending: [],
    },
    differences: [],
    others: ['view public.hot'],
  });
});

test.skipIf(lacksPgBouncer)('it works through PgBouncer, and leaves nothing on the backend', async () => {
  const { database, verify } = await deployed();
  const pooled = await startPgBouncer(database);
  await database.run('ALTER TABLE task DROP note');
  const { code, stdout } = await verify('--connection', pooled);
  expect([code, stdout]).toEqual([
    1,
    expect.stringContaining('1 difference from the 1 migration that it has had. The server accepts 1 of 3'),
  ]);
  const { rows } = await (await database.session('', pooled)).query(
    "SELECT current_setting('search_path') AS path, (SELECT count(*) FROM pg_prepared_statements) AS prepared",
  );
  expect(rows).toEqual([{ path: '"$user", public', prepared: '0' }]);
});

test('a migration that a view stops passes neither the hook nor a cached check until it is edited', async () => {
  const project = await generated();
  const view = 'CREATE VIEW scores AS SELECT points FROM task;';
  project.add(view);
  const { folder } = project;
  folder.commitAll().write({ 'schema.elephant': shop.replace('points int', 'points long') });
  folder.git('add', '-A');
  const stopped = await folder.cli(['hook', '--stage', '--by-hand']);
  expect([stopped.code, project.files.length]).toEqual([2, 2]);
  expect(stopped.stderr).toContain('The next migration would fail');
  expect(await folder.cli(['generate'])).toMatchObject({ code: 0, stderr: expect.stringContaining('it would fail') });
  for (const command of ['generate', 'check']) expect((await folder.cli([command])).code).toBe(2);
  project.editLast((sql) => `DROP VIEW scores;\n${sql}${view}\n`);
  expect((await folder.cli(['hook', '--stage', '--by-hand'])).code).toBe(0);
  expect(folder.git('diff', '--cached')).toContain('+DROP VIEW scores;');
});
