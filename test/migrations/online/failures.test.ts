import { afterAll, expect, test } from 'vitest';
import { splitStatements } from '../../../src/migrations/statements';
import { catalogOf } from '../../support/catalog';
import { createBench } from '../history';
import { startOnline } from './online-history';

const bench = await createBench();
const { database } = bench;
afterAll(() => bench.close());

const team = 'team { id int pk } ';
const task = (columns) => `${team}task { id int pk, ${columns} }`;
const rows = (values) => `INSERT INTO team VALUES (1), (2); INSERT INTO task VALUES ${values};`;

/** Runs the files statement by statement, and calls `between` wherever another session could get in. */
async function runSlowly(scripts, between) {
  for (const script of scripts) {
    const statements = script.includes('no transaction') ? splitStatements(script).map(({ sql }) => sql) : [script];
    let isOpen = false;
    for (const statement of statements) {
      await database.run(statement);
      isOpen = statement === 'BEGIN' || (isOpen && statement !== 'COMMIT');
      if (!isOpen) await between();
    }
  }
}

test.for([
  ['a int? uq', '1', /could not create unique index/],
  ['a int', 'NULL', /is violated by some row/],
  ['a int? ck [a < 5]', '7', /is violated by some row/],
  ['a int? fk team(id)', '7', /violates foreign key/],
])(
  'when `%s` fails, nothing is dropped, and the same file finishes once the rows are mended',
  async ([a, bad, message]) => {
    const { plan, run, values, expectSchema } = await startOnline(
      bench,
      task('a int?, note string'),
      rows(`(1, 1, 'x'), (2, ${bad}, 'y')`),
    );
    const { scripts } = plan(task(a));
    await run(...scripts.slice(0, -1));
    await expect(run(scripts.at(-1))).rejects.toThrow(message);
    expect(await values('SELECT note FROM task ORDER BY id')).toEqual([['x'], ['y']]);
    await database.run('UPDATE task SET a = 2 WHERE id = 2');
    await run(scripts.at(-1));
    await expectSchema(task(a));
  },
);

test.for([
  ['a int uq', 'a int uq nulls [not distinct]', '(9, 1)'],
  ['a int, ix (a) unique', 'a int, ix (a desc) unique', '(9, 1)'],
  ['a int uq', 'a int, ix (a) unique', '(9, 1)'],
  ['a int, ix ([a + 0]) unique', 'a long, ix ([a + 0]) unique, ix (a)', '(9, 1)'],
  ['a int fk team(id)', 'a int fk team(id) ondelete [cascade]', '(9, 7)'],
  ['a int ck [a < 5]', 'a long ck [a < 5]', '(9, 7)'],
])('from `%s` to `%s`, the rule holds at every moment', async ([before, after, bad]) => {
  const { plan, expectSchema } = await startOnline(bench, task(before), rows('(1, 1)'));
  await runSlowly(plan(task(after)).scripts, () =>
    expect(database.run(`INSERT INTO task VALUES ${bad}`)).rejects.toThrow(/violates/),
  );
  await expectSchema(task(after));
});

test('rows that are written during a backfill are filled too, and no update is refused', async () => {
  const { plan, values } = await startOnline(bench, task('a int'), rows('(1, 1)'));
  let id = 1;
  await runSlowly(plan(task('a int, b int fill sql [a * 2]')).scripts, async () => {
    await database.run('UPDATE task SET a = a WHERE id = 1');
    await database.run(`INSERT INTO task VALUES (${++id}, ${id})`).catch(({ code }) => expect(code).toMatch(/^235/));
  });
  expect(await values('SELECT count(*) > 2, bool_and(b = a * 2) FROM task')).toEqual([[true, true]]);
});

test.for([
  ['a int', 'b int fill sql [a] ix'],
  ['a int', 'b int? fill sql [(SELECT max(t.a) FROM task t)] ix'],
  ['a int, b int?', 'b long? using [a] ix'],
  ['a double', 'a int uq'],
  ['a int', 'a int generated [id + 1] ix'],
  ['a int, b int?', 'a int? was [b] ix'],
])('from `%s` to `%s` stays one transaction, and says so', async ([before, after]) => {
  const { plan, run } = await startOnline(bench, task(before), rows('(1, 1)'));
  const { scripts, sql, warnings } = plan(task(after));
  expect(warnings.join()).toContain('one transaction in spite of `online`');
  expect(scripts).toHaveLength(1);
  expect(sql).toContain('Blocked meanwhile: reads and writes of public.task');
  await run(sql);
});

test('an index of the same name that the templates do not know is neither taken over nor dropped', async () => {
  const { plan, run } = await startOnline(bench, task('a int'), 'CREATE UNIQUE INDEX task_a_idx ON task (id, a)');
  await expect(run(...plan(task('a int ix')).scripts)).rejects.toThrow('"task_a_idx" already exists');
  expect((await catalogOf(database))['index public.task.task_a_idx']).toContain('UNIQUE');
});

test.for(['a int ix', 'a int, b int? fk team(id)'])('a partitioned table stops `%s` before any change', async (a) => {
  const partitioned = 'DROP TABLE task; CREATE TABLE task (id int PRIMARY KEY, a int NOT NULL) PARTITION BY HASH (id)';
  const { plan, run } = await startOnline(bench, task('a int'), partitioned);
  const catalog = await catalogOf(database);
  const refusal = {
    message: expect.stringContaining('task is partitioned'),
    hint: expect.stringContaining('`online`'),
  };
  await expect(run(...plan(task(a)).scripts)).rejects.toMatchObject(refusal);
  expect(await catalogOf(database)).toEqual(catalog);
});

test('the NOT NULL constraints of PostgreSQL 18 get their usual names', async () => {
  const { plan, run, values } = await startOnline(bench, task('a int?'), rows('(1, 1)'));
  await run(...plan(task('a int')).scripts);
  const [[version]] = await values('SHOW server_version_num');
  const names = await values("SELECT conname FROM pg_constraint WHERE conrelid = 'task'::regclass ORDER BY 1");
  expect(names.flat()).toEqual([...(version < 180000 ? [] : ['task_a_not_null', 'task_id_not_null']), 'task_pkey']);
});
