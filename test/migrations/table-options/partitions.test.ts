import { describe, expect, test } from 'vitest';
import { allowed, useProjects } from '../bench';
import { useOwnedProjects } from '../guards/owner';
import { History } from '../history';

const start = useProjects();
const startOwned = useOwnedProjects();

const payment = (attributes, columns = '') =>
  `payment ${attributes} { id long pk ag, paidAt DateOnly pk, amount int ix ck [amount > 0], ${columns} }`;
const byDay = 'partition [RANGE (paid_at)]';
const withRow = `CREATE TABLE payment_all PARTITION OF payment DEFAULT;
  INSERT INTO payment (paid_at, amount) VALUES ('2026-01-05', 7)`;
const versions = (history) =>
  [...history.files].filter(([path]) => path.endsWith('.json')).map(([, text]) => JSON.parse(text).version);

test('a new table has its key, and only that record needs version 2', async () => {
  const { migrate, history } = await start('a { id int pk }');
  const tables = `a { id int pk } ${payment(byDay)} log partition [hash (lower(name) COLLATE "C", (n + 1))] { name string, n int }`;
  await migrate(tables);
  await migrate(`${tables} b { id int }`);
  expect(versions(history)).toEqual([1, 2, 1]);
});

test('the key follows a renamed column and table, and other columns change freely', async () => {
  const { run, history, values } = await start(payment(byDay), withRow);
  const next = `receipt was [payment] partition [RANGE (day)] { id long pk ag, day DateOnly pk was [paidAt], amount long ix, note string? }`;
  await run(history.generate(next).sql);
  expect(await values("SELECT day::text, amount, pg_get_partkeydef('receipt'::regclass) FROM receipt")).toEqual([
    ['2026-01-05', '7', 'RANGE (day)'],
  ]);
  expect(history.plan(next).changes).toEqual([]);
});

test.each([
  ['another strategy', payment('partition [HASH (paid_at)]'), 'change or remove a partition key'],
  ['another column', payment('partition [RANGE (id)]'), 'change or remove a partition key'],
  ['no key', payment(''), 'change or remove a partition key'],
  ['unlogged', payment('unlogged'), 'change or remove a partition key'],
  ['another type', payment(byDay).replace('DateOnly', 'DateTime'), 'change the type or values of paid_at'],
  ['a dropped column', payment('partition [RANGE (day)]').replace('paidAt', 'day'), 'change or remove'],
  ['a swap', `payment ${byDay} { id DateOnly pk was [paidAt], paidAt long pk was [id] }`, 'change or remove'],
])('%s is refused, even where losses are allowed', (_, next, message) => {
  const history = new History();
  history.generate(payment(byDay));
  const { errors, changes } = history.plan(next, allowed);
  expect(errors).toEqual([expect.stringMatching(`partitioned by RANGE .*${message}.*declare a new table`)]);
  expect(changes).toEqual([]);
});

test('renumbering the enum of a key is refused, and a new member is not', () => {
  const template = (members) => `enum Kind { ${members} } t partition [LIST (kind)] { kind Kind }`;
  const history = new History();
  history.generate(template('A, B'));
  expect(history.plan(template('B, A'), allowed).errors.join()).toContain('the type or values of kind');
  expect(history.plan(template('A, B, C')).errors).toEqual([]);
});

describe('a key on a table that the history knows as plain', () => {
  const partitionedByHand = (key) => `ALTER TABLE payment RENAME TO old;
    CREATE TABLE payment (LIKE old INCLUDING DEFAULTS) PARTITION BY ${key}; ${withRow}`;

  test('leaves a table that is partitioned in that way as it is', async () => {
    const { migrate, rows, catalog } = await startOwned(payment(''), partitionedByHand('range ("paid_at")'));
    const before = await catalog();
    expect(await migrate(payment(byDay))).toContain('-- MAY FAIL: Partitioning public.payment');
    expect(await catalog()).toEqual(before);
    expect(await rows('SELECT amount FROM payment')).toEqual([[7]]);
  });

  test('fails on another key', async () => {
    const { refuse } = await startOwned(payment(''), partitionedByHand('LIST (amount)'));
    await refuse(payment(byDay), 'payment is partitioned by LIST (amount), not by RANGE (paid_at).');
  });

  test('fails on a plain table with rows, even hidden ones', async () => {
    const { refuse, rows } = await startOwned(
      payment(''),
      "INSERT INTO payment VALUES (1, '2026-01-05', 7); ALTER TABLE payment ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY",
    );
    await refuse(payment(byDay), 'payment is a plain table with rows');
    expect(await rows('SELECT amount FROM payment')).toEqual([[7]]);
  });

  test('makes an empty one just as schema.sql does', async () => {
    const template = (attributes) => `/// It's paid.
      ${payment(attributes, `n int identity [always], twice int generated [amount * 2]\n/// A note\nnote string? df ['x'], uq (n, paidAt), parent long?, fk (parent, paidAt) payment(id, paidAt)`)}
      refund { id long, day DateOnly, fk (id, day) payment(id, paidAt) ondelete [cascade] }`;
    const { migrate, run, values } = await start(
      template(''),
      "INSERT INTO payment (paid_at, amount) VALUES ('2026-01-01', 1); DELETE FROM payment",
    );
    const { warnings } = await migrate(template(byDay));
    expect(warnings).toEqual([expect.stringContaining('If it is a plain table with rows, declare a new table')]);
    await run(withRow);
    expect(await values('SELECT id, n, twice, note FROM payment')).toEqual([['2', 2, 14, 'x']]);
  });

  test('keeps what hand-written migrations have put on an empty one', async () => {
    const { migrate, rows, run } = await startOwned(
      payment(''),
      `CREATE VIEW big WITH (security_barrier) AS SELECT amount FROM payment WHERE amount > 5; CREATE VIEW top AS TABLE big;
      CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
      CREATE TRIGGER touch AFTER INSERT ON payment FOR EACH ROW EXECUTE FUNCTION touch(); ALTER TABLE payment DISABLE TRIGGER touch;
      CREATE POLICY mine ON payment USING (amount > 0); CREATE POLICY theirs ON payment AS RESTRICTIVE FOR INSERT TO $reader WITH CHECK (false);
      ALTER TABLE payment ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY, ADD extra text;
      CREATE INDEX by_hand ON payment (extra); COMMENT ON INDEX by_hand IS 'Why'; COMMENT ON POLICY mine ON payment IS 'Mine';
      GRANT SELECT, UPDATE (amount) ON payment TO $reader; GRANT SELECT ON big TO $reader`,
    );
    const facts = () =>
      rows(`SELECT relacl::text, relrowsecurity, relforcerowsecurity, reloptions, obj_description(oid),
        (SELECT array_agg(attname || coalesce(attacl::text, '') ORDER BY attnum) FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0),
        (SELECT array_agg(tgenabled::text || pg_get_triggerdef(oid)) FROM pg_trigger WHERE tgrelid = c.oid),
        (SELECT array_agg(p::text ORDER BY policyname) FROM pg_policies p WHERE tablename = relname)
        FROM pg_class c WHERE relname IN ('payment', 'big', 'top', 'by_hand') ORDER BY relname`);
    const before = await facts();
    await migrate(payment(byDay));
    expect(await facts()).toEqual(before);
    await run(withRow);
    expect(await rows('TABLE top')).toEqual([[7]]);
  });

  test('fails rather than lose a rule of an empty one', async () => {
    const { refuse } = await startOwned(payment(''), 'CREATE RULE kept AS ON DELETE TO payment DO INSTEAD NOTHING');
    await refuse(payment(byDay), 'would lose its rule kept');
  });
});
