import { expect, test } from 'vitest';
import { useOwnedProjects } from './owner';

const start = useOwnedProjects();

const check = (sql) => `ALTER TABLE t DROP CONSTRAINT k, ADD CONSTRAINT k CHECK (${sql})`;
const index = (sql) => `DROP INDEX k; CREATE ${sql}`;
const partial = 'ix (id) where [n > 0] name [k]';
const collated = 'ix ([n::text COLLATE "C"]) name [k]';

test.for([
  ['ck [n > 0] name [k]', check('n > 5'), 'ck [n > 5] name [k]'],
  ['ck [n > 0] name [k]', check('n > 0 AND id > 0'), 'ck [n > 0 AND id > 0] name [k]'],
  [partial, index('UNIQUE INDEX k ON t (id) WHERE n > 0'), `${partial} unique`],
  [`${partial} unique`, index('UNIQUE INDEX k ON t (id)'), 'ix (id) unique name [k]'],
  ['ix ([n + 1]) unique name [k]', index('UNIQUE INDEX k ON t (abs(n))'), 'ix ([abs(n)]) unique name [k]'],
  ['ck [t.n > 0] name [k]', check('n > 5'), 'ck [t.n > 5] name [k]'],
  ['ck [n > 0] name [k]', check('n > 0 AND t.* IS NOT NULL'), 'ck [n > 0 AND t.* IS NOT NULL] name [k]'],
  [partial, index('INDEX k ON t (id DESC) WHERE n > 0'), partial.replace('(id)', '(id desc)')],
  [partial, index('INDEX k ON t USING hash (id) WHERE n > 0'), `${partial} using [hash]`],
  [partial, index('INDEX k ON t (id) INCLUDE (n) WHERE n > 0'), `${partial} include (n)`],
  ['ix ([n::text]) name [k]', index('INDEX k ON t ((n::text) COLLATE "C")'), 'ix ([n::text COLLATE "C"]) name [k]'],
  [
    'ix ([n::text]) name [k]',
    index('INDEX k ON t ((n::text) text_pattern_ops)'),
    'ix ([n::text] ops [text_pattern_ops]) name [k]',
  ],
  [collated, index('UNIQUE INDEX k ON t ((n::text) COLLATE "C")'), `${collated} unique`],
  [
    'uq (n) name [k]',
    'ALTER TABLE t DROP CONSTRAINT k, ADD CONSTRAINT k UNIQUE (n) DEFERRABLE',
    'uq (n) name [k] deferrable',
  ],
  [
    'k int? generated [n * 2]',
    'ALTER TABLE t DROP k, ADD k int GENERATED ALWAYS AS (n * 3) STORED',
    'k int? generated [n * 3]',
  ],
  ['uq (id, n) name [k]', 'ALTER TABLE t DROP CONSTRAINT k, ADD CONSTRAINT k UNIQUE (n)', 'uq (n) name [k]'],
])('%s does not come back in place of %s', async ([recorded, byHand, actual]) => {
  const { refuse, migrate } = await start(`t { id int, n int, ${recorded} }`, byHand);
  await refuse(`t { id int, n long using [n * 2], ${recorded} }`, /^k is really .*, and would come back/);
  await migrate(`t { id int, n long using [n * 2], ${actual} }`);
});

test.for([
  ['(n, tenant) REFERENCES t (id, tenant)', 'fk (n, tenant) t(id, tenant)'],
  ['(n) REFERENCES u (id)', 'fk (n) u(id)'],
])('a foreign key does not come back in place of one on %s', async ([byHand, actual]) => {
  const template = (type, key) =>
    `u { id ${type} pk } t { id ${type} pk, n ${type}, tenant int, uq (id, tenant), ${key} name [k] }`;
  const { refuse, migrate } = await start(
    template('int', 'fk (n) t(id)'),
    `ALTER TABLE t DROP CONSTRAINT k, ADD CONSTRAINT k FOREIGN KEY ${byHand}`,
  );
  await refuse(template('long', 'fk (n) t(id)'), 'k is really FOREIGN KEY');
  await migrate(template('long', actual));
});

test('a rule that PostgreSQL prints otherwise than its template is the same rule', async () => {
  const printed = "(s)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])";
  const template = (size) => `date { s string type [VARCHAR(${size})], order int?, ck [${printed}] name [k],
    ix ([lower(s)], order desc) unique where [s <> '%s' AND ("order" > 0 AND true)] name [i],
    ix ([lower(s) COLLATE "C"], s ops [varchar_pattern_ops] desc nulls [last]) include (order) name [c],
    devOps long? generated [length(s)], since DateOnly? generated [CASE s WHEN 'a' THEN '2020-01-02'::date END],
    other string? [5], ck [s <> ALL (ARRAY[other, 'x'])], ix (devOps) using [hash], uq (devOps, order) deferred }`;
  const { migrate, run } = await start(
    template(5),
    `ALTER TABLE date DROP CONSTRAINT k, ADD CONSTRAINT k CHECK (s IN ('a', 'b'));
     ALTER TABLE date ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY; CREATE POLICY p ON date USING (true)`,
  );
  await migrate(template(9));
  await expect(run("INSERT INTO date VALUES ('c')")).rejects.toThrow('"k"');
});

test('a time in a rule reads back under any DateStyle', async () => {
  const template = (type) => `t { n ${type}, at DateTimeOffset, ck [n > 0 OR at > '2020-01-01 00:00+00'] }`;
  const { migrate, run, rows } = await start(
    template('int'),
    "SET DateStyle = 'SQL, DMY'; SET TimeZone = 'Asia/Kolkata'",
  );
  await migrate(template('long'));
  expect(await rows('SHOW DateStyle')).toEqual([['SQL, DMY']]);
  await run('RESET DateStyle; RESET TimeZone');
});

test('a rule on a renamed column of a table with forced row security is judged too', async () => {
  const { refuse } = await start(
    't { n int, ck [n > 0] name [k] }',
    `${check('n > 5')}; ALTER TABLE t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY`,
  );
  await refuse('date was [t] { m long was [n], ck [m > 0] name [k] }', 'k is really CHECK ((m > 5))');
});

test.for([
  ['enum S { A = 1, C = 3 } t { s S df [A] }', 'enum S { A = 10, C = 30 } t { s S df [A] }'],
  ['enum S { A = 1, C = 3 } t { s S df [A] }', 'enum S native { A, C } t { s S df [A] }'],
])('a default that was set by hand is not overwritten from %s to %s', async ([before, after]) => {
  const { refuse, run, migrate } = await start(before, 'ALTER TABLE t ALTER s SET DEFAULT 3');
  await refuse(after, 'The default of public.t.s is really 3');
  await run('ALTER TABLE t ALTER s DROP DEFAULT');
  await migrate(after.replace('df [A]', 'df [C]'));
});

test('a default that was set by hand outlasts a type that spells the recorded one otherwise', async () => {
  const { migrate, rows } = await start('t { s int df [1] }', 'ALTER TABLE t ALTER s SET DEFAULT 3');
  await migrate('t { s string df [1] }');
  expect(await rows('INSERT INTO t DEFAULT VALUES RETURNING s')).toEqual([['3']]);
});
