// Online migrations as an owner who is no superuser runs them, on tables with more than the templates know.
import { randomUUID } from 'node:crypto';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { runsOutsideTransaction } from '../../../src/migrations/no-transaction';
import { createDatabase } from '../../support/database';
import { isMissing } from '../../support/tools';
import { runProcess } from '../../support/workspace';
import { createBench } from '../history';
import { generate, migratingProject, scriptsIn } from '../project';
import { startOnline } from './online-history';

const bench = await createBench();
const { database } = bench;
const owner = `owner_${randomUUID().replaceAll('-', '')}`;
await database.run(`CREATE ROLE ${owner}`);
afterAll(() => bench.close());

const task = (columns) => `team { id int pk } task { id int pk, ${columns} }`;

async function start(columns, seed) {
  const project = await startOnline(bench, task(columns), `INSERT INTO team VALUES (1); ${seed}`);
  await database.run(`GRANT ALL ON SCHEMA public TO ${owner};
    ALTER TABLE team OWNER TO ${owner}, ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
    ALTER TABLE task OWNER TO ${owner}, ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
    SET ROLE ${owner}`);
  onTestFinished(() => database.run('RESET ROLE'));
  return project;
}

const forcedTables = 'SELECT count(*)::int FROM pg_class WHERE relforcerowsecurity';

test('row security hides no row from the validation of a foreign key, and stays forced', async () => {
  const { plan, run, values } = await start('a int', 'INSERT INTO task VALUES (1, 1), (2, 7)');
  const { scripts } = plan(task('a int fk team(id)'));
  expect(scripts[1]).toContain('-- Blocked if it forces row security: public.task, public.team.');
  await expect(run(...scripts)).rejects.toThrow('violates foreign key');
  expect(await values(forcedTables)).toEqual([[2]]);
  await database.run(`RESET ROLE; DELETE FROM task WHERE a = 7; SET ROLE ${owner}`);
  await run(scripts[1]);
  expect(await values(forcedTables)).toEqual([[2]]);
});

test.for([true, false])('a backfill fills every row and fires no trigger, with `online` %s', async (online) => {
  const { plan, run, values } = await start(
    'a int?',
    `INSERT INTO task VALUES (1, NULL), (2, 7);
    CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TRIGGER skip BEFORE UPDATE ON task FOR EACH ROW EXECUTE FUNCTION skip()`,
  );
  await run(...plan(task('a int fill sql [id]'), online).scripts);
  await database.run('RESET ROLE; UPDATE task SET a = 0');
  expect(await values('SELECT a FROM task ORDER BY id')).toEqual([[1], [7]]);
});

test('`apply` finishes a failed index build, with an extension that is off the search path', async () => {
  const target = await createDatabase();
  onTestFinished(() => target.close());
  await target.run('CREATE SCHEMA extensions; CREATE EXTENSION pg_trgm SCHEMA extensions');
  const note = (more) => `note { id int pk, code int, text string, ${more} }`;
  const project = migratingProject(note(''));
  const config = { migrations: 'migrations', online: true };
  await generate(project.write({ 'lazy-elephant.json': config }));
  await generate(project, note('uq (code), ix (text ops [gin_trgm_ops]) using [gin], ck [code > 0]'));
  const apply = (...options) => project.cli(['apply', '--connection', target.url, ...options]);
  await apply('--to', project.files('migrations')[0].split('/')[1]);
  await target.run("INSERT INTO note VALUES (1, 1, 'a'), (2, 1, 'b')");
  expect(await apply()).toMatchObject({ code: 2, output: expect.stringContaining('(code)=(1) is duplicated') });
  await target.run('UPDATE note SET code = id');
  const { code, output } = await apply();
  expect(code, output).toBe(0);
  const indexes =
    "SELECT indexrelid::regclass::text AS name FROM pg_index WHERE indrelid = 'note'::regclass AND indisvalid";
  const names = (await target.rows(indexes)).map(({ name }) => name);
  expect(names.sort()).toEqual(['note_code_key', 'note_pkey', 'note_text_idx']);
});

test.skipIf(isMissing('psql'))('the parts run under psql, where a failed one is run again from the top', async () => {
  const [before, after] = [task('a int?'), task('a int fill [1] uq fk team(id)')];
  const seed = 'INSERT INTO team VALUES (1), (2); INSERT INTO task VALUES (1, 1), (2, NULL)';
  const { plan, expectSchema } = await startOnline(bench, before, seed);
  const project = migratingProject(after, Object.fromEntries(plan(after).scripts.map((sql, n) => [`${n}.sql`, sql])));
  const psql = (path) => {
    const whole = runsOutsideTransaction(project.read(path)) ? [] : ['-1'];
    return runProcess('psql', ['-v', 'ON_ERROR_STOP=1', ...whole, '-f', path, database.url], { cwd: project.root });
  };
  expect((await psql(scriptsIn(project)[0])).stderr).toContain('could not create unique index');
  await database.run('UPDATE task SET a = id');
  for (const path of scriptsIn(project)) expect(await psql(path)).toMatchObject({ code: 0 });
  await expectSchema(after);
});
