import { describe, expect, test } from 'vitest';
import { engineFor } from '../../src/project/queries/query-engine';
import { checkProject } from '../support/queries';
import { workspace } from '../support/workspace';
import { signature } from './blog';

const templates = 'post { id long pk, title string, slug string?, tenant int }\ntag { name string pk }';

const signaturesOf = ({ queries }) =>
  Object.fromEntries(Object.entries(queries).map(([name, query]) => [name, signature(query)]));

test('an answer is asked for again only when an object that the query can reach has changed', async () => {
  const owner = engineFor({ objects: {} });
  let starts = 0;
  const engine = {
    ...owner,
    answers: new Map(),
    start() {
      starts++;
      return owner.start();
    },
  };
  const objects = `-- @noclass
CREATE VIEW titles AS SELECT shout(title) AS title FROM post;
CREATE FUNCTION shout(text) RETURNS text LANGUAGE sql RETURN upper($1);
CREATE FUNCTION unrelated() RETURNS int LANGUAGE sql RETURN 1;`;
  const check = async (changed) => {
    const queries = '-- name: Titles :many\nSELECT title FROM titles;';
    return [signaturesOf(await checkProject({ templates, queries, objects: changed, engine })).Titles, starts];
  };
  expect(await check(objects)).toEqual(['() string?', 1]);
  const unseen = `${objects.replace('RETURN 1', 'RETURN 2').replace('AS SELECT', 'AS\n  select')}
GRANT SELECT ON titles TO reader; CREATE INDEX ON post (slug);`;
  expect(await check(unseen)).toEqual(['() string?', 1]);
  expect(await check(objects.replace('text LANGUAGE sql RETURN upper', 'int LANGUAGE sql RETURN length'))).toEqual([
    '() int?',
    2,
  ]);
});

test('objects decide what a write may leave out, and which keys ON CONFLICT finds', async () => {
  const { queries, diagnostics } = await checkProject({
    templates,
    objects: `CREATE FUNCTION fold(text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT public.trimmed(lower($1))';
CREATE FUNCTION trimmed(text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT btrim($1)';
CREATE UNIQUE INDEX one_slug ON post (fold(slug));
CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.title := ''New''; RETURN NEW; END';
CREATE TRIGGER fill BEFORE INSERT ON post FOR EACH ROW EXECUTE FUNCTION fill();
CREATE FUNCTION tenant() RETURNS int LANGUAGE sql STABLE AS $$ SELECT current_setting('app.tenant')::int $$;
CREATE FUNCTION owner() RETURNS int LANGUAGE plpgsql STABLE AS $$ BEGIN RAISE 'Not signed in'; END $$;
CREATE FUNCTION guess(text) RETURNS int LANGUAGE plpython3u AS 'return 1';`,
    queries: `-- name: Add :exec
INSERT INTO post (id, slug, tenant) VALUES (@id, @slug, 1) ON CONFLICT (fold(slug)) DO NOTHING;
-- name: NoKey :exec
INSERT INTO post (id, slug, tenant) VALUES (@id, @slug, 1) ON CONFLICT (slug) DO NOTHING;
-- name: NoName :exec
INSERT INTO tag DEFAULT VALUES;
-- name: OfTenant :many
SELECT id FROM post WHERE tenant = tenant() FOR UPDATE;
-- name: OfOwner :many
SELECT id FROM post WHERE tenant = owner() FOR UPDATE;
-- name: Guess :one
SELECT guess(@text);`,
  });
  expect(Object.keys(queries)).toEqual(['Add', 'OfTenant', 'OfOwner', 'Guess']);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining('no unique or exclusion constraint'),
    expect.stringContaining('leaves out name'),
  ]);
});

test('a stub gives way to an object, may stand on one or under one, and joins an unmanaged table', async () => {
  const inBoth = `ALTER TABLE post ADD CONSTRAINT apart EXCLUDE (slug WITH =);
CREATE CAST (date AS int) WITH INOUT;
CREATE OPERATOR === (FUNCTION = int4eq, LEFTARG = int, RIGHTARG = int);`;
  const checked = await checkProject({
    templates: `${templates}\nauth.users unmanaged { id int pk }`,
    objects: `CREATE DOMAIN score AS bigint;
CREATE VIEW best AS SELECT id::score AS id FROM post;
CREATE FUNCTION size(text) RETURNS bigint LANGUAGE sql RETURN 1;
CREATE VIEW visitors AS SELECT name FROM visit;
${inBoth}`,
    stubs: `CREATE SCHEMA auth;
CREATE TABLE auth.users (login text);
CREATE DOMAIN public.score AS text;
DROP VIEW IF EXISTS best;
CREATE OR REPLACE VIEW best AS SELECT 'stale' AS id;
CREATE OR REPLACE FUNCTION size(text) RETURNS bool LANGUAGE sql RETURN true;
CREATE FUNCTION size(int) RETURNS date LANGUAGE sql RETURN current_date;
CREATE VIEW very_best AS SELECT max(id) AS id FROM best;
CREATE TABLE visit (name text NOT NULL);
${inBoth}`,
    queries: `-- name: All :one
SELECT b.id AS best, v.id AS very_best, size('a'::text) AS of_text, size(1) AS of_int, u.id AS "user", login, name
FROM best b, very_best v, auth.users u, visitors;`,
  });
  expect(checked.report).toBe('');
  expect(signaturesOf(checked).All).toBe(
    '() { long Best, long? VeryBest, long? OfText, DateOnly? OfInt, int User, string? Login, string Name }',
  );
  expect([...checked.files.keys()].filter((path) => /users/i.test(path))).toEqual([
    'generated/csharp/Models/Users.cs',
    'generated/csharp/Repositories/UsersRepository.cs',
    'generated/csharp/Repositories/Users.Builders.cs',
  ]);
});

test('a column must be read as the type that its domain is over', async () => {
  const { report } = await checkProject({
    templates: `event {
  at DateTime type [public.moment]
  size int type [public.day]
  place int type [public.spot]
  count long type [public.tally]
}`,
    objects: `CREATE DOMAIN moment AS timestamptz; CREATE DOMAIN day AS date; CREATE TYPE spot AS (x int);
CREATE DOMAIN big AS bigint; CREATE DOMAIN tally AS big;`,
  });
  expect(report.match(/^schema\.elephant:\d|hint: .*/gm)).toEqual([
    'schema.elephant:2',
    'hint: Write `type [public.moment AS timestamp with time zone]`.',
    'schema.elephant:3',
    'hint: Give it a C# type that suits `date`.',
    'schema.elephant:4',
    'hint: Declare it as a `string`, which holds the text of any type.',
  ]);
});

test('objects over a type that the engine lacks still have their types', async () => {
  const checked = await checkProject({
    templates: 'extension [postgis]\nplace { id long pk, spot string type [public.geometry(Point,4326)] }',
    objects: `CREATE FUNCTION area_of(geography) RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
CREATE VIEW plain AS SELECT * FROM place;
CREATE VIEW converted AS SELECT id, spot::geometry(Point,3857) AS spot, ARRAY[1] AS sizes FROM place;`,
    stubs: 'CREATE TYPE geography AS ENUM ();',
    queries: '-- name: Area :one\nSELECT area_of(@shape);',
  });
  expect(checked.report).toBe('');
  expect(signaturesOf(checked).Area).toBe('(string shape) int?');
  const properties = (name) => checked.files.get(`generated/csharp/Models/${name}.cs`).match(/\S+ \w+(?= \{ get)/g);
  expect(properties('Plain')).toEqual(['long Id', 'string Spot']);
  expect(properties('Converted')).toEqual(['long? Id', 'string? Spot', 'int?[]? Sizes']);
});

test('a project without queries gets the classes of its views, and renaming one plans no migration', async () => {
  const folder = workspace({
    'lazy-elephant.json': { objects: 'objects', migrations: 'migrations' },
    'schema.elephant': templates,
    'objects/views.sql': 'CREATE VIEW open_posts AS SELECT id, slug FROM post;',
  }).commitAll();
  const classes = () =>
    folder.files('generated/csharp').flatMap((path) => /\/((?:Open|Quer|Draft)\w+)\.cs$/.exec(path)?.[1] ?? []);
  expect(await folder.cli(['generate'])).toMatchObject({ code: 0, stderr: '' });
  expect(classes()).toEqual(['OpenPosts', 'OpenPostsRepository']);
  const migrations = folder.files('migrations');

  folder.write({ 'objects/views.sql': `-- @class Drafts\n${folder.read('objects/views.sql')}` });
  expect(await folder.cli(['check'])).toMatchObject({ code: 1 });
  expect(await folder.cli(['generate'])).toMatchObject({ code: 0, stderr: '' });
  expect([classes(), folder.files('migrations')]).toEqual([['Drafts', 'DraftsRepository'], migrations]);
});

describe('the comments above a view', () => {
  test('have their errors at their own lines', async () => {
    const { report } = await checkProject({
      templates,
      objects: `-- @notnull titel
-- @type id Guid
-- @null slug, Slug
CREATE VIEW a AS SELECT id, title, slug FROM post;
-- @class two words
-- @noclas
-- @sort Name: id
CREATE VIEW b AS SELECT 1;
-- @class 1st
CREATE VIEW c AS SELECT 1;
-- @notnull gone

CREATE VIEW d AS SELECT 1;`,
    });
    expect(report.match(/^objects.*/gm)).toEqual([
      'objects.sql:1:13: error: The view has no column `titel`.',
      'objects.sql:2:13: error: This value is of the SQL type `INT8`, which does not fit `Guid`.',
      'objects.sql:3:16: error: Two comments are about `Slug`.',
      'objects.sql:5:4: error: This `@class` cannot be read.',
      'objects.sql:6:4: error: `@noclas` means nothing here.',
      'objects.sql:7:4: error: `@sort` is for queries, and means nothing above a view.',
      'objects.sql:9:11: error: `1st` cannot be a name in C#.',
    ]);
  });

  test('cannot give it the name of a table', async () => {
    const { report } = await checkProject({ templates, objects: '-- @class Post\nCREATE VIEW a AS SELECT 1;' });
    expect(report).toContain('objects.sql:1:11: error: The C# name `Post` is taken');
  });
});
