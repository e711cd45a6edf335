import { expect, test } from 'vitest';
import { allowed, useProjects } from '../bench';
import { History } from '../history';

const start = useProjects();

const chain = (word) => `enum Tag table { Red }
  a ${word} { id int pk ag, tags Tag flags }
  b ${word} { id int pk identity, z int fk z(id), parent int? fk b(id) }
  z ${word} { id int pk, a int fk a(id) }`;

test('a new unlogged table is as schema.sql makes it, with the sequences that it gains later', async () => {
  const { migrate } = await start(chain('unlogged'));
  await migrate(`${chain('unlogged').replace('z int', 'n int ag, z int')}`);
});

test('tables that point at each other change in an order that PostgreSQL accepts, and keep their rows', async () => {
  const { migrate, values } = await start(
    chain(''),
    'INSERT INTO a VALUES (1); INSERT INTO a_tags VALUES (1, 0); INSERT INTO z VALUES (2, 1); INSERT INTO b VALUES (3, 2, 3)',
  );
  const { sql, warnings } = await migrate(chain('unlogged'));
  expect(sql).toContain('-- REWRITE: Making public.a unlogged rewrites it. Blocked meanwhile: reads and writes of');
  expect(sql).not.toContain('CONSTRAINT');
  expect(warnings[0]).toContain('a crash empties it');
  expect((await migrate(chain(''))).warnings).toEqual([]);
  expect(await values('SELECT b.id FROM b JOIN z ON z.id = b.z JOIN a_tags ON a_id = z.a')).toEqual([[3]]);
});

test('a cycle is opened for the change', async () => {
  const cycle = (word) => `a ${word} { id int pk, b int? fk b(id) } b ${word} { id int pk, a int? fk a(id) }`;
  const { migrate } = await start(
    cycle(''),
    'INSERT INTO a VALUES (1); INSERT INTO b VALUES (2, 1); UPDATE a SET b = 2',
  );
  await migrate(cycle('unlogged'));
  await migrate(cycle(''));
});

test('keys and tables that come or go with the change are not in its way', async () => {
  const { migrate } = await start('a { id int pk } b { a int fk a(id) } c { a int fk a(id) } d unlogged { id int pk }');
  await migrate(
    'renamed unlogged was [a] { id int pk } b { a int fk d(id) } d { id int pk } e { d int fk d(id) }',
    allowed,
  );
});

test('a table that is unlogged already, as after an early import, only gets its record', async () => {
  const { migrate } = await start('a { id int pk }', 'ALTER TABLE a SET UNLOGGED');
  await migrate('a unlogged { id int pk }');
});

const base = 'a { id int pk, day DateOnly pk, n int } b { id int, day DateOnly }';
const partitioned = base.replace('a {', 'a partition [RANGE (day)] {');
const unlogged = base.replace('a {', 'a unlogged {');

function merges(...templates) {
  const history = new History();
  history.generate(base);
  return [templates, templates.toReversed()].map((order) => {
    const [first, second] = order.map((template, day) => {
      const branch = history.branch();
      branch.generate(template, { now: new Date(2027, 0, day + 1), ...allowed });
      return branch;
    });
    return first.mergedWith(second);
  });
}

test.each([
  ['unlogged and a column', unlogged, base.replace('n int', 'n long'), unlogged.replace('n int', 'n long')],
  ['a key and an index', partitioned, base.replace('n int', 'n int ix'), partitioned.replace('n int', 'n int ix')],
  ['unlogged twice', unlogged, unlogged, unlogged],
])('branches merge: %s', (_, left, right, both) => {
  for (const merged of merges(left, right)) expect(merged.plan(both)).toMatchObject({ errors: [], changes: [] });
});

test.each([
  ['unlogged and a foreign key to it', unlogged, base.replace(/}$/, ', fk (id, day) a(id, day) }'), /logged/],
  ['unlogged and a partition key', unlogged, partitioned, /cannot be (partitioned|unlogged)/],
  ['two partition keys', partitioned, partitioned.replace('(day)', '(id)'), /another partition key/],
  ['a partition key and a key that lacks it', partitioned, base.replace('n int', 'n int uq'), /lacks day/],
])('branches clash: %s', (_, left, right, cause) => {
  for (const merged of merges(left, right)) expect(merged.plan(base).errors.join()).toMatch(cause);
});

test('a record of version 1 cannot hold what needs version 2', () => {
  const history = new History();
  history.generate(unlogged);
  for (const [path, text] of history.files) history.files.set(path, text.replace('"version": 2', '"version": 1'));
  expect(history.plan(unlogged).errors.join()).toContain('`changes.0` does not belong in version 1');
});
