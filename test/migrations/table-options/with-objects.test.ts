import { expect, onTestFinished, test } from 'vitest';
import { catalogOf } from '../../support/catalog';
import { createDatabase } from '../../support/database';
import { workspace } from '../../support/workspace';

async function start(files = {}) {
  const database = await createDatabase();
  onTestFinished(database.close);
  const project = workspace(files);
  const cli = async (...args) => {
    const { code, output } = await project.cli(args);
    expect(code, output).toBe(0);
    return output;
  };
  const migrate = async (template, objects, settings = {}) => {
    project.write({
      'lazy-elephant.json': { migrations: 'migrations', objects: 'objects', ...settings },
      'schema.elephant': template,
      'objects/all.sql': objects,
    });
    await cli('generate');
    await cli('apply', '--connection', database.url);
  };
  const verify = async () => expect(await cli('verify', '--connection', database.url)).not.toContain('warning');
  return { database, project, migrate, verify };
}

test('columns use domains, a composite type, a function and a sequence of the objects, and change between them', async () => {
  const { database, project, migrate, verify } = await start();
  const domain = (name, least) => `CREATE DOMAIN ${name} AS int CHECK (VALUE > ${least});`;
  const others = `CREATE TYPE place AS (x int, y int); CREATE SEQUENCE tickets START 50;
    CREATE FUNCTION this_year() RETURNS int LANGUAGE sql RETURN 2026;`;
  const tables = (type) => `season { y int ${type} pk df sql [this_year()], n long df sql [nextval('tickets')] }
    film { y int ${type} fk season(y) df [2026] ck [y < 3000], at string type [public.place] uq df sql [ROW(1, 2)] }`;
  await migrate(tables('type [public.year]'), domain('year', 1900) + others);
  await database.run('INSERT INTO season DEFAULT VALUES; INSERT INTO film DEFAULT VALUES');
  const fresh = await createDatabase();
  onTestFinished(fresh.close);
  await fresh.run(project.read('generated/sql/schema.sql'));
  expect(await catalogOf(database)).toEqual(await catalogOf(fresh));
  await migrate(tables('type [public.recent]'), domain('recent', 2000) + others);
  await migrate(tables(''), others);
  await verify();
  expect(await database.rows('SELECT y, n, at FROM film JOIN season USING (y)')).toEqual([
    { y: 2026, n: '50', at: '(1,2)' },
  ]);
});

test('an empty table gets its partition key and its partitions in one migration, under a view', async () => {
  const { database, migrate, verify } = await start();
  const view = `CREATE VIEW days AS SELECT day FROM payment; CREATE MATERIALIZED VIEW total AS SELECT count(*) FROM payment;
    CREATE FUNCTION payments() RETURNS SETOF payment BEGIN ATOMIC SELECT day FROM payment; END;`;
  await migrate('payment { day int pk }', view);
  await migrate(
    'payment partition [RANGE (day)] { day int pk }',
    `${view} CREATE TABLE rest PARTITION OF payment DEFAULT;`,
  );
  await database.run('INSERT INTO payment VALUES (1)');
  await verify();
  expect(await database.rows('SELECT day FROM days JOIN rest USING (day)')).toEqual([{ day: 1 }]);
});

test('a table that is let go of keeps the objects that still name it, and may change without an alarm', async () => {
  const { database, migrate, verify } = await start({
    'migrations/20200101000000_by_hand.sql': 'CREATE TABLE by_hand (a int);',
  });
  const objects = `CREATE VIEW auth.ids AS SELECT id FROM auth.users; CREATE POLICY own ON auth.users USING (id > 0);`;
  const tables = (more = '') => `auth.users { id int pk, ${more} } note { author int fk auth.users(id) }`;
  await migrate(tables(), objects);
  await database.run('INSERT INTO auth.users VALUES (1)');
  await migrate(tables(), objects, { unmanaged: ['auth.*'] });
  await database.run('ALTER TABLE auth.users ADD phone text');
  await migrate(tables('phone string?'), objects, { unmanaged: ['auth.*'] });
  await verify();
  expect(await database.rows('SELECT id, polname FROM auth.ids, pg_policy')).toEqual([{ id: 1, polname: 'own' }]);
});

test('the objects that are removed with a table that is let go of stay in the database, and can come back', async () => {
  const { database, migrate, verify } = await start();
  const tables = `a { id int } p partition [RANGE (day)] { day int, y int? type [app.year], n long df sql [nextval('s')] }`;
  const objects = `CREATE DOMAIN app.year AS int; CREATE SEQUENCE s; CREATE TABLE rest PARTITION OF p DEFAULT;
    CREATE FUNCTION app.is_open() RETURNS bool LANGUAGE sql RETURN true; CREATE INDEX rest_day ON rest (day);
    ALTER TABLE p ENABLE ROW LEVEL SECURITY; CREATE POLICY open ON p USING (app.is_open());`;
  await migrate(tables, `${objects} CREATE VIEW days AS SELECT day FROM p;`);
  await database.run('INSERT INTO p VALUES (1)');
  const before = await catalogOf(database);
  await migrate('a { id int }', '', { unmanaged: ['p'] });
  expect(await catalogOf(database)).toEqual(before);
  const facts =
    "SELECT day, polname, relrowsecurity, to_regclass('days') AS view FROM p, pg_policy JOIN pg_class c ON c.oid = polrelid";
  expect(await database.rows(facts)).toEqual([{ day: 1, polname: 'open', relrowsecurity: true, view: null }]);
  await migrate(tables, objects);
  await verify();
  expect(await catalogOf(database)).toEqual(before);
});
