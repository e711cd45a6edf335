import { expect, test } from 'vitest';
import { allowed, useProjects } from './bench';
import { History } from './history';

const start = useProjects();

test('a new label goes in its position without touching a table', async () => {
  const { migrate } = await start('t { e E }, enum E native { B, D }');
  const { sql, scripts } = await migrate('t { e E, other int? }, enum E native { A, B, C1, C2, D, F }');
  expect(scripts).toHaveLength(1);
  expect(sql).toBe(`ALTER TYPE public.e ADD VALUE 'a' BEFORE 'b';
ALTER TYPE public.e ADD VALUE 'c1' BEFORE 'd';
ALTER TYPE public.e ADD VALUE 'c2' BEFORE 'd';
ALTER TYPE public.e ADD VALUE 'f';
ALTER TABLE public.t ADD COLUMN other INT4;
`);
});

test.for([
  't { e E df [New], s string }',
  't { e E, s string, more E[] df [Old, New] }',
  't { e E, s string, more E fill [New] }',
  "t { e E ck [e <> 'new'], s string }",
  't { e E, s E }',
  't { e E, s string }, u { e E df [New] }',
])('a new label is committed before it is used: %s', async (template) => {
  const { migrate } = await start('t { e E, s string }, enum E native { Old }', "INSERT INTO t VALUES ('old', 'new')");
  const { scripts } = await migrate(`${template}, enum E native { Old, New }`);
  expect(scripts.map(({ after }) => after)).toEqual(["ALTER TYPE public.e ADD VALUE 'new';\n", expect.any(String)]);
  expect(scripts[0].path < scripts[1].path).toBe(true);
});

const users = "t { e E df [A] ck [e <> 'b'], es E[] df [B], ix (es) where [e = 'a'] }";

test('reordering recreates the type, with defaults, arrays, checks and indexes', async () => {
  const { migrate, values } = await start(`${users}, enum E native { A, B, C }`, "INSERT INTO t VALUES ('c', '{c,a}')");
  await migrate(`${users}, enum E native { C, B, A }`);
  expect(await values('SELECT e::text, es::text FROM t')).toEqual([['c', '{c,a}']]);
});

test.for(['native', '', 'table'])('a removed member of a `%s` enum fails on a row that holds it', async (kind) => {
  const { history, migrate, run, values } = await start(
    `t { e E }, enum E ${kind} { A, B }`,
    `INSERT INTO t VALUES (${kind === 'native' ? "'b'" : 1})`,
  );
  const without = `enum E ${kind} { A }`;
  expect(history.plan(`t { e E }, ${without}`).errors[0]).toContain('public.t.e can no longer hold B');
  await expect(run(history.plan(`t { e E }, ${without}`, allowed).sql)).rejects.toThrow('still holds a removed member');
  await migrate(`t { e E using [${kind === 'native' ? "'a'" : 0}] }, ${without}`, allowed);
  expect(await values('SELECT e::text FROM t')).toEqual([[kind === 'native' ? 'a' : '0']]);
});

test('`was` renames a label, and two labels swap under a default', async () => {
  const { migrate, values } = await start('t { e E df [A] }, enum E native { A, B }', "INSERT INTO t VALUES ('a')");
  expect((await migrate('t { e E df [A] }, enum E native { A, C was [B] }')).sql).toBe(
    "ALTER TYPE public.e RENAME VALUE 'b' TO 'c';\n",
  );
  await migrate('t { e E df [A] }, enum E native { C was [A], A was [C] }');
  expect(await values('INSERT INTO t DEFAULT VALUES RETURNING e, (SELECT e FROM t)')).toEqual([['a', 'c']]);
});

test('renumbering is refused, and when allowed every row keeps its member', async () => {
  const { history, migrate, values } = await start(
    't { e E uq df [A], es E[] }, enum E { A, B }',
    "INSERT INTO t VALUES (0, '{1,0,9}'), (1, '{}')",
  );
  const inserted = 't { e E uq df [A], es E[] }, enum E { New, A, B }';
  expect(history.plan(inserted).errors[0]).toMatch(
    /Renumbers A from 0 to 1, B from 1 to 2 in public.t.e.*`A = 0`, `B = 1`/,
  );
  await migrate(inserted, allowed);
  expect(await values('SELECT e, es FROM t ORDER BY e')).toEqual([
    [1, [2, 1, 9]],
    [2, []],
  ]);
});

test('a member that is added to an integer enum is remembered, so renumbering it later is noticed', async () => {
  const { history, migrate } = await start('t { e E }, enum E { A }');
  expect((await migrate('t { e E }, enum E { A, B }')).sql).toMatch(/^-- The enum public.e gains B = 1\..*\n$/);
  expect(history.plan('t { e E }, enum E { A, B = 5 }').errors).toEqual([expect.stringContaining('B from 1 to 5')]);
});

test('a column that moves to another enum keeps its member, not its number', async () => {
  const enums = 'enum E { A, B }, enum F { B, A }';
  const { history, migrate, values } = await start(`t { e E }, ${enums}`, 'INSERT INTO t VALUES (0)');
  expect(history.plan(`t { e F }, ${enums}`).errors).toHaveLength(1);
  await migrate(`t { e F }, ${enums}`, allowed);
  expect(await values('SELECT e FROM t')).toEqual([[1]]);
});

test('`using` applies between an integer and an enum that is stored as one', async () => {
  const { migrate, values } = await start('t { e int }, enum E { A, B }', 'INSERT INTO t VALUES (2)');
  await migrate('t { e E using [e - 1] }, enum E { A, B }');
  expect(await values('SELECT e FROM t')).toEqual([[1]]);
});

test("a lookup table's rows follow its members, and so does all that points at them", async () => {
  const tables = 't { id int pk, e E, plain int fk E(id), es E flags }';
  const { migrate, values } = await start(
    `${tables}, enum E table { A = 1, B = 2, Gone = 3 }`,
    'INSERT INTO t VALUES (1, 1, 2); INSERT INTO t_es VALUES (1, 1), (1, 3)',
  );
  await migrate(`${tables}, enum E table { A = 1 ['first'], Bee = 2 was [B], Gone = 3, C = 4 }`);
  expect(await values('SELECT name FROM e ORDER BY id')).toEqual([['first'], ['Bee'], ['Gone'], ['C']]);
  await migrate(`${tables}, enum E table { A = 2, Bee = 1, C = 4 }`, allowed);
  expect(await values('SELECT name FROM e ORDER BY id')).toEqual([['Bee'], ['A'], ['C']]);
  expect(await values('SELECT e, plain, e_id FROM t, t_es')).toEqual([[2, 1, 2]]);
});

test('an enum goes through every kind, and its rows keep their member', async () => {
  const template = (kind) => `t { e E df [B] }, /// Doc\nenum E ${kind} { A = 1, B = 5 }`.replace(', ///', '\n///');
  const { migrate, values } = await start(template(''), 'INSERT INTO t VALUES (5)');
  for (const kind of ['native', 'table', 'native', '', 'table', ': long']) {
    await migrate(template(kind), allowed);
    expect(await values('SELECT e::text FROM t')).toEqual([[kind === 'native' ? 'b' : '5']]);
  }
});

test('a table that becomes a lookup table is seeded only when that is allowed', async () => {
  const { history, migrate, values } = await start(
    'e { id int pk, name string, rank int }',
    "INSERT INTO e VALUES (1, 'x', 0)",
  );
  expect(history.plan('enum E table { A = 1, B = 2 }').errors.join()).toContain('overwrites the name');
  await migrate('enum E table { A = 1, B = 2 }', allowed);
  expect(await values('SELECT name FROM e ORDER BY id')).toEqual([['A'], ['B']]);
});

test('a native enum is renamed and moved in place', async () => {
  const { migrate } = await start('t { e E df [A] }, enum E native { A }');
  expect(
    (await migrate('t { e s.F df [A] }, enum s.F native was [E] { A }')).sql,
  ).toBe(`DO $$ BEGIN IF to_regnamespace('s') IS NULL THEN CREATE SCHEMA s; END IF; END $$;
ALTER TYPE public.e SET SCHEMA s;
ALTER TYPE s.e RENAME TO f;
`);
});

test('a `using` is said to replace the renumbering', async () => {
  const { history } = await start('t { e E }, enum E { A, B, C }');
  expect(history.plan('t { e E using [CASE e WHEN 1 THEN 0 ELSE e END] }, enum E { A, C }').errors).toContainEqual(
    expect.stringContaining('unless it also takes C from 2 to 1, those rows change their meaning'),
  );
});

test('numbers do not become text unasked', async () => {
  const { history, migrate, values } = await start('t { e E }, enum E { A, B }', 'INSERT INTO t VALUES (1)');
  expect(history.plan('t { e string }').errors).toEqual([expect.stringContaining("each member's number")]);
  await migrate("t { e string using [CASE e WHEN 0 THEN 'A' WHEN 1 THEN 'B' END] }");
  expect(await values('SELECT e FROM t')).toEqual([['B']]);
});

test('a label that was added by hand does not become NULL when the enum becomes numbers', async () => {
  const { history, run } = await start('t { e E? }, enum E native { A }', "ALTER TYPE e ADD VALUE 'by_hand'");
  await run("INSERT INTO t VALUES ('by_hand')");
  await expect(run(history.generate('t { e E? }, enum E { A }').sql)).rejects.toThrow('by_hand');
});

test("a lookup table's new and renamed rows are planned again when only the file with the labels is left", () => {
  const template = (labels, members, column) =>
    `enum Mood native { ${labels} }\nenum Role table { ${members} }\nt { id int pk, role Role${column} }`;
  const history = new History();
  history.generate(template('Sad', 'Reader', ''));
  const next = template('Sad, Glad', 'Guest was [Reader], Writer', ', mood Mood df [Glad]');
  const { changes, scripts } = history.plan(next);
  expect(scripts).toHaveLength(2);
  history.write(changes.slice(0, 2));
  const { sql } = history.generate(next);
  expect(sql).toContain("'Guest'");
  expect(sql).toContain("'Writer'");
});
