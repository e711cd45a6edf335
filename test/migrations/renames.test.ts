import { expect, test } from 'vitest';
import { allowed, useProjects } from './bench';

const start = useProjects();

test('a column takes its data, constraints, indexes and sequence along', async () => {
  const { migrate, values } = await start(
    't { id int pk, userNo int ag uq min [0], ix (userNo) where [user_no > 1] }, r { no int fk t(userNo) }',
    'INSERT INTO t VALUES (1, 7); INSERT INTO r VALUES (7)',
  );
  const { sql } = await migrate(
    't { id int pk, number int ag uq min [0] was [userNo], ix (number) where [number > 1] }, r { no int fk t(number) }',
  );
  expect(
    sql
      .trim()
      .split('\n')
      .filter((line) => !line.includes(' RENAME ')),
  ).toEqual([]);
  expect(await values('SELECT number FROM t')).toEqual([[7]]);
});

test('a table moves schema and takes its names along, also where they are taken', async () => {
  const { migrate, values } = await start(
    'a.t class [Old] { id int pk ag, x int ix }, b.t { id int pk ag, x int ix }',
    'INSERT INTO a.t (x) VALUES (1); INSERT INTO b.t (x) VALUES (2)',
  );
  const { sql } = await migrate('b.u was [a.t] { id int pk ag, x int ix }, b.t { id int pk ag, x int ix }');
  expect(sql).toContain('DROP SCHEMA a;');
  expect(await values('INSERT INTO b.u (x) VALUES (3) RETURNING id, (SELECT x FROM b.u)')).toEqual([[2, 1]]);
});

test('a rename works together with a type change, and `using` may use either name', async () => {
  const { migrate, values } = await start('t { a string, b string }', "INSERT INTO t VALUES ('1', '2')");
  await migrate('t { c int was [a] using [a::int + 10], d long was [b] using [d::int + 20] }');
  expect(await values('SELECT c, d::int FROM t')).toEqual([[11, 22]]);
});

test('two names swap once, although nothing else differs', async () => {
  const { migrate, values } = await start(
    't { a int, b int }, x { n int }, y { n int }',
    'INSERT INTO t VALUES (1, 2); INSERT INTO x VALUES (3); INSERT INTO y VALUES (4)',
  );
  const swapped = 't { a int was [b], b int was [a] }, x was [y] { n int }, y was [x] { n int }';
  await migrate(swapped);
  await migrate(`${swapped}, other {}`);
  expect(await values('SELECT a, b, x.n, y.n FROM t, x, y')).toEqual([[2, 1, 4, 3]]);
});

test('a `was` that is left in does nothing when the old name comes and goes again', async () => {
  const { migrate, values } = await start('t { a int }', 'INSERT INTO t VALUES (1)');
  await migrate('u was [t] { b int was [a] }');
  await migrate('u was [t] { b int was [a], a int fill [2] }, t { z int }');
  expect(await values('SELECT b, a FROM u')).toEqual([[1, 2]]);
  const { sql, warnings } = await migrate('u was [t] { b int was [a] }', allowed);
  expect(sql).not.toContain('RENAME');
  expect(warnings.join()).toContain('The `was` on b served an earlier migration');
  expect(await values('SELECT * FROM u')).toEqual([[1]]);
});

test('a `was` in the first migration is spent too', async () => {
  const { migrate, values } = await start('t { b int was [a] }', 'INSERT INTO t VALUES (1)');
  await migrate('t { b int was [a], a int fill [2] }');
  await migrate('t { b int was [a] }', allowed);
  expect(await values('SELECT * FROM t')).toEqual([[1]]);
});

test('the same rename can be made again after a migration without it', async () => {
  const { history, migrate, values } = await start('t { next int }', 'INSERT INTO t VALUES (1)');
  await migrate('t { price int was [next] }');
  await migrate('t { price int, next int fill sql [price * 2] }');
  expect(history.plan('t { price int was [next] }').errors).toEqual([expect.stringContaining('public.t.price and')]);
  await migrate('t { price int was [next] }', allowed);
  expect(await values('SELECT * FROM t')).toEqual([[2]]);
});

test('a rename and a new column of the old name go into one migration', async () => {
  const { migrate, values } = await start('t { a int uq }', 'INSERT INTO t VALUES (1)');
  await migrate('t { b int uq was [a], a int uq fill [5] }');
  expect(await values('SELECT b, a FROM t')).toEqual([[1, 5]]);
});

test('a junction table follows its owner, its key, its enum and its flags', async () => {
  const { migrate, values } = await start(
    'users { id int pk, roles Role flags }, enum Role table { Admin = 1 }',
    'INSERT INTO users VALUES (7); INSERT INTO users_roles VALUES (7, 1)',
  );
  await migrate(
    'people was [users] { no long pk was [id], ranks Rank flags was [roles] }, enum Rank table was [Role] { Admin = 1 }',
  );
  expect(await values('SELECT people_no::int, rank_id FROM people_ranks')).toEqual([[7, 1]]);
});

test('a junction table with a name of its own is known by its flags', async () => {
  const role = 'enum Role table { Admin = 1 }';
  const { migrate, values } = await start(
    `users { id int pk, roles Role flags table [grants] }, ${role}`,
    'INSERT INTO users VALUES (7); INSERT INTO grants VALUES (7, 1)',
  );
  await migrate(`users { id int pk, roles Role flags }, ${role}`);
  expect(await values('SELECT * FROM users_roles')).toEqual([[7, 1]]);
});

test.for([
  ['t { name string }', 't { title string }', 'Drops the column public.t.name', '`was [name]` on title'],
  ['t { a int, b int }', 'u { a int, b int }', 'Drops the table public.t', '`was [t]` on public.u'],
  ['s.t { a int }', 't { a int }', 'Drops the table s.t', '`was [s.t]` on public.t'],
  ['t { e E }, enum E { A, B }', 't { e F }, enum F { A, C was [B] }', 'can no longer hold B', '`was [e]` on public.f'],
  ['t { e E }, enum E { A, B }', 't { e E }, enum E { A, C }', 'can no longer hold B', '`was [B]` after C'],
])('a rename is never guessed, but suggested: %s', async ([before, after, loss, suggestion]) => {
  const { history } = await start(before);
  const { errors, changes } = history.plan(after);
  expect(errors).toEqual([expect.stringContaining(loss)]);
  expect(errors[0]).toContain(suggestion);
  expect(errors[0]).toContain('generate --allow-destructive');
  expect(changes).toEqual([]);
});

test('two claims on one name, and a foreign key to a name that goes, are errors', async () => {
  const { history } = await start('t { a int pk }');
  expect(history.plan('t { b int was [a], c int was [a] }').errors).toEqual([
    expect.stringContaining('`a` is already renamed at schema.elephant:1:'),
  ]);
  expect(history.plan('u was [t] { a int pk }, r { a int fk t(a) }').errors).toEqual([
    expect.stringContaining('points at public.t, which the next migration drops or renames'),
  ]);
});

test('a `using` with a rename but no change of type is said not to run', async () => {
  const { migrate } = await start('t { price int }');
  const { warnings } = await migrate('t { cents int was [price] using [price * 100] }');
  expect(warnings).toEqual([expect.stringContaining('its `using` does not run')]);
  await migrate('t { cents long using [cents * 100] }');
  expect((await migrate('t { total long was [cents] using [cents * 100] }')).warnings).toEqual([]);
});

test('a `was` that is given its schema is still spent', async () => {
  const { history, migrate } = await start('x { n int }, y { n int }');
  await migrate('x was [y] { n int }, y was [x] { n int }');
  expect(history.plan('x was [public.y] { n int }, y was [public.x] { n int }').changes).toEqual([]);
});

test('a table that is dropped although a spent `was` names it says how to rename again', async () => {
  const { history, migrate, values } = await start('next { n int }');
  await migrate('live was [next] { n int }');
  await migrate('live was [next] { n int }, next { n int }');
  await values('INSERT INTO next VALUES (2)');
  expect(history.plan('live was [next] { n int }').errors).toEqual([
    expect.stringMatching(/Drops the table public.next.*`was` on public.live served an earlier migration/),
  ]);
  await migrate('between was [next] { n int }', allowed);
  await migrate('live was [between] { n int }');
  expect(await values('SELECT n FROM live')).toEqual([[2]]);
});

test('a swap is undone by way of a third name', async () => {
  const { migrate, values } = await start('t { a int, b int }', 'INSERT INTO t VALUES (1, 2)');
  await migrate('t { a int was [b], b int was [a] }');
  await migrate('t { a int was [b], c int was [a] }');
  await migrate('t { a int, b int was [c] }');
  expect(await values('SELECT a, b FROM t')).toEqual([[1, 2]]);
});

test("an integer enum's `was` leaves alone a table of the same name when the enum gets a table", async () => {
  const table = 'a class [Row] { name int }';
  const { migrate, values } = await start(`enum A { Red = 1 }, ${table}`, 'INSERT INTO a VALUES (7)');
  await migrate(`enum B table was [A] { Red = 1 }, ${table}`);
  expect(await values('SELECT a.name, b.name FROM a, b')).toEqual([[7, 'Red']]);
});
