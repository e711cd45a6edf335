import { expect, test } from 'vitest';
import { allowed, useProjects } from './bench';

const start = useProjects();

test('a type change restores the default and the checks, and casts only where it must', async () => {
  const { migrate, values } = await start(
    "t { a string df ['1'] [9], b int df [2] min [0] }",
    'INSERT INTO t DEFAULT VALUES',
  );
  const { sql } = await migrate('t { a int df [1] max [9], b decimal df [2] min [0] }');
  expect(sql).toContain('ALTER COLUMN a TYPE INT4 USING a::int4,\n    ALTER COLUMN b TYPE NUMERIC;');
  expect(await values('SELECT a, b::int FROM t')).toEqual([[1, 2]]);
});

test.for([
  ['string', "'abcd'", 'string type [VARCHAR(3)]'],
  ['string', "'ab  '", 'string type [VARCHAR(3)]'],
  ['string', "'ab'", 'char'],
  ['json type [json]', "'123  '", 'string type [VARCHAR(3)]'],
  ['int', '1234', 'string type [VARCHAR(3)]'],
  ['string[]', "'{abcd}'", 'string[] type [VARCHAR(3)[]]'],
  ['string', "'101'", 'string type [BIT(2)]'],
  ['long', '70000', 'short'],
])('%s %s is never cut to fit %s', async ([from, value, to]) => {
  const { history, run } = await start(`t { a ${from} }`, `INSERT INTO t VALUES (${value})`);
  const { sql } = history.generate(`t { a ${to} }`, allowed);
  expect(sql).toContain('-- MAY FAIL: Changing public.t.a');
  await expect(run(sql)).rejects.toThrow(/too long|does not match|out of range/);
});

test.for([
  ['decimal', 'int', 'loses the fraction'],
  ['double', 'long', 'loses the fraction'],
  ['decimal type [NUMERIC(9,4)]', 'decimal type [NUMERIC(9,2)]', 'after the first 2 decimals'],
  ['decimal', 'decimal type [money]', 'after the first 2 decimals'],
  ['double', 'float', 'no room'],
  ['long', 'double', 'no room'],
  ['DateTime', 'DateOnly', 'loses the time of day'],
  ['DateTime', 'DateTime type [TIMESTAMP(0)]', 'fractions of a second'],
  ['DateTime', 'DateTimeOffset', "using [a AT TIME ZONE 'UTC']"],
  ['DateTimeOffset', 'DateTime', 'time zone'],
  ['string', 'DateOnly', 'finer parts'],
  ['int', 'bool', 'whether it is 0'],
  ['int[]', 'int', 'every element but the first'],
  ['decimal[]', 'int[]', 'loses the fraction'],
])('%s to %s is refused until it is allowed', async ([from, to, loss]) => {
  const { history, migrate } = await start(`t { a ${from} }`);
  expect(history.plan(`t { a ${to} }`)).toMatchObject({ changes: [], errors: [expect.stringContaining(loss)] });
  const { sql, warnings } = await migrate(`t { a ${to} }`, allowed);
  expect(sql).toContain('-- DESTRUCTIVE: Changing public.t.a');
  expect(warnings).toEqual([expect.stringContaining('--allow-destructive')]);
});

test.for([
  ['string', '1.255', 'decimal type [NUMERIC(5,2)]'],
  ['string', '{"a": 1, "a": 2}', 'json'],
  ['json type [json]', '{"a": 1, "a": 2}', 'json'],
  ['string', 'b a a', 'string type [tsvector]'],
  ['string', '[1,2]', 'string type [int4range]'],
  ['string', 'x1F', 'string type [varbit]'],
  ['string', '', 'char'],
  ['string type [VARCHAR(1)]', 'a', 'string type [CHAR(3)]'],
  ['string type [CHAR(3)]', 'a  ', 'string'],
  ['string type [macaddr]', '08:00:2b:01:02:03', 'string type [macaddr8]'],
])('%s %j comes out altered as %s, which the suggested `using` accepts', async ([from, value, to]) => {
  const { history, migrate, values } = await start(`t { a ${from} }`, `INSERT INTO t VALUES ('${value}')`);
  const { errors } = history.plan(`t { a ${to} }`);
  expect(errors).toEqual([expect.stringContaining('can alter its values')]);
  await migrate(`t { a ${to} ${/`(using \[a.*?\])` accepts/.exec(errors[0])[1]} }`);
  expect(await values("SELECT format('%s', a) FROM t")).not.toEqual([[value]]);
});

test.for([
  ['string[]', 'double[]'],
  ['char', 'byte[]'],
  ['byte[]', 'string type [VARCHAR(3)]'],
  ['json[] type [json[]]', 'json'],
  ['decimal type [NUMERIC(9,2)]', 'decimal type [money]'],
])('%s to %s can alter values', async ([from, to]) => {
  const { history } = await start(`t { a ${from} }`);
  expect(history.plan(`t { a ${to} }`).errors).toEqual([expect.stringContaining('can alter its values')]);
});

test.for([
  ['string', '-42', 'int', '-42'],
  ['string type [VARCHAR(9)]', '0.50', 'decimal', '0.50'],
  ['string[]', '{1,NULL}', 'long[]', '{1,NULL}'],
  ['string', 'yes', 'bool', 'true'],
  ['string', 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', 'Guid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
])('%s %j becomes %s without being called destructive', async ([from, value, to, converted]) => {
  const { migrate, values } = await start(`t { a ${from} null }`, `INSERT INTO t VALUES ('${value}'), (NULL)`);
  expect((await migrate(`t { a ${to} null }`)).sql).toContain('-- MAY FAIL: Changing public.t.a');
  expect(await values('SELECT a::text FROM t ORDER BY 1')).toEqual([[converted], [null]]);
});

test.for([
  ['string', '007', 'int', 'int4', '7'],
  ['string', '+49', 'long', 'int8', '49'],
  ['string', '1e2', 'decimal', 'numeric', '100'],
  ['string[]', '{1,02}', 'int[]', 'int4[]', '{1,2}'],
])('%s %j stops the change to %s, until `using` accepts it', async ([from, value, to, cast, converted]) => {
  const { history, migrate, run, values } = await start(`t { a ${from} }`, `INSERT INTO t VALUES ('${value}')`);
  await expect(run(history.branch().generate(`t { a ${to} }`).sql)).rejects.toThrow('a number would not keep');
  expect(await values('SELECT a::text FROM t')).toEqual([[value]]);
  await migrate(`t { a ${to} using [a::${cast}] }`);
  expect(await values('SELECT a::text FROM t')).toEqual([[converted]]);
});

test.for(['{{a,b},{c,d}}', '[0:1]={a,b}'])('the array %s is not flattened into a list', async (value) => {
  const { history, run } = await start('t { a char[] }', `INSERT INTO t VALUES ('${value}')`);
  await expect(run(history.generate('t { a string[] }').sql)).rejects.toThrow('several dimensions or other bounds');
});

test('a key that comes to ignore case is marked', async () => {
  const { history, run } = await start('t { a string uq }', "INSERT INTO t VALUES ('a'), ('A')");
  const { sql } = history.generate('t { a string type [citext] uq }');
  expect(sql).toContain('-- MAY FAIL: Changing public.t.a');
  await expect(run(sql)).rejects.toThrow('unique index');
});

test('`using` settles a time zone, but does not excuse a loss', async () => {
  const { history, migrate, values } = await start(
    't { a DateTime, b decimal }',
    "INSERT INTO t VALUES ('2026-01-01 12:00', 1)",
  );
  await migrate("t { a DateTimeOffset using [a AT TIME ZONE 'Asia/Tokyo'], b decimal }");
  expect(await values('SELECT a::text FROM t')).toEqual([['2026-01-01 03:00:00+00']]);
  expect(history.plan('t { a DateTimeOffset, b int using [round(b)] }').errors).toHaveLength(1);
});

test('a `using` that is left in is not applied again', async () => {
  const { migrate, values } = await start('t { price int }', 'INSERT INTO t VALUES (3)');
  await migrate('t { price long using [price * 100] }');
  const { warnings } = await migrate('t { price decimal using [price * 100] }');
  expect(warnings).toEqual([expect.stringContaining('served an earlier migration')]);
  expect(await values('SELECT price::int FROM t')).toEqual([[300]]);
});

test('a serial widens with its column, and the foreign keys to it come back', async () => {
  const { migrate, values } = await start(
    't { id int pk ag }, r { t int fk t(id) ondelete [cascade] }',
    "INSERT INTO t DEFAULT VALUES; INSERT INTO r VALUES (1); SELECT setval('t_id_seq', 2147483647)",
  );
  const { sql } = await migrate('t { id long pk ag }, r { t long fk t(id) ondelete [cascade] }');
  expect(sql).toMatch(/DROP CONSTRAINT r_t_fkey.*ADD CONSTRAINT r_t_fkey/s);
  expect(await values('INSERT INTO t DEFAULT VALUES RETURNING id')).toEqual([['2147483648']]);
});

test('foreign keys and junction tables go through the `using` of their key', async () => {
  const tables = (type, using) =>
    `t { id ${type} pk ${using}, es E flags }, r { id ${type} pk fk t(id) }, q { r ${type}? fk r(id) }, enum E table { A }`;
  const { migrate, values } = await start(
    tables('int', ''),
    'INSERT INTO t VALUES (1), (2); INSERT INTO r VALUES (2); INSERT INTO q VALUES (2), (NULL); INSERT INTO t_es VALUES (2, 0)',
  );
  await migrate(tables('long', 'using [coalesce(id, 0) * 2]'));
  expect(await values('SELECT r.id, q.r, t_id FROM r, q, t_es ORDER BY 2')).toEqual([
    ['4', '4', '4'],
    ['4', null, '4'],
  ]);
});

test('a key that foreign keys rest on can change its kind', async () => {
  const { migrate } = await start(
    't { id int pk }, r { t int fk t(id) }',
    'INSERT INTO t VALUES (1); INSERT INTO r VALUES (1)',
  );
  const { sql } = await migrate('t { id int uq, other int pk ag }, r { t int fk t(id) }');
  expect(sql).toMatch(/DROP CONSTRAINT r_t_fkey.*DROP CONSTRAINT t_pkey.*ADD CONSTRAINT r_t_fkey/s);
});

test.for(['ag', 'identity', 'identity [always]'])('adding `%s` moves the sequence past existing rows', async (auto) => {
  const { migrate, values } = await start('t { id int pk }, empty { id int }', 'INSERT INTO t VALUES (41), (-5)');
  await migrate(`t { id int pk ${auto} }, empty { id int ${auto} }`);
  expect(await values('INSERT INTO t DEFAULT VALUES RETURNING id')).toEqual([[42]]);
  expect(await values('INSERT INTO empty DEFAULT VALUES RETURNING id')).toEqual([[1]]);
});

test('between serial and identity no number is given out twice', async () => {
  const { migrate, values } = await start('t { id int ag }', "SELECT setval('t_id_seq', 10)");
  await migrate('t { id long identity }');
  await migrate('t { id long ag }');
  expect(await values('INSERT INTO t DEFAULT VALUES RETURNING id')).toEqual([['11']]);
});

test('`fill` gives existing rows their value, and is no default', async () => {
  const { migrate, values } = await start(
    't { first string, last string, age int? }',
    "INSERT INTO t VALUES ('A', 'B', NULL), ('C', 'D', 5)",
  );
  const { warnings } = await migrate(
    "t { name string fill sql [first || ' ' || last], age int fill [0], a int fill [1], b int? fill [2] df [3] }",
    allowed,
  );
  expect(warnings.filter((text) => text.includes('existing rows'))).toEqual([]);
  expect(await values('SELECT name, age, a, b FROM t ORDER BY 1')).toEqual([
    ['A B', 0, 1, 2],
    ['C D', 5, 1, 2],
  ]);
});

test('a column with a deferred foreign key can be filled and made NOT NULL at once', async () => {
  const { migrate, values } = await start(
    't { id int pk, up int? fk t(id) deferred }',
    'INSERT INTO t VALUES (1, NULL)',
  );
  await migrate('t { id int pk, up int fk t(id) deferred fill [1] }');
  expect(await values('SELECT up FROM t')).toEqual([[1]]);
});

test.for(['t { a int?, b int }', 't { a int }'])('no value is invented for %s', async (template) => {
  const { history, run } = await start('t { a int? }', 'INSERT INTO t VALUES (NULL)');
  const { warnings, sql } = history.generate(template);
  expect(warnings).toEqual([expect.stringMatching(/no value for existing rows, so this fails.*`fill \[value\]`/)]);
  expect(sql).toContain('-- MAY FAIL: ');
  await expect(run(sql)).rejects.toThrow('contains null values');
});

test('a generated column is remade for a new expression or source type, and keeps its values as a plain one', async () => {
  const { history, migrate, values } = await start(
    't { a int, b int generated [a * 2] ix }',
    'INSERT INTO t VALUES (2)',
  );
  await migrate('t { a long, b int generated [a * 2] ix }');
  await migrate('t { a long, b int generated [a * 3] ix }');
  await migrate('t { a long, b int ix }');
  expect(await values('SELECT b FROM t')).toEqual([[6]]);
  expect(history.plan('t { a long, b int generated [a * 4] }').errors).toEqual([
    expect.stringContaining('replaces every value'),
  ]);
});

test('steps that lock or rewrite are marked, and cheap ones are not', async () => {
  const { migrate } = await start('t { a int, b string type [VARCHAR(5)], c int? }');
  const cheap = await migrate(
    '/// Doc\nt { a int df [1], b string, c int?, d DateTime df [now], e int fill [1] }, u { a int ix }',
  );
  expect(cheap.sql).not.toMatch(/^-- [A-Z ]+:/m);
  const { sql } = await migrate(
    't { a long ix, b string uq collate [C], c int df [0], d DateTime, e int, f Guid ag }, u { a int ix }',
  );
  expect(sql.match(/^-- [A-Z ]+: \w+ \S+ \S+/gm)).toEqual([
    '-- REWRITE: Changing public.t.a from',
    '-- LOCK: The new collation',
    '-- REWRITE: Giving each row',
    '-- REWRITE: Filling public.t.c rewrites',
    '-- LOCK: Checking public.t.c for',
    '-- LOCK: Adding the unique',
    '-- MAY FAIL: Adding the unique',
    '-- LOCK: Adding the index',
  ]);
});

test('drops come in dependency order, cycles included, and fail rather than cascade', async () => {
  const { history, run, migrate } = await start(
    `extension [fuzzystrmatch], s.a { id int pk, e s.E }, s.b { id int pk fk s.a(id) }, enum s.E native { X }
     c { id int pk, d int fk d(id) }, d { id int pk, c int fk c(id), b int fk s.b(id) }, keep { id int }`,
    'CREATE VIEW seen AS SELECT id FROM s.a',
  );
  expect(history.plan('keep { id int }').errors).toHaveLength(4);
  await expect(run(history.plan('keep { id int }', allowed).sql)).rejects.toThrow('other objects depend on it');
  await run('DROP VIEW seen');
  const { sql } = await migrate('keep { id int }', allowed);
  expect(sql).toMatch(
    /TABLE public.d;.*TABLE s.b;.*TABLE s.a;.*TYPE s.e;.*extension fuzzystrmatch. It stays.*SCHEMA s;/s,
  );
});

test('every constraint and sequence is named, so what else the database holds cannot change a name', async () => {
  const { history, run, values } = await start(
    'other {}',
    'CREATE TABLE outside (x int CONSTRAINT t_a_check CHECK (x > 0))',
  );
  await run(history.generate('other {}, t { id int pk ag, a int min [0] uq fk t(id), b int identity }').sql);
  const names = await values(
    "SELECT conname FROM pg_constraint WHERE conrelid = 't'::regclass AND contype <> 'n' ORDER BY 1",
  );
  expect(names.flat()).toEqual(['t_a_check', 't_a_fkey', 't_a_key', 't_pkey']);
});

test('what never reaches the database needs no migration', async () => {
  const { history } = await start('t { a int, b string, c Guid }');
  const same = 't class [Thing] { c Guid, other string col [b], a Int32 type [integer], cached bool ignore }';
  expect(history.plan(same).changes).toEqual([]);
});

test.for([
  ['grows too', 't { id long using [id + n], n int, pk (id, n) }, r { k long, m int?, fk (k, m) t(id, n) }'],
  ['keeps its type', 't { id long pk using [3 - id], n int }, r { k int type [INT4] fk t(id) }'],
  ['cannot take a `using` that reads the row', 't { id long pk using [id + n], n int }, r { k long fk t(id) }'],
])('a foreign key that %s is not left to point at other rows', async ([, next]) => {
  const { history } = await start('t { id int pk, n int }, r { k int fk t(id) }');
  expect(history.plan(next).errors).toEqual([expect.stringContaining('public.r.k is not converted as public.t.id is')]);
});

test('a plain number that points at a renumbered key is not left behind', async () => {
  const template = (members, type) => `enum E { ${members} }, t { id E pk }, r { k ${type} fk t(id) }`;
  const { history, migrate, values } = await start(
    template('A, B', 'int'),
    'INSERT INTO t VALUES (0), (1); INSERT INTO r VALUES (1)',
  );
  expect(history.plan(template('B, A', 'int')).errors.join()).toContain("First give k the enum's type");
  await migrate(template('A, B', 'E'));
  expect((await migrate(template('B, A', 'E'), { allowDestructive: true })).sql).not.toContain('is not converted as');
  expect(await values('SELECT k FROM r')).toEqual([[0]]);
});

test('a spent `using` runs again when it is respaced, as its warning says', async () => {
  const { history, migrate, values } = await start('t { p int }', 'INSERT INTO t VALUES (1)');
  await migrate('t { p long using [p*10] }');
  expect(history.plan('t { p decimal using [p*10] }').warnings.join()).toContain('other spacing');
  await migrate('t { p decimal using [p * 10] }');
  expect(await values('SELECT p::int FROM t')).toEqual([[100]]);
});
