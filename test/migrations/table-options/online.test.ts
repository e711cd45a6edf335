import { afterAll, beforeAll, expect, test } from 'vitest';
import { createBench } from '../history';
import { startOnline } from '../online/online-history';

let bench: Awaited<ReturnType<typeof createBench>>;
beforeAll(async () => {
  bench = await createBench();
});
afterAll(() => bench.close());

const template = (payment, user = '', more = '') => `user { id int pk, code int ${user} }
  payment partition [RANGE (day)] { id int, day int, ${payment} } ${more}`;
const rows = `CREATE TABLE rest PARTITION OF payment DEFAULT; INSERT INTO "user" VALUES (1, 1); INSERT INTO payment VALUES (1, 1, 1)`;

test.each([
  ['an index comes', template('a int?'), template('a int? ix', 'ix')],
  ['an index goes', template('a int? ix', 'ix'), template('a int?')],
  ['an index changes', template('a int? ix', 'ix'), template('a int? ix desc', 'ix desc')],
  ['keys come', template('a int?'), template('a int, pk (id, day), uq (a, day)', 'uq')],
  ['a key changes', template('a int, pk (id, day)'), template('a int, pk (a, day)', 'ix')],
  ['a foreign key and a check come', template('a int?'), template('a int fk user(id) ck [a > 0]')],
  ['a foreign key waits for its key', template('a int?'), template('a int? fk user(code)', 'uq')],
  ['a foreign key waits for a fill', template('a int?'), template('a int?, b int fill sql [a] fk user(id) ix')],
  [
    'a new table waits for a key',
    template('a int?'),
    template('a int?', 'uq', 'log partition [HASH (c)] { c int fk user(code) }'),
  ],
])('on a partitioned table, %s', async (_, before, after) => {
  const { plan, run, expectSchema, values } = await startOnline(bench, before, rows);
  const { scripts, sql, errors } = plan(after);
  expect(errors).toEqual([]);
  expect(sql).toMatch(/CONCURRENTLY|NOT VALID/);
  await run(...scripts);
  expect(await values('SELECT a FROM payment')).toEqual([[1]]);
  await bench.database.run('DROP TABLE rest');
  await expectSchema(after);
});

test('a table becomes partitioned or unlogged among online steps', async () => {
  const tables = (key, word, index) => `p ${key} { id int ${index} }
    a ${word} { id int pk, b int? fk b(id) ${index} } b ${word} { id int pk, a int? fk a(id) }`;
  const { plan, run, expectSchema } = await startOnline(bench, tables('', '', ''));
  const after = tables('partition [HASH (id)]', 'unlogged', 'ix');
  await run(...plan(after).scripts);
  await expectSchema(after);
});
