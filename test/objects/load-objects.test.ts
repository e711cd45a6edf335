import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { splitStatements } from '../../src/migrations/statements';
import { schemaSql } from '../../src/postgres/schema-file';
import { databaseWith, dumpOf, objectsOf, runEach } from '../catalog/support';
import { compile } from '../support/templates';
import { sharedLoader } from './support';

const load = sharedLoader();
const style = { indent: '  ', ifNotExists: false };

const shop = `
enum Mood native { Sad, Fine }
person {
  id int pk identity
  email string type [public.address] uq
  age int? ck [is_adult(age)]
  ticket long df sql [nextval('ticket')]
  mood Mood
  ix ([folded(email)])
}
payment partition [RANGE (paid)] {
  id long pk
  paid DateOnly pk
  personId int fk person(id)
}
untouched { id int pk }`;

/** In an order that PostgreSQL takes. */
const beforeTables = `
CREATE EXTENSION IF NOT EXISTS btree_gist;
CREATE DOMAIN address AS text CHECK (VALUE LIKE '%@%');
CREATE SEQUENCE IF NOT EXISTS ticket START 100;
CREATE FUNCTION lowered(text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT lower($1)';
CREATE FUNCTION folded(text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT public.lowered($1)';
CREATE OR REPLACE FUNCTION is_adult(age int) RETURNS boolean LANGUAGE sql IMMUTABLE RETURN age > 17;`;
const afterTables = `
CREATE SCHEMA reports;
ALTER SEQUENCE ticket OWNED BY person.ticket;
ALTER SEQUENCE person_id_seq MINVALUE 1000 START 1000 RESTART;
CREATE TABLE payment_old PARTITION OF payment FOR VALUES FROM (MINVALUE) TO ('2020-01-01');
CREATE INDEX ON payment (person_id);
CREATE INDEX also ON payment_old (person_id);
ALTER TABLE payment_old ALTER id SET DEFAULT 0;
ALTER TABLE person ADD CONSTRAINT apart EXCLUDE USING gist (age WITH =), ENABLE ROW LEVEL SECURITY, SET (fillfactor = 80);
create or replace view reports.adults as -- Of age.
  select id, email, mood from person group by id -- No more.
;
CREATE FUNCTION grown() RETURNS SETOF reports.adults LANGUAGE sql AS $$ SELECT * FROM reports.adults $$;
CREATE MATERIALIZED VIEW IF NOT EXISTS a_count AS SELECT count(*) FROM grown();
CREATE MATERIALIZED VIEW z_source AS SELECT 1 AS n;
CREATE FUNCTION sourced() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN (SELECT n FROM public.z_source); END';
CREATE MATERIALIZED VIEW b_reader AS SELECT sourced();
CREATE UNIQUE INDEX one_row ON a_count (count);
CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.age := 18; RETURN NEW; END $$;
CREATE TRIGGER touch BEFORE UPDATE ON person FOR EACH ROW EXECUTE FUNCTION touch();
ALTER TABLE ONLY public.person DISABLE TRIGGER touch;
CREATE POLICY own ON person FOR SELECT USING (email = current_user);
CREATE TEXT SEARCH CONFIGURATION words (COPY = simple);
ALTER TEXT SEARCH CONFIGURATION words DROP MAPPING FOR email;
CREATE PUBLICATION feed FOR TABLE person;
COMMENT ON COLUMN reports.adults.email IS 'Private';
COMMENT ON CONSTRAINT payment_person_id_fkey ON payment IS 'Who paid';
GRANT USAGE ON SCHEMA reports TO shop_reader;
GRANT SELECT ON reports.adults, person TO shop_reader;
GRANT UPDATE (age) ON person TO shop_reader;
REVOKE ALL ON FUNCTION touch() FROM PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA reports GRANT SELECT ON TABLES TO shop_clerk;`;
const roles = ['shop_reader', 'shop_clerk'];

test('schema.sql makes what the statements do, in whatever order they stand', async () => {
  const { schema, problems, objects, engine } = await load(shop, beforeTables + afterTables);
  expect(problems).toEqual([]);
  const byHand = await databaseWith(beforeTables + compile(shop).sql + afterTables, roles);
  const generated = await databaseWith(schemaSql(schema, style));
  expect(dumpOf(generated)).toBe(dumpOf(byHand));
  expect(await generated.rows(`SELECT nextval('person_id_seq')::int`)).toEqual([{ nextval: 1000 }]);
  await runEach(
    generated,
    schema.objects.list.flatMap(({ replace, kind }) => (kind === 'extension' ? [] : (replace ?? []))),
  );
  expect(dumpOf(generated)).toBe(dumpOf(byHand));
  expect(await generated.rows(`SELECT nextval('person_id_seq')::int`)).toEqual([{ nextval: 1001 }]);

  expect(schema.schemas).toEqual(['reports']);
  expect((await engine.run(`SELECT to_regclass('untouched')`)).rows).toEqual([[null]]);
  expect(objects['view reports.adults']).toMatchObject({
    sql: 'create view reports.adults as -- Of age.\n  select id, email, mood from person group by id',
    replace: expect.stringMatching(/^create or replace view reports.adults as -- Of age/),
    needs: [
      'column public.person.email',
      'column public.person.id',
      'column public.person.mood',
      'constraint person_pkey on public.person',
      'domain public.address',
      'enum public.mood',
      'table public.person',
    ],
  });
  expect([...schema.objects.neededByTables]).toEqual([
    [
      'table public.person',
      [
        'domain public.address',
        'function public.folded(text)',
        'function public.is_adult(integer)',
        'function public.lowered(text)',
        'sequence public.ticket',
      ],
    ],
  ]);

  const statements = splitStatements(beforeTables + afterTables).map(({ sql }) => sql);
  const withoutPlaces = ({ list }) => list.map(({ span, ...rest }) => rest);
  for (const step of [statements.length - 1, 7]) {
    const files = statements.map((sql, at) => [`${String((at * step) % 97).padStart(2, '0')}.sql`, sql]).sort();
    const shuffled = await load(shop, Object.fromEntries(step === 7 ? files : files.reverse()));
    expect(shuffled.problems).toEqual([]);
    expect(withoutPlaces(shuffled.schema.objects)).toEqual(withoutPlaces(schema.objects));
  }
});

test('what stubs and unmanaged templates describe can be used, and is no object', async () => {
  const template = `profile { id Guid pk fk auth.users(id) }
    auth.users unmanaged { id Guid pk\n phone string? }`;
  const stubs = `CREATE SCHEMA auth; CREATE SCHEMA extensions; CREATE EXTENSION pgcrypto SCHEMA extensions;
    CREATE TABLE auth.users (id uuid PRIMARY KEY, email text) WITH (fillfactor = 50);
    CREATE FUNCTION auth.uid() RETURNS uuid LANGUAGE sql AS 'SELECT NULL::uuid';
    CREATE TABLE elsewhere (id int); ALTER TABLE profile ADD by_hand int;
    DO $$ BEGIN CREATE VIEW mine AS SELECT 3; EXCEPTION WHEN duplicate_table THEN NULL; END $$;
    CREATE VIEW mine AS SELECT 1 AS old; DROP VIEW mine; CREATE VIEW mine AS SELECT 2 AS old;
    CREATE OR REPLACE FUNCTION twice(int) RETURNS int LANGUAGE sql AS 'SELECT 0';
    CREATE FUNCTION twice(date) RETURNS date LANGUAGE sql AS 'SELECT $1';`;
  const { problems, objects, schema } = await load(
    template,
    `CREATE VIEW mine AS SELECT u.email, u.phone, p.by_hand, gen_salt('bf'), twice(current_date) FROM profile p JOIN auth.users u USING (id) WHERE p.id = auth.uid();
    CREATE FUNCTION twice(int) RETURNS int LANGUAGE sql AS 'SELECT 2 * $1';
    CREATE FUNCTION greet() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM NEW.raw_user_meta_data; RETURN NEW; END $$;
    CREATE TRIGGER greet AFTER INSERT ON auth.users FOR EACH ROW EXECUTE FUNCTION greet();
    ALTER PUBLICATION supabase_realtime ADD TABLE profile;
    GRANT SELECT ON ALL TABLES IN SCHEMA public TO anon;
    GRANT SELECT ON auth.users TO postgres;`,
    { stubs },
  );
  expect(problems).toEqual([]);
  expect(schema.schemas).toEqual([]);
  expect(Object.fromEntries(Object.values(objects).map(({ key, needs }) => [key, needs]))).toEqual({
    'function public.greet()': [],
    'function public.twice(integer)': [],
    'view public.mine': ['column public.profile.id', 'table public.profile'],
    'trigger greet on auth.users': ['function public.greet()'],
    'publication supabase_realtime for table public.profile': ['table public.profile'],
    'grant to anon on table public.profile': ['table public.profile'],
    'grant to anon on view public.mine': ['view public.mine'],
    'grant to postgres on table auth.users': [],
  });
  expect(objects['function public.twice(integer)'].facts.body).toBe('SELECT 2 * $1');
});

test('what the engine lacks has a stand-in', async () => {
  const { problems, objects } = await load(
    `place { id int pk\n name string collate [de-DE-x-icu]\n spot string type [public.geometry(Point,4326)] ck [ST_IsValid(spot)] }`,
    `CREATE EXTENSION postgis; CREATE EXTENSION plpython3u;
    CREATE INDEX by_spot ON place USING gist (spot);
    CREATE VIEW spots AS SELECT DISTINCT name, spot, NULL::geography AS area FROM place;
    CREATE FUNCTION shout(text) RETURNS text LANGUAGE plpython3u AS $$ return args[0].upper() $$;
    CREATE POLICY mine ON place TO CURRENT_USER, "Night Shift" USING (true);`,
  );
  expect(problems).toEqual([]);
  expect(Object.values(objects).flatMap(({ kind, sql }) => (kind === 'extension' ? [sql] : []))).toEqual([
    'CREATE EXTENSION IF NOT EXISTS postgis',
    'CREATE EXTENSION IF NOT EXISTS plpython3u',
  ]);
  expect(objects['view public.spots'].needs).toContain('extension postgis');
  expect(objects['view public.spots'].columns).toEqual([
    { name: 'name', type: 'text COLLATE "de-DE-x-icu"' },
    { name: 'spot', type: 'public.geometry(point,4326)' },
    { name: 'area', type: 'public.geography' },
  ]);
  expect(objects['index public.by_spot'].definition).toBe('CREATE INDEX by_spot ON public.place USING gist (spot)');
  expect(objects['policy mine on public.place'].facts.roles).toBe('"Night Shift", CURRENT_USER');
});

test('a REVOKE takes away what only the server gives', async () => {
  const { schema, problems } = await load(
    'account { id int pk\n secret string }',
    `CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'DELETE FROM account';
    REVOKE EXECUTE ON FUNCTION wipe() FROM PUBLIC, shop_guest;
    REVOKE ALL ON ALL TABLES IN SCHEMA public FROM shop_guest, shop_clerk CASCADE;
    GRANT SELECT (id) ON account TO shop_guest;
    GRANT INSERT ON account TO shop_clerk;`,
  );
  expect(problems).toEqual([]);
  const defaults = ['TABLES', 'FUNCTIONS'].map(
    (kind) => `ALTER DEFAULT PRIVILEGES GRANT ALL ON ${kind} TO shop_guest, shop_clerk;`,
  );
  const database = await databaseWith(defaults.join('') + schemaSql(schema, style), ['shop_guest', 'shop_clerk']);
  const rights = await database.rows(`SELECT has_function_privilege(role, 'wipe()', 'EXECUTE') AS wipes,
    has_column_privilege(role, 'account', 'id', 'SELECT') AS id, has_column_privilege(role, 'account', 'secret', 'SELECT') AS secret,
    has_table_privilege(role, 'account', 'INSERT') AS inserts FROM unnest('{shop_guest,shop_clerk}'::text[]) role`);
  expect(rights).toEqual([
    { wipes: false, id: true, secret: false, inserts: false },
    { wipes: true, id: false, secret: false, inserts: true },
  ]);
});

test("whatever the catalog's reader writes can stand in an object file", async () => {
  const sink = readFileSync('test/catalog/kitchen-sink.sql', 'utf8');
  const entries = await objectsOf(await databaseWith(sink, ['sink_reader', 'Sink Writer']));
  const isOfTemplates = ({ kind, parent }) => /^(table|column|enum)$/.test(kind) || (kind === 'sequence' && parent);
  const stated = entries.filter((entry) => !isOfTemplates(entry));
  const fileOf = (list) => list.map(({ sql }) => `${sql};\n`).join('');
  const { problems, objects } = await load('', fileOf(stated), { stubs: fileOf(entries.filter(isOfTemplates)) });
  expect(problems).toEqual([]);
  expect(Object.keys(objects).sort()).toEqual(
    stated.flatMap(({ kind, key }) => (kind === 'schema' ? [] : [key])).sort(),
  );
});

test("one template's SQL may name what another makes", async () => {
  const template = `enum Mood native { Sad, Fine }
    counter { id int pk ag }
    entry { id int pk df sql [nextval('counter_id_seq')]\n mood string ck [mood <> 'sad'::mood::text] }`;
  expect((await load(template, 'CREATE VIEW v AS SELECT 1')).problems).toEqual([]);
});

test('an event trigger does not act on the other statements', async () => {
  const { problems, keys } = await load(
    'task { id int pk }',
    `CREATE FUNCTION forbid() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'no'; END $$;
    CREATE EVENT TRIGGER forbid ON ddl_command_start WHEN TAG IN ('GRANT') EXECUTE FUNCTION forbid();
    GRANT SELECT ON task TO shop_reader;`,
  );
  expect(problems).toEqual([]);
  expect(keys.slice(-2)).toEqual(['grant to shop_reader on table public.task', 'event trigger forbid']);
});
