import { expect, test } from 'vitest';
import { allowed, useProjects } from './bench';

const start = useProjects();

const withFlags = (columns) => `enum R table { A, B }, t { ${columns}, n int, roles R flags }`;
const seed = "INSERT INTO t VALUES (1, 'x', 10), (2, 'y', 20); INSERT INTO t_roles VALUES (1, 0), (2, 0), (2, 1)";
const granted = [
  [10, 0],
  [20, 0],
  [20, 1],
];

test.for([
  ['another column', 'id int, code string pk', 't_code = code'],
  ['one more column', 'id int, code string, pk (id, code)', 't_id = id AND t_code = code'],
  ['one more, and a conversion', 'id long using [id + 1], code string, pk (id, code)', 't_id = id AND t_code = code'],
  ['a column that takes its name', 'old int was [id], id string pk was [code]', 't_id = id'],
  ['a new random column', 'id int, code string, key Guid pk ag', 't_key = key'],
  ['a new filled column', 'id int, code string, key int pk fill sql [3 - id]', 't_key = key'],
  ['a new generated column', 'id int, code string, key int pk generated [3 - id]', 't_key = key'],
  ['a new column, the former being dropped', 'code string, key long pk ag', 't_key = key', allowed],
])('flags stay with their owner when its key becomes %s', async ([, columns, join, request]) => {
  const { migrate, values } = await start(withFlags('id int pk, code string'), seed);
  await migrate(withFlags(columns), request);
  expect(await values(`SELECT n, r_id FROM t JOIN t_roles ON ${join} ORDER BY 1, 2`)).toEqual(granted);
});

test('a key may lose a column without the flag', async () => {
  const { migrate, values } = await start(withFlags('id int pk, code string'), seed);
  await migrate(withFlags('id int, code string, pk (id, code)'));
  await migrate(withFlags('id int, code string pk'));
  expect(await values('SELECT n, r_id FROM t JOIN t_roles ON t_code = code ORDER BY 1, 2')).toEqual(granted);
});

test('a former key that is converted too finds no owner, and says so', async () => {
  const { history, migrate } = await start(withFlags('id int pk, code string'), seed);
  const next = withFlags('id long using [3 - id], code string pk');
  expect(history.plan(next).warnings).toEqual([expect.stringContaining('in a later migration')]);
  await expect(migrate(next, allowed)).rejects.toThrow('contains null values');
});

test('junction rows take the `using` of a key that only stops being an enum', async () => {
  const template = (key) => `enum E { A = 1, B = 2 }, enum F table { X }, t { k ${key}, name string, y F flags }`;
  const { migrate, values } = await start(
    template('E pk'),
    "INSERT INTO t VALUES (1, 'a'), (2, 'b'); INSERT INTO t_y VALUES (1, 0)",
  );
  await migrate(template('int pk using [3 - k]'));
  expect(await values('SELECT name FROM t JOIN t_y ON t_k = k')).toEqual([['a']]);
});

test("a table that takes another's name does not get the flags that the other gives up", async () => {
  const { history, migrate, values } = await start(
    'enum Role table { Admin }, a { id int pk, roles Role flags }, b { id int pk }',
    'INSERT INTO a VALUES (1); INSERT INTO b VALUES (1); INSERT INTO a_roles SELECT 1, id FROM role',
  );
  const swapped = 'enum Role table { Admin }, b was [a] { id int pk }, a was [b] { id int pk, roles Role flags }';
  expect(history.plan(swapped).errors).toEqual([expect.stringContaining('a_roles')]);
  await migrate(swapped, { allowDestructive: true });
  expect(await values('TABLE a_roles')).toEqual([]);
});
