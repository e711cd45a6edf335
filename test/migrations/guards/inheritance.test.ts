import { expect, test } from 'vitest';
import { useOwnedProjects } from './owner';

const start = useOwnedProjects();

const both = (event, refund = event) => `event { id int, ${event} }, refund { id int, ${refund}, amount int? }`;
const inherit = `DROP TABLE refund; CREATE TABLE refund (amount int) INHERITS (event);
  INSERT INTO event VALUES (1, 10); INSERT INTO refund VALUES (2, 20)`;
const partition = `DROP TABLE t; CREATE TABLE t (id int NOT NULL, a int NOT NULL DEFAULT 1) PARTITION BY LIST (id);
  CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1); CREATE TABLE t2 PARTITION OF t DEFAULT; INSERT INTO t VALUES (1, 10);`;

test('a column that only the parent drops stays in the child', async () => {
  const { migrate, rows } = await start(both('a int?'), inherit);
  await migrate(both('b int?', 'a int?, b int?'));
  expect(await rows('SELECT a FROM refund')).toEqual([[20]]);
  expect(await rows('SELECT id FROM event ORDER BY 1')).toEqual([[1], [2]]);
});

test('a child outlives its parent', async () => {
  const { migrate, rows } = await start(both('a int?'), inherit);
  await migrate('refund { id int, a int?, amount int? }');
  expect(await rows('SELECT a FROM refund')).toEqual([[20]]);
});

test.for([
  ['b int? was [a]', 'b', [10, 20]],
  ['a long? using [a * 2]', 'a::int', [20, 40]],
  ['a int?, b int fill sql [a + 1]', 'b', [11, 21]],
  ['b int fill sql [a]', 'b', [10, 20]],
  ['a int df [3], ck [a > 0] name [positive]', 'a', [10, 20]],
])('parent and child both change to %s', async ([next, read, expected]) => {
  const { migrate, rows } = await start(both('a int?'), inherit);
  await migrate(both(next));
  expect((await rows(`SELECT ${read} FROM event ORDER BY id`)).flat()).toEqual(expected);
});

test.for(['b int? was [a]', 'a long?', 'a int', 'a int? min [0]'])(
  'the parent alone cannot change to %s',
  async (next) => {
    const { refuse } = await start(both('a int?'), inherit);
    await refuse(both(next, 'a int?'), 'refund inherits from event, so their templates must change alike');
  },
);

test('the child keeps the default and NOT NULL that the parent gives up', async () => {
  const { migrate, catalog } = await start(both('a int df [1]'), inherit);
  await migrate(both('a int? df [2]', 'a int df [1]'));
  expect(await catalog()).toMatchObject({ 'column public.refund.a': 'integer NOT NULL DEFAULT 1' });
});

test('a column that the parent alone has gained does not hide the child', async () => {
  const { migrate, rows } = await start(both('a int?'), inherit);
  await migrate(both('a int?, b int?', 'a int?'));
  await migrate(both('b int?', 'a int?'));
  expect(await rows('SELECT a FROM refund')).toEqual([[20]]);
});

test('partitions follow their table', async () => {
  const { migrate, rows } = await start('t { id int, a int df [1] }', partition);
  await migrate('t { id int, b long was [a] df [1], c int fill sql [b], ix (b) }');
  await migrate('t { id int, c long }');
  expect(await rows('SELECT * FROM t1')).toEqual([[1, '10']]);
});

test("a partition's replica identity is not lost to a change of type", async () => {
  const { refuse } = await start(
    't { id int, a int df [1], uq (id, a) }',
    `${partition} ALTER TABLE t ADD UNIQUE (id, a); ALTER TABLE t1 REPLICA IDENTITY USING INDEX t1_id_a_key`,
  );
  await refuse('t { id int, a long df [1], uq (id, a) }', 'index t1_id_a_key');
  await refuse('t { id int, a long df [1] using [a + 1], uq (id, a) }', 'index t1_id_a_key');
});

test("a partition's replica identity is not lost where no template knows the index", async () => {
  const { refuse, run, migrate } = await start(
    't { id int, a int df [1] }',
    `${partition} ALTER TABLE t ADD UNIQUE (id, a); ALTER TABLE t1 REPLICA IDENTITY USING INDEX t1_id_a_key`,
  );
  await refuse('t { id int, a long df [1] }', 'index t1_id_a_key');
  await run('ALTER TABLE t1 REPLICA IDENTITY FULL');
  await migrate('t { id int, a long df [1] }');
});

test.for([
  ['ALTER TABLE t1 ADD CONSTRAINT k CHECK (a = 1)', 'meaning of constraint k', 'ALTER TABLE t1 DROP CONSTRAINT k'],
  ['CREATE UNIQUE INDEX k ON t1 (id) WHERE a = 2', 'meaning of index k', 'DROP INDEX k'],
  ['ALTER TABLE t1 ALTER a SET DEFAULT 2', 't1 has a default of its own for a', 'ALTER TABLE t1 ALTER a DROP DEFAULT'],
])('a renumbering does not change the meaning of %s', async ([setup, message, remedy]) => {
  const template = (members) => `enum E { ${members} } t { id int, a E df [A] }`;
  const { refuse, run, migrate, rows } = await start(
    template('A = 1, B = 2'),
    `${partition} UPDATE t SET a = 1; ${setup}`,
  );
  await refuse(template('A = 2, B = 1'), message);
  await run(remedy);
  await migrate(template('A = 2, B = 1'));
  expect(await rows('SELECT a FROM t1')).toEqual([[2]]);
});

test("a wider enum keeps a partition's own default", async () => {
  const { migrate, rows } = await start(
    'enum E { A = 1, B = 2 } t { id int, a E df [A] }',
    `${partition} ALTER TABLE t1 ALTER a SET DEFAULT 2`,
  );
  await migrate('enum E : long { A = 1, B = 2 } t { id int, a E df [A] }');
  expect(await rows('INSERT INTO t1 (id) VALUES (1) RETURNING a::int')).toEqual([[2]]);
});

test("a partition's CLUSTER ON an expression is not lost to a change of type", async () => {
  const { refuse } = await start(
    't { id int, a int df [1] }',
    `${partition} CREATE INDEX ON t ((a + 1)); ALTER TABLE t1 CLUSTER ON t1_expr_idx`,
  );
  await refuse('t { id int, a long df [1] }', 'index t1_expr_idx');
});

test('a partition with a template does not go with its table', async () => {
  const t1 = 't1 { id int, a int df [1] }';
  const { refuse } = await start(`t { id int, a int df [1] }, ${t1}`, `DROP TABLE t1; ${partition}`);
  await refuse(t1, 't1 is a partition of t');
});

test('a partition keeps a default of its own, and follows the one that it shared', async () => {
  const { migrate, catalog } = await start(
    't { id int, a int df [1] }',
    `${partition} ALTER TABLE t1 ALTER a SET DEFAULT 7`,
  );
  await migrate('t { id int, a int df [2] }');
  await migrate('t { id int, a long df [2] }');
  expect(await catalog()).toMatchObject({
    'column public.t1.a': 'bigint NOT NULL DEFAULT 7',
    'column public.t2.a': 'bigint NOT NULL DEFAULT 2',
  });
});

test('a conversion reads the right column of a partition that has it in another position', async () => {
  const { migrate, refuse, rows } = await start(
    't { a int?, b int?, id int? }',
    `DROP TABLE t; CREATE TABLE t (gone int, a int, b int, id int) PARTITION BY LIST (id); ALTER TABLE t DROP gone;
     CREATE TABLE t1 PARTITION OF t DEFAULT; INSERT INTO t VALUES (5, NULL), (NULL, 6)`,
  );
  await refuse('t { a bool? using [a IS NULL], b int?, id int? }', 'The column a has another position in t1');
  await migrate('t { a int[]?, b bool? using [num_nulls(b) = 1], id int? }');
  expect(await rows('SELECT a, b FROM t ORDER BY a')).toEqual([
    [[5], true],
    [null, false],
  ]);
});
