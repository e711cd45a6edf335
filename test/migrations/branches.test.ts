import { expect, test } from 'vitest';
import { allowed, useProjects } from './bench';
import { History } from './history';

const start = useProjects();

const parts = {
  a: 'a int',
  b: 'b string df [x]',
  e: 'e E',
  more: '',
  twin: 'c2 int',
  other: '',
  tables: 'r { id int }',
  moreTables: '',
  members: 'A, M, Z',
  numbers: 'One = 1',
};

/** The common template, with some of its parts replaced. */
function template(...edits) {
  const { a, b, e, twin, more, other, tables, moreTables, members, numbers } = Object.assign({}, parts, ...edits);
  return `t { id int pk\n${[a, b, e, twin, more, other].join('\n')}\nn N }\n${tables}\n${moreTables}
    enum E native { ${members} }, enum N { ${numbers} }`;
}

function branches(base, ...edits) {
  return edits.map((edit, index) => {
    const history = base.branch();
    const now = new Date(`2026-06-0${index + 1}`);
    return { history, ...history.generate(template(edit), { ...allowed, now }) };
  });
}

test.for([
  ['two columns of one table', { more: 'c int? ix' }, { other: 'd int df [1] uq' }],
  ['a rename and a new column', { a: 'z int was [a]' }, { more: 'c int?' }],
  ['a type and an index on it', { a: 'a long' }, { more: 'ix (a)' }],
  ['a wider type and a check on it', { a: 'a long' }, { more: 'ck [a > 0] name [positive]' }],
  ['a drop and a default', { a: '' }, { b: 'b string df [y]' }],
  ['two labels', { members: 'A, B, M, Z' }, { members: 'A, M, Y, Z' }, { members: 'A, B, M, Y, Z' }],
  ['two numbers', { numbers: 'One = 1, Two = 2' }, { numbers: 'Zero, One' }, { numbers: 'Zero, One, Two' }],
  ['a label and a default of another', { members: 'A, M, Last was [Z]' }, { e: 'e E df [A]' }],
  ['nullability and comment', { a: 'a int?' }, { a: '/// Doc\na int' }, { a: '/// Doc\na int?' }],
  [
    'the first use of a schema and an extension',
    { tables: 's.x { id Guid ag }' },
    { moreTables: 's.y { id Guid ag }' },
  ],
])('%s merge, and run in either order', async ([, ours, theirs, resolution]) => {
  const merged = template(ours, theirs, resolution);
  const { history, run, migrate } = await start(template());
  const [first, second] = branches(history, ours, theirs);
  expect(first.history.mergedWith(second.history).plan(merged)).toMatchObject({ changes: [], diagnostics: [] });
  await run(`BEGIN; ${first.sql} ${second.sql} ROLLBACK`);
  await run(second.sql + first.sql);
  history.write([...first.changes, ...second.changes]);
  expect((await migrate(merged)).changes).toEqual([]);
});

/** Starts a database that has had both branches' migrations, in name order. */
async function merged(ours, theirs) {
  const project = await start(template());
  for (const { sql, changes } of branches(project.history, ours, theirs)) {
    await project.run(sql);
    project.history.write(changes);
  }
  return project;
}

test('two labels for one place need no migration in the order that the warning gives', async () => {
  const { history, migrate } = await merged({ members: 'A, M, Z, One' }, { members: 'A, M, Z, Two' });
  expect(history.plan(template({ members: 'A, M, Z, Two, One' })).warnings).toEqual([
    expect.stringContaining('keep the order A, M, Z, One, Two'),
  ]);
  expect((await migrate(template({ members: 'A, M, Z, One, Two' }))).changes).toEqual([]);
});

test('an index on a column that the other branch renames only has its name to catch up on', async () => {
  const renamed = { a: 'z int was [a]' };
  const { migrate } = await merged({ more: 'ix (a)' }, renamed);
  expect((await migrate(template(renamed, { more: 'ix (z)' }))).scripts).toMatchObject([
    { path: expect.stringMatching(/_rename_t_z_idx\.sql$/), after: 'ALTER INDEX public.t_a_idx RENAME TO t_z_idx;\n' },
  ]);
});

test('with a name of its own, it has nothing to catch up on', async () => {
  const renamed = { a: 'z int was [a]' };
  const { migrate } = await merged({ more: 'ix (a) name [own]' }, renamed);
  expect((await migrate(template(renamed, { more: 'ix (z) name [own]' }))).changes).toEqual([]);
});

const clashes = [
  ['the same new column', { more: 'c int?' }, { other: 'c string?' }],
  ['the same new table', { moreTables: 'x { a int }' }, { moreTables: 'x { b int }' }],
  ['two types for a column', { a: 'a long' }, { a: 'a decimal' }],
  ['two defaults', { b: 'b string df [y]' }, { b: 'b string df [z]' }],
  ['two names for a column', { a: 'y int was [a]' }, { a: 'z int was [a]' }],
  ['a dropped column and an index on it', { a: '' }, { more: 'ix (a)' }],
  ['a dropped column and a change to it', { a: '' }, { a: 'a long' }],
  ['a dropped table and a new column in it', { tables: '' }, { tables: 'r { id int, x int? }' }],
  ['another type and a check on it', { a: 'a string' }, { more: 'ck [a > 0]' }],
  ['one name for two indexes', { more: 'ix (a) name [same]' }, { tables: 'r { id int ix name [same] }' }],
  ['one number for two members', { numbers: 'One = 1, Two' }, { numbers: 'One = 1, Deux' }],
  ['a removed label and a default of it', { members: 'A, M' }, { e: 'e E df [Z]' }],
  ['a renumbering and a new column that is filled', { numbers: 'One = 2' }, { more: 'm N fill [One]' }],
  ['two primary keys', { tables: 'r { id int pk }' }, { tables: 'r { id int, x int pk ag name [k] }' }],
];

const inBothOrders = clashes.flatMap(([name, ours, theirs]) => [
  [name, ours, theirs],
  [`${name}, reversed,`, theirs, ours],
]);
// The other way round these work, and only a review against the base can object.
const inOneOrder = [
  [
    'a default and a type change that would restore the old one',
    { b: 'b string df [y]' },
    { b: 'b string type [VARCHAR(9)] df [x]' },
  ],
  ['a swap and a drop of one of its names', { a: 'a int was [c2]', twin: 'c2 int was [a]' }, { a: '' }],
  ['a dropped column and a `fill` that reads it', { a: '' }, { more: 'c int fill sql [a * 2]' }],
  ['a renamed column and a `using` that reads it', { a: 'z int was [a]' }, { twin: 'c2 long using [a + c2]' }],
  [
    'a swap and a `fill` that reads one name',
    { a: 'a int was [c2]', twin: 'c2 int was [a]' },
    { more: 'c int fill sql [a]' },
  ],
  ['a renamed table and a new column in it', { tables: 'q was [r] { id int }' }, { tables: 'r { id int, x int? }' }],
];

test.for([...inBothOrders, ...inOneOrder])('%s clash, naming both files and the way out', ([, ours, theirs]) => {
  const base = new History();
  base.generate(template());
  const [first, second] = branches(base, ours, theirs);
  const merged = first.history.mergedWith(second.history);
  const { errors, changes } = merged.plan(template(theirs), allowed);
  expect(errors).toEqual([
    expect.stringContaining(`${second.scripts[0].path} clashes with ${first.scripts[0].path}, after which`),
  ]);
  expect(errors[0]).toMatch(/Delete the one that is not merged yet.*run `generate`/);
  expect(changes).toEqual([]);
  merged.files.delete(second.scripts[0].path);
  merged.generate(template(ours));
  expect(merged.files).toEqual(first.history.files);
});

test("a key does not get new values under another branch's foreign key", async () => {
  const { history, run } = await start('t { id int pk }', 'INSERT INTO t VALUES (1), (2)');
  const [ours, theirs] = [history.branch(), history.branch()];
  await run(ours.generate('t { id int pk }, r { t int fk t(id) }').sql);
  await run('INSERT INTO r VALUES (2)');
  const doubled = 't { id long pk using [id * 2] }';
  const { sql } = theirs.generate(doubled, { now: new Date('2026-06-01') });
  expect(ours.mergedWith(theirs).plan(`${doubled}, r { t long fk t(id) }`).errors).toEqual([
    expect.stringContaining('foreign key r_t_fkey of public.r needs the key t_pkey'),
  ]);
  await expect(run(sql)).rejects.toThrow('other objects depend on it');
});
