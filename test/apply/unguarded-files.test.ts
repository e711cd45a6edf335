// Files that the first release's real bundle wrote, on databases that hold more than its templates know.
import { beforeAll, expect, test } from 'vitest';
import { guardedMark } from '../../src/migrations/guarded-mark';
import { releasedBundle } from '../support/releases';
import { runProcess, Workspace } from '../support/workspace';
import { ownedDatabase } from './harness';

const templates = [
  `app.thing { id Guid pk ag }
   note { id int pk, a string, zip string, at int }
   booking { a int, b int, r string type [int8range] generated [int8range(a, b)] }
   item { code string, n int, spare int? }
   tag { code string uq }
   person { email string type [citext] }
   event { id int, extra int? }
   refund { id int, extra int? }
   link { noteId int, n int }
   enum Level table { Low = 1, High = 2 }`,
  `app.thing { id Guid pk ag }
   note { id int pk, b string? fill sql [a], zip int, at int }
   booking { a int, b long, r string type [int8range] generated [int8range(a, b)] }
   item { code string, n long }
   tag { code int uq using [code::int] }
   person { email string }
   event { id int }
   refund { id int, extra int? }
   link { noteId int fk note(id), n int ag }
   enum Level table { High = 2, Top = 3 }`,
].map((template) => template.replace(/\}\n/g, '},\n'));

let [initial, change] = [];

beforeAll(async () => {
  const project = new Workspace().write({ 'lazy-elephant.json': { migrations: 'migrations' } });
  for (const template of templates) {
    project.write({ 'schema.elephant': template });
    const command = [releasedBundle('15e685d'), 'generate', '--allow-destructive'];
    const { code, output } = await runProcess(process.execPath, command, { cwd: project.root });
    expect(code, output).toBe(0);
  }
  [initial, change] = project
    .files('migrations')
    .filter((path) => path.endsWith('.sql'))
    .map((path, index) => ({
      name: `${index + 1}.sql`,
      path,
      text: project.read(path),
      record: JSON.parse(project.read(path.replace('/', '/meta/').replace(/sql$/, 'json'))),
    }));
  project.remove();
});

async function livedIn(sql) {
  const database = await ownedDatabase();
  expect(await database.apply([initial])).toBe(1);
  await database.run(`INSERT INTO note VALUES (1, 'one', '501', 0), (2, 'two', '502', 0); ${sql}`);
  return database;
}

const forced = 'ALTER TABLE note ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;';
const touching = `CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS
    $$ BEGIN NEW.at := NEW.at + 1; RETURN CASE WHEN NEW.id = 1 THEN NEW END; END $$;
  CREATE TRIGGER touch BEFORE UPDATE ON note FOR EACH ROW EXECUTE FUNCTION touch();`;
const notes = 'SELECT concat_ws($$ $$, b, at) FROM note ORDER BY id';

test('values, triggers, policies, the replica identity and the extension all stay', async () => {
  const database = await livedIn(`${forced} ${touching} ALTER TABLE note ENABLE ALWAYS TRIGGER touch;
    CREATE TRIGGER unused BEFORE UPDATE ON note FOR EACH ROW EXECUTE FUNCTION touch(); ALTER TABLE note DISABLE TRIGGER unused;
    CREATE FUNCTION same(a text) RETURNS bool LANGUAGE plpgsql AS $$ BEGIN RETURN a::citext = 'A'; END $$;
    INSERT INTO link VALUES (1, 5); ALTER TABLE link ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
    CREATE RULE kept AS ON DELETE TO level DO INSTEAD NOTHING; CREATE RULE closed AS ON INSERT TO level DO INSTEAD NOTHING; CREATE INDEX ON item (spare); CREATE INDEX ON item (n); INSERT INTO tag VALUES ('1'); CREATE PUBLICATION everything FOR TABLE tag`);
  const [index] = await database.indexes('tag');
  await database.run(`ALTER TABLE tag REPLICA IDENTITY USING INDEX ${index}`);
  expect(await database.apply([change])).toBe(1);
  expect(await database.column(notes)).toEqual(['one 0', 'two 0']);
  expect(await database.column('SELECT tgenabled FROM pg_trigger WHERE NOT tgisinternal ORDER BY tgname')).toEqual([
    'A',
    'D',
  ]);
  expect(await database.column("SELECT id FROM level UNION SELECT nextval('link_n_seq')::int ORDER BY 1")).toEqual([
    2, 3, 6,
  ]);
  expect((await database.run('TABLE note')).rowCount).toBe(0);
  expect((await database.run("UPDATE tag SET code = 2 WHERE same('a')")).rowCount).toBe(1);
});

test('what would be lost fails the file, and is named', async () => {
  const database = await livedIn('');
  for (const [make, expected, undo] of [
    [`UPDATE note SET zip = '00501'; ${forced}`, 'a number would not keep', 'TRUNCATE note'],
    [
      'INSERT INTO link VALUES (7, 1); ALTER TABLE link ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY',
      'violates foreign key',
      'TRUNCATE link',
    ],
    [
      'ALTER TABLE booking ADD CONSTRAINT apart EXCLUDE USING gist (r WITH &&)',
      'constraint apart of public.booking',
      'ALTER TABLE booking DROP CONSTRAINT apart',
    ],
    ['CREATE UNIQUE INDEX pair ON item (code, spare)', 'index pair of public.item', 'DROP INDEX pair'],
    ['GRANT SELECT (r) ON booking TO PUBLIC', 'grants on public.booking.r', 'REVOKE ALL ON booking FROM PUBLIC'],
    [
      'CREATE DOMAIN positive AS int CHECK (VALUE > 0); ALTER TABLE item ALTER n TYPE positive',
      'domain positive',
      'ALTER TABLE item ALTER n TYPE int',
    ],
    [
      'DROP TABLE refund; CREATE TABLE refund () INHERITS (event)',
      'column public.refund.extra',
      'ALTER TABLE refund NO INHERIT event',
    ],
  ]) {
    await database.run(make);
    expect(await database.apply([change])).toContain(expected);
    expect(await database.recorded()).toEqual(['1.sql']);
    await database.run(undo);
  }
  expect(await database.apply([change])).toBe(1);
});

test('a history that makes a lost object again still runs', async () => {
  const add = 'ALTER TABLE booking ADD CONSTRAINT apart EXCLUDE USING gist (r WITH &&)';
  const database = await livedIn(add);
  expect(await database.apply([change, { name: '3.sql', path: '3.sql', text: add }])).toBe(2);
});

test('a policy that cannot be lifted fails the file', async () => {
  const database = await livedIn('');
  await database.admin.run(`CREATE TABLE secret AS SELECT 'x' AS v; ALTER TABLE secret ENABLE ROW LEVEL SECURITY;
    GRANT SELECT ON secret TO PUBLIC`);
  const text = change.text.replace('SET b = a', 'SET b = (TABLE secret)');
  expect(await database.apply([{ ...change, text }])).toMatch(/row-level security.*BYPASSRLS/s);
});

test.for([
  ['is hand-written', () => ({ record: undefined })],
  ['had guards of its own', () => ({ text: `${guardedMark}\n${change.text}` })],
])('a file that %s does just what it says', async ([, difference]) => {
  const database = await livedIn(touching);
  expect(await database.apply([{ ...change, ...difference() }])).toBe(1);
  expect(await database.column(notes)).toEqual(['one 1', '0']);
});

test('a role that may not create schemas applies it, with the extensions in a schema of their own', async () => {
  const database = await ownedDatabase();
  const { name } = database;
  await database.admin.run(`ALTER DATABASE ${name} OWNER TO postgres; GRANT CREATE ON SCHEMA public TO ${name};
    CREATE SCHEMA app AUTHORIZATION ${name}; CREATE SCHEMA lazy_elephant AUTHORIZATION ${name};
    CREATE SCHEMA extensions; GRANT USAGE ON SCHEMA extensions TO ${name};
    CREATE EXTENSION "uuid-ossp" SCHEMA extensions; CREATE EXTENSION citext SCHEMA extensions`);
  expect(await database.apply([initial, change])).toBe(2);
  expect((await database.run('INSERT INTO app.thing DEFAULT VALUES')).rowCount).toBe(1);
});
