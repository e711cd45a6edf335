import { expect, test } from 'vitest';
import { isMissing } from '../../support/tools';
import { useOwnedProjects } from './owner';

const start = useOwnedProjects();

const force = (...tables) =>
  tables.map((table) => `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;`).join('');
const forced = 'SELECT relname::text FROM pg_class WHERE relforcerowsecurity ORDER BY 1';
const skipRow = 'CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;';
const failure = "CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'fired'; END $$;";

test('a fill sees the rows that row security hides, in other tables too', async () => {
  const { migrate, rows } = await start(
    't { a string }',
    `CREATE TABLE "Other" (x text); INSERT INTO t VALUES ('a'); INSERT INTO "Other" VALUES ('x'); ${force('t', '"Other"')}`,
  );
  await migrate('t { b string? fill sql [a || (SELECT x FROM generate_series(1, 1), "Other")] }');
  expect(await rows('SELECT b FROM t')).toEqual([['ax']]);
  expect(await rows(forced)).toEqual([['Other'], ['t']]);
});

test.for(['(SELECT x FROM seen)', 'seen()', 'a + seen()'])('a fill of %s fails rather than miss rows', async (fill) => {
  const { refuse } = await start(
    't { a int }',
    `CREATE TABLE hidden AS SELECT 1 AS x; INSERT INTO t VALUES (1); CREATE VIEW seen AS TABLE hidden;
     CREATE FUNCTION seen() RETURNS int LANGUAGE sql AS 'TABLE hidden'; ${force('hidden')}`,
  );
  await refuse(`t { a int, b int? fill sql [${fill}] }`, 'row-level security policy for table "hidden"');
});

test('value guards, sequences and foreign keys see hidden rows', async () => {
  const { migrate, refuse, rows } = await start(
    'p { id int pk }, t { zip string, n int, bad int }',
    `INSERT INTO p VALUES (7); INSERT INTO t VALUES ('00501', 7, 8); ${force('p', 't')}`,
  );
  await refuse('p { id int pk }, t { zip int, n int, bad int }', 'a number would not keep');
  await refuse('p { id int pk }, t { zip string, n int, bad int fk p(id) }', 'violates foreign key');
  await migrate('p { id int pk ag }, t { zip string, n int fk p(id), bad int }, u { p int fk p(id) }');
  expect(await rows('INSERT INTO p DEFAULT VALUES RETURNING id')).toEqual([[8]]);
});

test('lookup and junction rows change under row security, without firing triggers', async () => {
  const { migrate, rows } = await start(
    'enum E table { A, B, C }, t { id int pk, code int, es E flags }',
    `INSERT INTO t VALUES (1, 5); INSERT INTO t_es VALUES (1, 0), (1, 2); ${force('t', 'e', 't_es')} ${failure}
     CREATE TRIGGER f BEFORE INSERT OR UPDATE OR DELETE ON e EXECUTE FUNCTION fail();
     CREATE TRIGGER f AFTER UPDATE OR DELETE ON t_es FOR EACH ROW EXECUTE FUNCTION fail();
     CREATE RULE r AS ON DELETE TO t_es DO INSTEAD NOTHING; CREATE RULE r AS ON UPDATE TO e DO INSTEAD NOTHING`,
  );
  await migrate('enum E table { B, C, D }, t { id int pk, code int, es E flags }');
  await migrate('enum E table { B, C, D }, t { id int, code int pk, es E flags }');
  expect(await rows('SELECT t_code, name FROM t_es JOIN e ON e.id = e_id')).toEqual([[5, 'C']]);
});

test('a backfill fires no trigger or rule, of a child either, and leaves each in its state', async () => {
  const { plan, migrate, run, rows } = await start(
    't { a int }',
    `CREATE TABLE child () INHERITS (t); INSERT INTO t VALUES (1); INSERT INTO child VALUES (2); ${skipRow} ${failure}
     CREATE TRIGGER plain BEFORE UPDATE ON child FOR EACH ROW EXECUTE FUNCTION skip();
     CREATE TRIGGER "Always" AFTER UPDATE ON t EXECUTE FUNCTION fail();
     CREATE TRIGGER replica AFTER UPDATE ON t EXECUTE FUNCTION fail();
     CREATE TRIGGER disabled AFTER UPDATE ON t EXECUTE FUNCTION fail();
     CREATE CONSTRAINT TRIGGER late AFTER UPDATE ON t INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail();
     CREATE RULE quiet AS ON UPDATE TO t DO INSTEAD NOTHING;
     ALTER TABLE t ENABLE ALWAYS TRIGGER "Always", ENABLE REPLICA TRIGGER replica, DISABLE TRIGGER disabled`,
  );
  const states = `SELECT tgname::text, tgenabled FROM pg_trigger
    UNION ALL SELECT rulename, ev_enabled FROM pg_rewrite WHERE rulename = 'quiet' ORDER BY 1`;
  const before = await rows(states);
  await migrate('t { a int, b int fill sql [a] }');
  expect(await rows('SELECT b FROM t ORDER BY 1')).toEqual([[1], [2]]);
  expect(await rows(states)).toEqual(before);

  await run('DROP RULE quiet ON t');
  const withoutBlock = plan('t { a int, b int, c int? fill sql [a] }').replace(
    /-- Triggers and rules.*?END LOOP;/s,
    '',
  );
  await expect(run(withoutBlock)).rejects.toThrow('fired');
});

test('a backfill reaches every partition, and its foreign keys still hold', async () => {
  const { migrate, refuse, rows } = await start(
    't { a int, b int? }',
    `DROP TABLE t; CREATE TABLE p AS SELECT 1 AS id; ALTER TABLE p ADD PRIMARY KEY (id); ${skipRow}
     CREATE TABLE t (a int NOT NULL, b int REFERENCES p) PARTITION BY LIST (a); CREATE TABLE t1 PARTITION OF t DEFAULT;
     CREATE TRIGGER s BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION skip(); ALTER TABLE t1 ENABLE ALWAYS TRIGGER s;
     INSERT INTO t VALUES (1); ${force('t', 't1')}`,
  );
  await refuse('t { a int, b int fill [2] }', 'violates foreign key');
  await migrate('t { a int, b int fill [1] }');
  expect(await rows("SELECT tgenabled FROM pg_trigger WHERE tgname = 's' ORDER BY tgrelid")).toEqual([['O'], ['A']]);
  expect(await rows(forced)).toEqual([['t'], ['t1']]);
});

test('a published table is filled while its key is replaced', async () => {
  const { migrate, admin, rows } = await start('t { a int pk }', 'INSERT INTO t VALUES (1)');
  await admin('CREATE PUBLICATION feed FOR TABLE t');
  await migrate('t { a int, b int pk fill sql [a + 1] }');
  expect(await rows("SELECT b, relreplident FROM t, pg_class WHERE relname = 't'")).toEqual([[2, 'd']]);
});

test.skipIf(isMissing('psql'))('the guards hold under psql, and a failure leaves them undone', async () => {
  const { psql, plan, rows } = await start(
    't { a string }',
    `INSERT INTO t VALUES ('007'); ${force('t')} ${skipRow}
     CREATE TRIGGER s BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION skip()`,
  );
  const refused = psql(plan('t { a int, b int? fill sql [a] }'));
  expect(refused).toMatchObject({ status: 3, stderr: expect.stringContaining('a number would not keep') });
  expect(psql(plan('t { b string? fill sql [a] }'))).toMatchObject({ status: 0, stderr: '' });
  expect(await rows('SELECT t.*, tgenabled FROM t, pg_trigger')).toEqual([['007', 'O']]);
  expect(await rows(forced)).toEqual([['t']]);
});

test('steps that touch no existing row have no guard', async () => {
  const { migrate } = await start('tag { id int pk }, t { id int pk }');
  expect(await migrate('tag { id int pk, a int? }, t { id int pk }')).toMatch(
    /^ALTER TABLE public.tag ADD COLUMN a INT4;\n+(-- lazy-elephant: checksum.*\n)?$/,
  );
  expect(
    await migrate('tag { id int pk, a int?, t int? fk t(id) }, t { id int pk }, u { t int fk t(id) }'),
  ).not.toContain('DO $$');
});
