// The comparison of a live database with its history, on whichever server the tests have.
import { afterAll, expect, test } from 'vitest';
import { DatabaseVerifier } from '../../src/verify/verify-database';
import { filesOf } from '../apply/harness';
import { everything, migrated } from './live';

const verifier = new DatabaseVerifier();
afterAll(() => verifier.close());

let history = [];
async function files() {
  if (history.length === 0) history = (await everything()).files;
  return history;
}
const named = ({ differences }) => differences.map(({ state, key }) => `${state} ${key}`).sort();

test('a database that apply made has no difference', async () => {
  const database = await migrated(await files());
  expect(await verifier.verify(history, database.query)).toEqual({
    differences: [],
    mend: '',
    others: [],
    unverified: [],
    undecided: [],
  });
});

test('what others add is listed, and is no difference', async () => {
  const database = await migrated(await files());
  await database.admin.run(`CREATE SCHEMA hangfire; CREATE TABLE hangfire.job (id int PRIMARY KEY);
    CREATE EXTENSION pg_trgm;
    CREATE TABLE event_2021 PARTITION OF event FOR VALUES FROM ('2021-01-01') TO ('2022-01-01');
    CREATE INDEX by_title ON task (title); ALTER INDEX by_note SET (fillfactor = 50);
    ALTER TABLE task ADD remark text, SET (autovacuum_enabled = off);
    GRANT SELECT ON task TO pg_signal_backend; GRANT UPDATE ON scores TO pg_monitor;
    ALTER TABLE attic OWNER TO pg_monitor;
    CREATE OR REPLACE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql SET search_path = public AS
      'begin new.title := TRIM(new.title); /* laid out anew */ return new; end'`);
  const verdict = await verifier.verify(history, database.query);
  expect(named(verdict)).toEqual([]);
  expect(verdict.others.map(({ key }) => key)).toEqual(
    expect.arrayContaining([
      'schema hangfire',
      'extension pg_trgm',
      'partition public.event_2021',
      'index public.by_title',
    ]),
  );
});

const drifts = {
  'ALTER TABLE task DROP COLUMN note': ['missing column public.task.note', 'missing index public.by_note'],
  "ALTER TABLE task ALTER title DROP NOT NULL, ALTER points SET DEFAULT 2, ALTER note SET DEFAULT ''": [
    'changed column public.task.note',
    'changed column public.task.points',
    'changed column public.task.title',
  ],
  'ALTER TABLE customer ALTER id DROP DEFAULT': [
    'changed column public.customer.id',
    'changed sequence public.customer_id_seq',
  ],
  'ALTER TABLE task ALTER id DROP IDENTITY': ['changed column public.task.id', 'missing sequence public.task_id_seq'],
  'ALTER TABLE customer RENAME CONSTRAINT customer_pkey TO other': [
    'extra constraint other on public.customer',
    'missing constraint customer_pkey on public.customer',
  ],
  'ALTER TABLE task DROP CONSTRAINT task_points_check, ADD CONSTRAINT task_points_check CHECK (points >= 1)': [
    'changed constraint task_points_check on public.task',
  ],
  "ALTER TABLE task ADD owner text NOT NULL DEFAULT ''; ALTER TABLE task ALTER owner DROP DEFAULT; CREATE UNIQUE INDEX one ON task (title)":
    ['extra column public.task.owner', 'extra index public.one'],
  'CREATE TRIGGER again AFTER DELETE ON task EXECUTE FUNCTION tidy(); ALTER TABLE task DISABLE TRIGGER tidy': [
    'extra setting firing on trigger tidy on public.task',
    'extra trigger again on public.task',
  ],
  'ALTER POLICY mine ON task USING (true); ALTER TABLE task DISABLE ROW LEVEL SECURITY': [
    'changed policy mine on public.task',
    'missing setting row level security on table public.task',
  ],
  'CREATE OR REPLACE VIEW scores AS SELECT id, points, 1::numeric AS year, title, note FROM task; CREATE VIEW theirs AS SELECT id FROM scores':
    ['changed view public.scores'],
  "CREATE OR REPLACE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'": [
    'changed function public.tidy()',
  ],
  'ALTER TABLE event DETACH PARTITION event_2020': ['missing partition public.event_2020'],
  'ALTER TABLE event DETACH PARTITION event_2020; ALTER TABLE event ATTACH PARTITION event_2020 DEFAULT': [
    'changed partition public.event_2020',
  ],
  'DROP TABLE event; DROP MATERIALIZED VIEW moods': [
    'missing materialized view public.moods',
    'missing table public.event',
  ],
  'REVOKE DELETE ON task FROM pg_monitor; GRANT EXECUTE ON FUNCTION total TO PUBLIC; ALTER SEQUENCE tickets INCREMENT 2':
    [
      'changed grant to pg_monitor on table public.task',
      'changed sequence public.tickets',
      'missing grant to PUBLIC on function public.total(integer)',
    ],
};

test.each(Object.entries(drifts))('`%s` is found, and the SQL mends it', async (drift, found) => {
  const database = await migrated(await files());
  await database.run(drift);
  const verdict = await verifier.verify(history, database.query);
  expect(named(verdict)).toEqual(found);
  await database.run(verdict.mend);
  const after = await verifier.verify(history, database.query);
  expect(named(after), verdict.mend).toEqual([]);
  expect(after.others.map(({ key }) => key)).toEqual(
    expect.arrayContaining(verdict.others.map(({ key }) => key).filter((key) => key !== 'table public.event_2020')),
  );
  await database.run("INSERT INTO customer (name) VALUES ('bob')");
  await database.admin.run("INSERT INTO task (customer_id, title) VALUES (1, 'two')");
  expect(await database.column('SELECT title FROM task ORDER BY id')).toEqual(['one', 'two']);
});

test('what could lose data, or open rows, is a comment that mends when it is run', async () => {
  const database = await migrated(await files());
  await database.run(`ALTER TABLE task ALTER note TYPE varchar(9), ALTER twice DROP EXPRESSION;
    CREATE VIEW theirs AS SELECT note FROM task;
    ALTER TABLE customer ENABLE ROW LEVEL SECURITY; CREATE POLICY theirs ON customer USING (true)`);
  const verdict = await verifier.verify(history, database.query);
  expect(named(verdict)).toEqual(
    expect.arrayContaining([
      'changed column public.task.note',
      'changed column public.task.twice',
      'extra policy theirs on public.customer',
    ]),
  );
  expect(verdict.mend.replace(/^--.*/gm, '')).not.toMatch(/DROP (COLUMN|VIEW|POLICY)|TYPE|DISABLE/);
  await database.run(verdict.mend.replace(/^-- (?!DESTRUCTIVE)/gm, ''));
  expect(named(await verifier.verify(history, database.query)), verdict.mend).toEqual([]);
});

test("the server's time zone, its schema for extensions and what others have made are followed", async () => {
  const own = [
    ...(await files()),
    ...filesOf({
      'z.sql': `CREATE TABLE profile (id uuid REFERENCES auth.users, key uuid DEFAULT uuid_generate_v4());
        CREATE TRIGGER tidy AFTER INSERT ON auth.users EXECUTE FUNCTION tidy();`,
    }),
  ];
  const database = await migrated(
    own,
    `ALTER DATABASE $name SET timezone = 'Asia/Tokyo'; ALTER DATABASE $name SET search_path = public, extensions;
    CREATE SCHEMA extensions AUTHORIZATION $name; CREATE EXTENSION citext SCHEMA extensions; CREATE EXTENSION "uuid-ossp" SCHEMA extensions;
    CREATE SCHEMA auth AUTHORIZATION $name; CREATE TABLE auth.users (id uuid PRIMARY KEY, mail text NOT NULL CHECK (mail <> ''));
    GRANT ALL ON auth.users TO $name`,
  );
  const fresh = new DatabaseVerifier();
  expect(await fresh.verify(own, database.query)).toMatchObject({ differences: [], unverified: [] });
  await database.admin.run('DROP TRIGGER tidy ON auth.users');
  expect(named(await fresh.verify(own, database.query))).toEqual(['missing trigger tidy on auth.users']);
  await fresh.close();
});

test('what the engine cannot make is unverified, and the rest is still compared', async () => {
  const own = filesOf({
    '1.sql': `CREATE EXTENSION pgstattuple; CREATE TABLE note (id int, what text);
      CREATE VIEW bloat AS SELECT tuple_count FROM pgstattuple('note');
      ALTER TABLE note ADD CONSTRAINT small CHECK (pg_relpages('note') < 9);`,
  });
  const database = await migrated(own, 'ALTER ROLE $name SUPERUSER');
  await database.run('ALTER TABLE note DROP what');
  const verdict = await verifier.verify(own, database.query);
  expect(named(verdict)).toEqual(['missing column public.note.what']);
  expect(verdict.unverified).toHaveLength(3);
});
