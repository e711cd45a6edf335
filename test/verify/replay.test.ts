// The replay of hand-written and edited migrations. A real server says which histories work.
import { expect, test } from 'vitest';
import { marked, ownedDatabase } from '../apply/harness';
import { engineStarts, generated, shop } from './project';

async function applied(project) {
  const database = await ownedDatabase();
  await database.admin.run(`ALTER ROLE ${database.name} SUPERUSER`);
  return database.apply(project.files);
}

test('untouched generated migrations start no engine, and neither does a file without statements', async () => {
  const starts = engineStarts();
  const project = await generated();
  project.add('-- Nothing yet.\n');
  await project.generate(shop.replace('note string null', 'note string null\n  size long fill sql [points + 1]'));
  expect((await project.check()).changes).toEqual([]);
  expect(starts()).toBe(0);
});

test('what hand-written files add beside ours is no difference, however they are run', async () => {
  const project = await generated();
  project.add(`BEGIN;
    CREATE ROLE verify_deployer SUPERUSER;
    SET ROLE verify_deployer;
    CREATE TABLE audit (id int, what text);
    COPY audit FROM stdin;
1	it's; here
\\.
    RESET ROLE;
    DO $$ BEGIN IF (SELECT what FROM audit) <> 'it''s; here' OR NOT EXISTS (SELECT FROM audit) THEN RAISE 'lost'; END IF; END $$;
    ALTER TABLE task ADD COLUMN legacy int, ADD CHECK (title <> ''), ALTER note SET DEFAULT 'none', SET (fillfactor = 70);
    SAVEPOINT tried; DROP TABLE task; ROLLBACK TO tried;
    ALTER TABLE customer DROP COLUMN name; ALTER TABLE customer ADD COLUMN name text NOT NULL;
    ALTER TABLE task DROP CONSTRAINT task_pkey, ADD PRIMARY KEY (id) INCLUDE (title) DEFERRABLE,
      DROP CONSTRAINT task_customer_id_fkey, ADD FOREIGN KEY (customer_id) REFERENCES customer MATCH FULL NOT VALID;
    COMMENT ON TABLE task IS 'Work';
    GRANT SELECT ON task, lazy_elephant.migrations TO postgres;
    ALTER DATABASE postgres RESET work_mem;
    ALTER TABLE task ENABLE ROW LEVEL SECURITY;
    CREATE POLICY mine ON task USING (true);
    SET search_path = pg_catalog;
    COMMIT;`);
  project.add('CREATE INDEX CONCURRENTLY by_note ON task (note);');
  project.add(marked('VACUUM task;', 'BEGIN; DROP TABLE task; ROLLBACK;', 'DROP INDEX CONCURRENTLY by_note;'));
  expect(await applied(project)).toBe(4);
  expect((await project.check()).report).toBe('');
});

test('a difference names the object and the migration, and its remedy works', async () => {
  const project = await generated();
  const path = project.add(`ALTER TABLE task ALTER points TYPE bigint;
ALTER TABLE task DROP COLUMN note;
ALTER TABLE customer DROP CONSTRAINT customer_email_key;
ALTER TABLE customer ALTER name DROP NOT NULL;`);
  const { diagnostics, report } = await project.check();
  expect(report).toContain(
    `${path}:1:1: error: The migrations leave column public.task.points as \`bigint NOT NULL DEFAULT 1\`, but the templates have \`integer NOT NULL DEFAULT 1\`.`,
  );
  expect(report).toContain(`${path}:2:1: error: The migrations end without column public.task.note`);
  expect(report).toMatch(/:3:1: error: The migrations end without constraint customer_email_key on public.customer/);
  expect(diagnostics).toHaveLength(4);
  project.add(diagnostics.map(({ hint }) => /such as `(.*?)`/.exec(hint)[1]).join('\n'));
  expect(await applied(project)).toBe(3);
  expect((await project.check()).report).toBe('');
});

test('an edited migration must end in the templates', async () => {
  const project = await generated();
  project.editLast((sql) => sql.replace(/CREATE INDEX.*\n/, ''));
  expect((await project.check()).report).toMatch(
    /initial\.sql: error: The migrations end without index public\.\w+, which the templates have\. The last to touch it is the edited \w+initial\.sql/,
  );
});

test('a view stops a change of type: check fails, and generate writes a file that can be edited', async () => {
  const project = await generated();
  const view = 'CREATE VIEW scores AS SELECT points FROM task;';
  const path = project.add(view);
  project.folder.write({ 'schema.elephant': shop.replace('points int', 'points long') });
  const checked = await project.check();
  expect(checked.changes).toEqual([]);
  expect(checked.report).toContain(`${path}:1:1: error: The next migration would fail at \`ALTER TABLE public.task`);
  expect(checked.report).toContain('View scores depends on column "points"');
  const written = await project.generate();
  expect(written.severities).toBe('warning');
  expect(await applied(project)).toContain('cannot alter type of a column used by a view');
  expect((await project.check()).report).toMatch(/error: This migration would fail: cannot alter type.*by_hand.sql:1/);
  project.editLast((sql) => `DROP VIEW scores;\n${sql}${view}\n`);
  expect(await applied(project)).toBe(3);
  expect((await project.check()).report).toBe('');
});

test.each([
  ['CREATE VIEW v AS SELECT id FROM task WHERE;', /:1:43: error: This migration would fail: syntax error/],
  ['CREATE VIEW v AS SELECT titel FROM task;', /:1:25: error: .*column "titel" does not exist.*\n.*\n.*\n.*task.title/],
  ['CREATE EXTENSION postgis; UPDATE customer SET age = 1;', /error: .*column "age" of relation "customer"/],
  ['ALTER TABLE task ADD COLUMN note text;', /error: .*column "note" of relation "task" already exists/],
])('%s fails, unless another migration vouches for it', async (sql, report) => {
  const project = await generated();
  const path = project.add(sql);
  expect(await applied(project)).toContain('error:');
  const checked = await project.check();
  expect(checked.report).toMatch(report);
  project.add(/`(-- lazy-elephant: trust .*)`/.exec(checked.report)[1]);
  expect((await project.check()).report).toMatch(new RegExp(`^${path}.*warning: .*Not verified`));
});

test('a hand-written trigger must not name a column that a rename takes away', async () => {
  const project = await generated();
  const touch = (column) => `CREATE OR REPLACE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN NEW.${column} := trim(NEW.${column}); RETURN NEW; END $$;`;
  const path = project.add(`${touch('note')}
    CREATE TRIGGER tidy BEFORE UPDATE ON task FOR EACH ROW EXECUTE FUNCTION tidy();
    CREATE FUNCTION notes() RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT max(note) FROM task); END $$;`);
  const written = await project.generate(shop.replace('note string null', 'remark string null was [note]'));
  expect(written.severities).not.toContain('error');
  expect(written.report).toMatch(/by_hand.sql:4:5: warning: .*function public.notes\(\)/);
  const { report, severities } = await project.check();
  expect(report).toContain(`${path}:1:1: error: Line 2 of function public.tidy() uses \`NEW.note\``);
  expect(severities).toBe('error');
  project.add(touch('remark'));
  expect((await project.check()).report).toBe('');
});

test('what the engine cannot run is one warning, and hides only what follows from it', async () => {
  const project = await generated();
  project.add(`CREATE EXTENSION postgis;
    ALTER TABLE task ADD COLUMN place geometry;
    CREATE INDEX ON task USING gist (place);
    CREATE VIEW near AS SELECT id, place FROM task;
    CREATE TABLE profile (id uuid REFERENCES auth.users);
    GRANT SELECT ON near, profile TO somebody;
    UPDATE task SET place = NULL;
    DO $$ BEGIN IF NOT EXISTS (SELECT FROM customer) THEN RAISE 'no customers'; END IF; END $$;
    INSERT INTO task (customer_id, title) VALUES (42, 'expects a customer');
    CREATE TABLE logins (system_user text);
    CREATE VIEW old AS SELECT datlastsysoid FROM pg_database;
    CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.place := NULL; RETURN NEW; END';
    CREATE TRIGGER tidy BEFORE UPDATE ON task FOR EACH ROW EXECUTE FUNCTION tidy();
    ALTER TABLE customer DROP COLUMN email, ADD COLUMN area geometry;
    ALTER TABLE customer ADD COLUMN email text UNIQUE;`);
  const { severities, report } = await project.check();
  expect(severities, report).toBe('warning');
  expect(report).toMatch(
    /:1:1: warning: .*could not run 13 statements.*extension "postgis".*Not verified: .*view near/,
  );
  project.add('ALTER TABLE task DROP COLUMN note;');
  expect((await project.check()).report).toMatch(/error: The migrations end without column public.task.note/);
});

test('a script for psql, and an engine that passes a limit, are unverified', async () => {
  for (const sql of [
    '\\set table task\nALTER TABLE :table DROP COLUMN note;\n\\i other.sql\nSELECT missing FROM task;',
    "ALTER TABLE task DROP COLUMN note; SELECT repeat('x', 1000000) FROM generate_series(1, 100);",
  ]) {
    const project = await generated();
    project.add(sql);
    const { severities, report } = await project.check();
    expect(severities, report).toBe('warning');
  }
});

test('stubs, and hand-written objects that tables use, stand in where they are missed', async () => {
  const template = `profile { id Guid pk fk auth.users(id), mail string type [public.email] df sql [public.nobody()] }`;
  const made = `CREATE DOMAIN email AS text; CREATE FUNCTION nobody() RETURNS text LANGUAGE sql RETURN '';`;
  const project = await generated(
    template,
    { stubs: 'stubs' },
    {
      'migrations/0_first.sql': made,
      'stubs/auth.sql': `CREATE TABLE auth.users (id uuid); ALTER TABLE auth.users ADD PRIMARY KEY (id);
        CREATE SCHEMA auth; ${made} CREATE VIEW mails AS SELECT 1;`,
    },
  );
  project.add('CREATE VIEW mails AS SELECT mail FROM profile; ALTER TABLE profile ALTER mail DROP NOT NULL;');
  const { report } = await project.check();
  expect(report).toContain('The migrations leave column public.profile.mail as');
  expect(report).not.toContain('Not verified');
});

test.each([
  ['size long fill sql [points + titel]', '13:32', 'fill sql`: column "titel" does not exist'],
  ['size long fill sql [lowr(title)]', '13:23', 'fill sql`: function lowr(character varying) does not exist'],
  ['size long fill sql [now()]', '13:23', 'fill sql`: column "size" is of type bigint'],
  ['remark int null was [note] using [length(note) + title]', '13:50', 'using`: operator does not exist'],
])('with queries, `%s` is an error at the template', async (column, place, message) => {
  const project = await generated(shop, { queries: 'queries' }, { 'queries/a.sql': '-- name: One :one\nSELECT 1;' });
  const { report, changes } = await project.generate(
    shop.replace('  note string null\n', '\n').replace('  ix(title)', `  ${column}`),
  );
  expect(report).toContain(`schema.elephant:${place}: error: PostgreSQL refuses this \`${message}`);
  expect(changes).toEqual([]);
});

test('the same inputs are replayed once', async () => {
  const project = await generated();
  project.add('CREATE VIEW only_once AS SELECT id FROM task;');
  project.folder.write({ 'schema.elephant': `${shop}\nlabel { id int pk }` });
  const starts = engineStarts();
  await project.check();
  await project.generate();
  expect((await project.check()).report).toBe('');
  expect(starts()).toBe(1);
});

test('a view that moves into objects makes way by itself, and is still compared', async () => {
  const project = await generated();
  const view = 'CREATE VIEW scores AS SELECT points FROM task;';
  project.add(view);
  project.folder.write({
    'lazy-elephant.json': { migrations: 'migrations', objects: 'objects' },
    'objects/a.sql': view,
  });
  expect((await project.generate(shop.replace('points int', 'points long'))).report).toBe('');
  expect(await applied(project)).toBe(3);
  project.add('CREATE OR REPLACE VIEW scores AS SELECT points FROM task WHERE points > 0;');
  expect((await project.check()).report).toMatch(
    /by_hand.sql:1:1: error: The migrations leave view public.scores as .* but the objects have/,
  );
});

test('a table that another tool owns stands in, also after the history has let go of it or taken it over', async () => {
  const users = 'auth.users unmanaged { id Guid pk, mail string }\nprofile { id Guid pk fk auth.users(id) }';
  const project = await generated(`${shop}\n${users}`);
  project.add('CREATE VIEW mails AS SELECT mail FROM auth.users; ALTER TABLE profile ADD extra int;');
  expect((await project.check()).report).toBe('');
  const letGo = await project.generate(`${shop.replace('task {', 'task unmanaged {')}\n${users}`);
  expect(letGo.severities, letGo.report).not.toContain('error');
  project.add('ALTER TABLE task DROP note;');
  expect((await project.check()).report).toBe('');
  const taken = await project.generate(
    `${shop.replace('task {', 'task unmanaged {')}\n${users.replace(' unmanaged', '')}`,
  );
  expect(taken.severities, taken.report).not.toContain('error');
  expect(taken.changes).not.toEqual([]);
});

test("the first release's file with a lookup table starts no engine", async () => {
  const project = await generated('enum Role table { Admin = 1, Editor = 2 }\nmember { id int pk, role Role }');
  project.editLast((sql) => sql.replace(/\n-- lazy-elephant: checksum.*\n/, ''));
  const starts = engineStarts();
  expect([(await project.check()).report, starts()]).toEqual(['', 0]);
  project.editLast((sql) => sql.replace('name TEXT NOT NULL', 'name TEXT'));
  expect((await project.check()).report).toContain('The migrations leave column public.role.name as `text`');
});
