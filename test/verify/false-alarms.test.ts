// Histories that work on a server, and that the engine cannot repeat to the letter. A real change must still show.
import { afterAll, expect, test } from 'vitest';
import { DatabaseVerifier } from '../../src/verify/verify-database';
import { filesOf } from '../apply/harness';
import { migrated } from './live';
import { generated, shop } from './project';

const verifier = new DatabaseVerifier();
afterAll(() => verifier.close());
const keys = ({ differences }) => differences.map(({ key }) => key);

test('a definition that was dumped and read again is the same', async () => {
  const files = filesOf({
    '1.sql': `CREATE TABLE t (code varchar(5), n int, CONSTRAINT a CHECK (code IN ('a', 'it''s')),
      CONSTRAINT b CHECK (n BETWEEN 0 AND 9 AND n <> 3), CONSTRAINT c CHECK (n + 1 NOT BETWEEN -4 AND 5 OR code IS NULL));
      CREATE VIEW v AS SELECT n FROM t WHERE code NOT IN ('a', 'b') AND (n BETWEEN 1 AND 2 AND n > 0)`,
  });
  const database = await migrated(files);
  await database.run(`DO $$ DECLARE c record; BEGIN
    FOR c IN SELECT conname, pg_get_constraintdef(oid) AS text FROM pg_constraint WHERE conrelid = 't'::regclass LOOP
      EXECUTE format('ALTER TABLE t DROP CONSTRAINT %1$I, ADD CONSTRAINT %1$I %2$s', c.conname, c.text);
    END LOOP;
    EXECUTE 'CREATE OR REPLACE VIEW v AS ' || pg_get_viewdef('v'); END $$`);
  expect(keys(await verifier.verify(files, database.query))).toEqual([]);
  await database.run('ALTER TABLE t DROP CONSTRAINT b, ADD CONSTRAINT b CHECK (n >= 0 AND n <= 8 AND n <> 3)');
  expect(keys(await verifier.verify(files, database.query))).toEqual(['constraint b on public.t']);
});

test('what depends on the time, the rows or the server is undecided, and hides nothing else', async () => {
  const files = filesOf({
    '1.sql': `CREATE TABLE t (id serial, note text, since date DEFAULT 'today');
      CREATE TABLE event (at date) PARTITION BY RANGE (at);
      CREATE FUNCTION add_day() RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXECUTE format(
        'CREATE TABLE event_%s PARTITION OF event FOR VALUES FROM (%L) TO (%L)',
        to_char(current_date, 'YYYYMMDD'), current_date, current_date + 1); END $$;
      SELECT add_day();
      CREATE VIEW scans AS SELECT * FROM pg_stat_user_tables;
      CREATE SCHEMA cron; CREATE EXTENSION pgstattuple SCHEMA cron; SELECT cron.pg_relpages('t');`,
    '2.sql': `DO $$ BEGIN EXECUTE format('CREATE SEQUENCE ticket START %s', (SELECT count(*) + 1 FROM t)); END $$;
      DO $$ BEGIN EXECUTE format('ALTER SEQUENCE t_id_seq RESTART WITH %s', (SELECT max(id) + 1 FROM t)); END $$;
      DO $$ BEGIN IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'pg_monitor') THEN
        EXECUTE format('GRANT USAGE, CREATE ON SCHEMA public TO %I', 'pg_monitor');
        EXECUTE format('ALTER TABLE %I.%I OWNER TO %I', 'public', 't', current_user); END IF; END $$;
      DO $$ BEGIN EXECUTE 'CREATE SCHEMA ' || (SELECT min(note) FROM t); END $$;
      DO $$ BEGIN EXECUTE format('ALTER TABLE %I ADD CHECK (cron.pg_relpages(%L) < 99)', 't', 't'); END $$;
      ALTER PUBLICATION theirs ADD TABLE t;`,
  });
  const database = await migrated(files.slice(0, 1), 'ALTER ROLE $name SUPERUSER; CREATE PUBLICATION theirs');
  await database.run("INSERT INTO t (note) VALUES ('acme')");
  expect(await database.apply(files)).toBe(1);
  const verdict = await verifier.verify(files, database.query);
  expect(keys(verdict)).toEqual([]);
  expect(verdict.undecided).toEqual(
    expect.arrayContaining(['column public.t.since', 'sequence public.ticket', 'partition public.event_20300101']),
  );
  await database.run('ALTER TABLE t DROP note');
  expect(keys(await verifier.verify(files, database.query))).toEqual(['column public.t.note']);
});

test("the files before a change of the database's settings ran without it", async () => {
  const first = filesOf({
    '1.sql': `CREATE SCHEMA app; CREATE TABLE t (at timestamptz DEFAULT '2020-01-01');
      DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET search_path = app, public', current_database());
        EXECUTE format('ALTER DATABASE %I SET timezone = ''Asia/Tokyo''', current_database()); END $$`,
  });
  const files = [...first, ...filesOf({ '2.sql': 'CREATE TABLE u (id int)' })];
  for (const had of [first, files]) {
    const database = await migrated(had);
    expect(await database.apply(files)).toBe(files.length - had.length);
    expect(keys(await verifier.verify(files, database.query))).toEqual([]);
  }
});

test('a renamed label, index or table is offered back under its old name', async () => {
  const files = filesOf({
    '1.sql': `CREATE TYPE mood AS ENUM ('glad', 'sad'); CREATE TABLE t (m mood); CREATE INDEX i ON t (m);
      CREATE TABLE u (id int); INSERT INTO t VALUES ('sad'); INSERT INTO u VALUES (7)`,
  });
  const database = await migrated(files);
  await database.run(
    "ALTER TYPE mood RENAME VALUE 'sad' TO 'blue'; ALTER INDEX i RENAME TO j; ALTER TABLE u RENAME TO w",
  );
  const { mend } = await verifier.verify(files, database.query);
  expect(mend).not.toContain('ADD VALUE');
  await database.run(mend.match(/ALTER .* RENAME .*/g).join('\n'));
  expect(keys(await verifier.verify(files, database.query))).toEqual([]);
  expect(await database.column('SELECT m::text || id FROM t, u')).toEqual(['sad7']);
});

test('check passes SQL that needs rows, another name for now(), and a column of a table that was let go of', async () => {
  const template = shop.replace('note string null', 'at DateTimeOffset df [now]');
  const project = await generated(template);
  await project.generate(template.replace('customer {', 'customer unmanaged {'));
  project.add(`ALTER TABLE task ALTER at SET DEFAULT CURRENT_TIMESTAMP; CREATE INDEX ON customer (theirs);
    DO $$ BEGIN EXECUTE format('ALTER SEQUENCE task_id_seq RESTART WITH %s', (SELECT max(id) FROM task)); END $$;`);
  const { severities, report } = await project.check();
  expect(severities, report).toBe('warning');
  project.add('ALTER TABLE task ALTER at SET DEFAULT clock_timestamp()');
  expect((await project.check()).report).toContain('The migrations leave column public.task.at');
});

test('a foreign key that was turned off is found, unless a migration did that', async () => {
  const files = filesOf({
    '1.sql': `CREATE TABLE a (id int PRIMARY KEY); CREATE TABLE "B" (a int REFERENCES a); CREATE TABLE c (a int REFERENCES a);
      ALTER TABLE c DISABLE TRIGGER ALL`,
  });
  const database = await migrated(files, 'ALTER ROLE $name SUPERUSER');
  await database.run('ALTER TABLE "B" DISABLE TRIGGER ALL');
  const verdict = await verifier.verify(files, database.query);
  expect(keys(verdict)).toEqual(['setting firing on constraint "B_a_fkey" on public."B"']);
  await database.run(verdict.mend);
  await expect(database.run('INSERT INTO "B" VALUES (1)')).rejects.toThrow('violates foreign key');
  expect(keys(await verifier.verify(files, database.query))).toEqual([]);
});

test("a table's place in a publication that is made elsewhere is compared", async () => {
  const files = filesOf({ '1.sql': 'CREATE TABLE t (id int); ALTER PUBLICATION theirs ADD TABLE t' });
  const database = await migrated(
    files,
    "CREATE PUBLICATION theirs WITH (publish = 'insert'); ALTER PUBLICATION theirs OWNER TO $name",
  );
  expect(await verifier.verify(files, database.query)).toMatchObject({ differences: [], unverified: [] });
  await database.run('ALTER PUBLICATION theirs DROP TABLE t');
  expect(keys(await verifier.verify(files, database.query))).toEqual(['publication theirs for table public.t']);
});

test('check warns of a column that no insert fills, and says when nothing could be compared', async () => {
  const project = await generated();
  const path = project.add('ALTER TABLE task ADD tenant int NOT NULL, ADD other int NOT NULL DEFAULT 0');
  const { severities, report } = await project.check();
  expect(severities).toBe('warning');
  expect(report).toContain(`${path}:1:1: warning: The migrations add column public.task.tenant`);
  project.add(`DO $$ BEGIN EXECUTE format('ALTER TABLE %I ALTER note TYPE geometry', 'task'); END $$`);
  expect((await project.check()).report).toContain('Not verified: the whole schema');
});

test('what is made under a condition on rows, or on a table of another tool, is undecided', async () => {
  const files = filesOf({
    '1.sql': `CREATE TABLE t (a int, b int); CREATE TABLE old (id int);
      CREATE VIEW v AS SELECT old.id, t.a FROM old, t; CREATE VIEW w AS SELECT id FROM old;
      DO $$ BEGIN IF to_regclass('kept') IS NULL THEN CREATE TABLE kept (id int); END IF; END $$`,
    '2.sql': `DO $$ BEGIN IF NOT EXISTS (SELECT FROM t) THEN CREATE UNIQUE INDEX i ON t (a); END IF; END $$;
      DO $$ BEGIN IF to_regclass('public.job') IS NOT NULL THEN ALTER TABLE t ADD CONSTRAINT c CHECK (b > 0); END IF; END $$`,
  });
  const database = await migrated(files.slice(0, 1));
  await database.run('INSERT INTO t VALUES (1, 1); CREATE TABLE job (id int)');
  expect(await database.apply(files)).toBe(1);
  expect(keys(await verifier.verify(files, database.query))).toEqual([]);
  await database.run('DROP TABLE kept');
  expect(keys(await verifier.verify(files, database.query))).toEqual(['table public.kept']);
});

test('a * that takes the columns in another order is no difference, but a result in the wrong order fails', async () => {
  const objects = `CREATE VIEW js AS SELECT to_json(x) FROM (SELECT * FROM t) x;
    CREATE FUNCTION every_row() RETURNS SETOF t BEGIN ATOMIC SELECT * FROM t; END;`;
  const project = await generated('t { id int, z string }', { objects: 'objects' }, { 'objects/all.sql': objects });
  project.add('CREATE TABLE audit (id int);');
  const template = 't { id int, m bool?, z string }';
  expect((await project.generate(template)).severities).not.toContain('error');
  expect(await project.check()).toMatchObject({ changes: [], report: '' });
  const listed = "CREATE FUNCTION listed() RETURNS SETOF t LANGUAGE sql AS 'SELECT id, m, z FROM t';";
  project.folder.write({ 'objects/listed.sql': listed });
  expect((await project.check()).report).toMatch(/error: .*return type mismatch/is);
});
