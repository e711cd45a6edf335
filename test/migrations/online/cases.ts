// Edits that `online` plans without a long lock. `files` is how many it writes for each.

const team = (more = '') => `team { id int pk, code int ${more} }\n`;
const teams = 'INSERT INTO team VALUES (1, 1), (2, 2);';
const task = (columns) => `task { id int pk, ${columns} }`;
const tasks = 'INSERT INTO task VALUES (1, 1), (2, 2);';
const edit = (name, files, before, after, seed = tasks) => ({
  name,
  files,
  before: task(before),
  after: task(after),
  seed,
});
const linked = (name, files, [oldTeam, before], [newTeam, after]) => ({
  name,
  files,
  before: team(oldTeam) + task(before),
  after: team(newTeam) + task(after),
  seed: teams + tasks,
});

export const onlineCases = [
  edit('a new index', 1, 'a int', 'a int ix'),
  edit('a dropped index', 1, 'a int ix', 'a int'),
  edit('another index of the same name', 2, 'a int, ix (a) name [by_a]', 'a int, ix (a desc) name [by_a]'),
  edit('an index that becomes unique', 2, 'a int, ix (a)', 'a int, ix (a) unique'),
  edit('a partial index on an expression', 1, 'a int', 'a int, ix ([a + 1]) unique where [a > 0] include (id)'),
  edit('a new column with an index', 2, 'a int', 'a int, ref int? ix'),
  edit('a unique key', 1, 'a int?', 'a int? uq nulls [not distinct]'),
  edit('a unique key that becomes deferred', 1, 'a int uq', 'a int uq deferred'),
  edit('a unique index that becomes a key', 2, 'a int, ix (a) unique name [one]', 'a int, uq (a) name [one]'),
  edit('a check', 2, 'a int', 'a int ck [a > 0]'),
  edit('a changed check', 2, 'a int ck [a > 0]', 'a int ck [a < 9]'),
  edit('NOT NULL', 2, 'a int?', 'a int'),
  edit(
    'a check around a wider type',
    2,
    "a string type [varchar(5)] ck [a <> '']",
    "a string type [varchar(9)] ck [a <> '']",
  ),
  edit('a dropped column of a shared index', 1, 'a int, b int?, ix (a, b)', 'a int'),
  edit('a key that loses a column', 1, 'a int, b int?, uq (a, b)', 'a int uq'),
  edit('a renamed column with a key, and a drop', 2, 'a int, b int?', 'c int was [a] uq'),
  {
    name: 'another primary key',
    files: 2,
    before: 'task { id int pk, a int? }',
    after: 'task { id int?, a int pk }',
    seed: tasks,
  },
  {
    name: 'names that need quotes',
    files: 2,
    before: 'order { id int pk, user int? }',
    after: 'group was [order] { id int pk, user int uq name [A "b". c] }',
    seed: 'INSERT INTO "order" VALUES (1, 1);',
  },
  linked('a foreign key', 2, ['', 'a int'], ['', 'a int fk team(id)']),
  linked('a changed ondelete', 2, ['', 'a int fk team(id)'], ['', 'a int fk team(id) ondelete [cascade]']),
  linked('a foreign key that needs a new key', 2, ['', 'a int'], ['uq', 'a int fk team(code)']),
  linked('a foreign key that moves to a new key', 2, ['', 'a int fk team(id)'], ['uq', 'a int fk team(code)']),
  linked(
    'a foreign key whose unique index is replaced',
    2,
    [', ix (code) unique', 'a int fk team(code)'],
    [', ix (code) unique include (id)', 'a int fk team(code)'],
  ),
  {
    name: 'a new table that points at a new key',
    files: 3,
    before: team(),
    after: team('uq') + task('a int fk team(code) ix'),
    seed: teams,
  },
];

const someNull = 'INSERT INTO task VALUES (1, 1), (2, NULL);';

/** These rewrite rows, under no lock on their table. */
export const backfillCases = [
  edit('a default for the NULLs', 2, 'a int?', 'a int df [2]', someNull),
  edit('a fill for the NULLs', 1, 'a int?', 'a int fill sql [id]', someNull),
  edit('a new column that is filled', 2, 'a int', 'a int, b int? fill sql [a]'),
  edit('two fills and a check on both', 3, 'a int', 'a int, b int fill sql [a], c int fill sql [b] uq, ck [b = c]'),
];
