import { afterAll, expect, test } from 'vitest';
import { createBench } from '../history';
import { runObserved } from './observed-locks';
import { startOnline } from './online-history';

const bench = await createBench();
afterAll(() => bench.close());

const team = 'team { id int pk } ';
const rows = "INSERT INTO team VALUES (1); INSERT INTO task VALUES (1, '1');";
const task = (columns) => `${team}task { id int pk, ${columns} }`;

test.for([
  ['a int', 'a int ix', ['writes to public.task']],
  ['a int', 'a int, ref int? ix', ['reads and writes of public.task']],
  ['a int', 'a int fk team(id)', ['writes to public.task, public.team']],
  ['a int', 'a int, b int? fk team(id)', ['reads and writes of public.task; writes to public.team']],
  ['a int fk team(id)', 'a int fk team(id) ondelete [cascade]', ['reads and writes of public.task, public.team']],
  ['a int', 'a int, b int? fill sql [a]', ['reads and writes of public.task']],
  ['a int?', 'a int fill [1]', ['only writes to those rows', 'reads and writes of public.task']],
])('from `%s` to `%s` in one transaction', async ([before, after, blocked]) => {
  const { plan, run } = await startOnline(bench, task(before), rows);
  const { sql } = plan(task(after), false);
  expect([...sql.matchAll(/Blocked meanwhile: (.*?)\.(?: |$)/gm)].map(([, text]) => text)).toEqual(blocked);
  await run(sql);
});

test('a lock follows its table through a rename, and a rewrite keeps its mark online', async () => {
  const { plan, run } = await startOnline(bench, task('a int'), rows);
  const { sql, scripts } = plan('crew was [team] { id int pk } task { id int pk, a long ix }');
  expect(sql).toMatch(/^-- REWRITE: .* Blocked meanwhile: reads and writes of public\.crew, public\.task\./m);
  await run(...scripts);
});

test('a check of values that holds no lock says what its guard may block', async () => {
  const { plan } = await startOnline(bench, task('a string'), rows);
  expect(plan(task('a int'), false).sql).toMatch(/^-- Blocked if it forces row security: public\.task\.\nDO /m);
});

const mark = (kind, blocked) => `-- ${kind}: It is slow. Blocked meanwhile: ${blocked}.\n`;

test.for([
  ['CREATE INDEX ON task (a);', 'scans public.task with no mark'],
  ['ALTER TABLE task ALTER a TYPE int8;', 'rewrites public.task with no mark'],
  [`${mark('LOCK', 'writes to public.task')}ALTER TABLE task ADD CHECK (a > 0);`, 'blocks "reads and writes of'],
  [`${mark('LOCK', 'reads and writes of public.task')}ALTER TABLE task ADD b int;`, 'scans nothing'],
  [`${mark('REWRITE', 'writes to public.task')}CREATE INDEX ON task (a);`, 'rewrites nothing'],
])('the comparison notices the wrong marks of %s', async ([sql, trouble]) => {
  await startOnline(bench, task('a int'), rows);
  expect((await runObserved(bench.database.client, sql)).join()).toContain(trouble);
});
