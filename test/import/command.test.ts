import { expect, test } from 'vitest';
import { catalogOf } from '../support/catalog';
import { workspace } from '../support/workspace';
import { databaseWith, listedIn, roundTrip, succeed } from './round-trip';

const shop = `
  CREATE SCHEMA sales;
  CREATE TYPE size AS ENUM ('small', 'large');
  CREATE TABLE customer (id serial PRIMARY KEY, "Name" varchar(20) CONSTRAINT named CHECK ("Name" <> ''));
  CREATE TABLE sales.item (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), customer_id int REFERENCES customer, size size);`;

async function importShop(files, ...args) {
  const database = await databaseWith(shop);
  const project = workspace(files);
  return { project, database, ...(await project.cli(['import', '--connection', database.url, ...args])) };
}

test('the route: import, generate, baseline, and a first migration on the original database', async () => {
  const database = await databaseWith(`${shop}
    CREATE VIEW ids AS SELECT id FROM customer;
    INSERT INTO customer ("Name") VALUES ('Ada');`);
  const project = workspace().commitAll();
  const connection = ['--connection', database.npgsql];
  await succeed(project, 'import', ...connection);
  await succeed(project, 'init');
  await succeed(project, 'generate');
  const untouched = await catalogOf(database);
  await succeed(project, 'apply', '--baseline', ...connection);
  expect(await catalogOf(database)).toEqual(untouched);

  const changed = project
    .read('schema/customer.elephant')
    .replace(/name string.*/, 'title string? type [VARCHAR(40)] was [Name]\n  vip bool df [false] ix');
  project.write({ 'schema/customer.elephant': changed });
  await succeed(project, 'generate');
  await succeed(project, 'apply', ...connection);
  expect(await database.rows('SELECT * FROM customer JOIN ids USING (id)')).toEqual([
    { id: 1, title: 'Ada', vip: false },
  ]);
  expect(await catalogOf(database)).toEqual(
    await catalogOf(await databaseWith(project.read('generated/sql/schema.sql'))),
  );

  const again = await project.cli(['import', ...connection]);
  expect(again).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('nothing to import that the project does not have yet'),
  });
});

test("follows the project's default schema and UUID function", async () => {
  const files = { 'lazy-elephant.json': { defaultSchema: 'sales', uuidFunction: 'gen_random_uuid' } };
  const { project, differences } = await roundTrip(shop, { files, args: ['--output', 'db'] });
  expect(project.read('db/item.elephant')).toBe(
    'item {\n  id Guid pk ag\n  customerId int? fk public.customer(id)\n  size public.Size?\n}\n',
  );
  expect(differences).toEqual([]);
});

test('renames a class that the configuration makes impossible', async () => {
  const files = { 'lazy-elephant.json': { namespace: 'App', repositoryNamespace: 'App.Data' } };
  const { project } = await roundTrip('CREATE TABLE data (id int)', { files });
  expect(project.read('schema/data.elephant')).toMatch(/^data class \[DataRow\] \{/);
});

test('takes a chosen schema with the enums it uses, and describes the tables that it points at', async () => {
  const { project, stdout } = await importShop({}, '--schema', 'sales');
  expect(project.files()).toEqual(['schema/customer.elephant', 'schema/sales.item.elephant', 'schema/size.elephant']);
  expect(project.read('schema/size.elephant')).not.toContain('unmanaged');
  expect(listedIn(stdout)).toEqual(['table public.customer: an `unmanaged` template']);
});

test("passes over an extension's own schema", async () => {
  const { project, listed } = await roundTrip(
    `${shop} CREATE EXTENSION citext; ALTER EXTENSION citext ADD SCHEMA sales`,
  );
  expect(listed).toContain('schema sales: an extension made it');
  expect(project.has('schema/sales.item.elephant')).toBe(false);
});

test('adds to the templates that are there, and touches none', async () => {
  const own = 'customer class [Item] { id int pk ag }\nenum Size native { Small, Large }';
  const { project, stdout } = await importShop({ 'schema/sales.item.elephant': own });
  expect(stdout).toContain(`column public.customer."Name": its table's template lacks it`);
  expect(project.read('schema/sales.item.elephant')).toBe(own);
  expect(project.read('schema/sales.item2.elephant')).toMatch(/^sales.item class \[SalesItem\].*fk customer\(id\)/s);
  await succeed(project, 'generate');
});

test('lists the sequence of a table that has a template only if the template lacks it', async () => {
  const sql = 'CREATE TABLE a (id serial, n serial); CREATE TABLE b (id serial)';
  const { listed } = await roundTrip(sql, { files: { 'schema/a.elephant': 'a { id int ag, n int }' } });
  expect(listed).toEqual(["sequence public.a_n_seq: its table's template lacks it"]);
});

test('needs no right to write, or to read a row', async () => {
  const database = await databaseWith(shop);
  await database.run(`CREATE ROLE ${database.name} LOGIN PASSWORD 'secret';
    ALTER ROLE ${database.name} SET default_transaction_read_only = on;
    ALTER ROLE ${database.name} SET quote_all_identifiers = on`);
  const project = workspace();
  const { stdout } = await project.cli(['import'], {
    DATABASE_URL: database.url.replace('postgres:postgres', `${database.name}:secret`),
  });
  expect(stdout).toMatch(/^Imported 2 tables and 1 enum into schema/);
  expect(project.read('schema/sales.item.elephant')).toContain('df sql [gen_random_uuid()]');
});

test.each([
  ['db', { 'db/a.elephant': 'enum A { B }' }],
  ['.', { 'a.elephant': 'enum A { B }' }],
  ['elephant-schema', { 'Schema/Types.cs': '' }],
])('writes to %s, where `sources` reads, before or after init', async (folder, files) => {
  const database = await databaseWith('CREATE TABLE item (id int)');
  const steps = [['init'], ['import', '--connection', database.url]];
  for (const order of [steps, steps.toReversed()]) {
    const project = workspace(files);
    for (const step of order) await succeed(project, ...step);
    await succeed(project, 'generate');
    expect(project.has('generated/sql/tables/public.item.sql')).toBe(true);
    if (order === steps) expect(project.has(`${folder}/item.elephant`)).toBe(true);
  }
});

test.each([
  ['templates that `sources` leaves out', { 'lazy-elephant.json': { sources: [] } }, 'will not read this template'],
  ['a table that the database lacks', { 'sample.elephant': 'sample {}' }, 'The database has no table `public.sample`'],
])('warns of %s', async (_, files, message) => {
  expect(await importShop(files)).toMatchObject({ code: 0, stderr: expect.stringContaining(message) });
});

test.each([
  ['an unknown schema', {}, ['--schema', 'sale'], 'Did you mean `sales`?'],
  ['an exclusion that matches nothing', {}, ['--exclude', 'custoner'], 'Did you mean `public.customer`?'],
  ['an exclusion that is no name', {}, ['--exclude', 'a.b.c'], 'is not the name of a table'],
  [
    'a broken object file',
    { 'lazy-elephant.json': { objects: 'o' }, 'o/v.sql': 'CREATE VIEW v AS SELECT x' },
    [],
    'o/v.sql:1:25',
  ],
  ['a folder outside the project', {}, ['--output', '../x'], 'leads out of the repository'],
  ['a file in the way', { '.gitignore': 'schema', 'schema/Size.elephant': 'mine' }, [], 'overwrites nothing'],
  ['a file where the folder belongs', { schema: 'mine' }, [], 'overwrites nothing'],
  ['a broken template', { 'a.elephant': 'a { b strng }' }, [], 'a.elephant:1:7'],
  ['a broken configuration', { 'lazy-elephant.json': { defaultSchem: 'x' } }, [], 'defaultSchema'],
  ['another table of the same name', { 'a.elephant': 'customer { email string }' }, [], 'has no column `email`'],
])('refuses %s and writes nothing', async (_, files, args, message) => {
  const { project, code, stderr } = await importShop(files, ...args);
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(message) });
  expect(project.files()).toEqual(Object.keys(files).sort());
});
