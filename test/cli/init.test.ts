import { expect, test } from 'vitest';
import { sourcesCovering } from '../../src/project/setup/template-folders';
import { generateIn, shop, withMigrations } from '../support/generated-workspace';
import { workspace } from '../support/workspace';

const config = 'lazy-elephant.json';

async function initialised(folder, directory = '.') {
  const result = await folder.cli(['-C', directory, 'init']);
  expect(result.code, result.output).toBe(0);
  return { ...result, settings: JSON.parse(folder.read(`${directory}/${config}`)) };
}

test('starts a project that generates, reads no later stray, and overwrites nothing', async () => {
  const folder = workspace({ 'My.web-shop.csproj': '' });
  expect((await initialised(folder)).settings).toEqual({
    $schema: expect.any(String),
    sources: ['schema'],
    namespace: 'My.WebShop',
    migrations: 'migrations',
  });
  expect((await folder.cli(['generate'])).stdout).toMatch(/created migrations\/\d{8}_\d{6}_initial\.sql/);
  folder.write({ 'docs/example.elephant': 'example {}', 'tests/fixtures/bad.elephant': '?' });
  expect(await folder.cli(['check'])).toMatchObject({ code: 0, stderr: '' });
  expect((await folder.cli(['init'])).code).toBe(2);
});

test("covers the templates that are there, but not another project's, and adds none", async () => {
  const files = { 'db/a.elephant': 'a {}', 'b.elephant': 'b {}', [`c/${config}`]: {}, 'c/c.elephant': 'c {}' };
  const folder = workspace(files);
  const { settings, stdout } = await initialised(folder);
  expect([settings.sources, stdout]).toEqual([['*.elephant', 'db'], expect.stringContaining('*.elephant, db')]);
  expect(folder.files()).toEqual([...Object.keys(files), config].sort());
  expect((await generateIn(folder)).files('generated/sql/tables')).toHaveLength(2);
});

test.each([
  [
    ['src/db/a', 'src/db/more/b', 'tests/fixtures/c'],
    ['src/db', 'tests/fixtures'],
  ],
  [['src/one/a', 'src/two/b'], ['src']],
  [['schema/sales/a'], ['schema']],
  [['src/db (old)/a'], ['src']],
  [['!db/a', 'schema/b'], ['.']],
  [['a:b/a'], ['.']],
])('covers %j with %j', (names, sources) => {
  expect(sourcesCovering(names.map((name) => `${name}.elephant`))).toEqual(sources);
});

test.each([
  ['in another case', ['Migrations/20240101_Initial.cs', 'Schema/Query.cs', 'GENERATED/Client.cs'], ''],
  ['for another purpose', ['migrations/V1__init.sql', 'schema/api.graphql', 'generated/client.ts'], ''],
  ['by files', ['migrations', 'schema', 'generated'], ''],
  ['twice', ['migrations', 'schema', 'generated'].flatMap((name) => [name, `Elephant-${name}/a`]), '-2'],
])('avoids names that are in use %s, and says so', async (_how, paths, ending) => {
  const folder = workspace(Object.fromEntries(paths.map((path) => [path, 'theirs'])));
  const { stdout } = await initialised(folder);
  const chosen = ['generated', 'migrations', 'schema'].map((name) => `elephant-${name}${ending}`);
  for (const name of chosen) expect(stdout).toContain(`${name}, since \``);
  expect(await folder.cli(['generate'])).toMatchObject({ code: 0, stderr: '' });
  const added = folder.files().filter((path) => !paths.includes(path));
  expect([...new Set(added.map((path) => path.split('/')[0]))]).toEqual([...chosen, config]);
});

test('takes an empty folder, and keeps output and migrations of its own', async () => {
  const empty = workspace({ 'schema/.gitkeep': '', 'migrations/.gitkeep': '' });
  expect((await initialised(empty)).settings).toMatchObject({ sources: ['schema'], migrations: 'migrations' });
  for (const migrations of ['migrations', 'Migrations']) {
    const folder = await generateIn(workspace({ ...withMigrations, [config]: { migrations } }));
    await initialised(folder.write({ [config]: null }));
    expect(await folder.cli(['check'])).toMatchObject({ code: 0, stderr: '' });
  }
});

test('avoids a folder that another project writes to', async () => {
  const folder = workspace({ ...shop, [config]: { migrations: 'db/migrations' }, 'db/a.txt': '' }).commitAll();
  expect((await initialised(folder, 'db')).settings.migrations).toBe('elephant-migrations');
  expect((await folder.cli(['generate'])).code).toBe(0);
});

test('in a subfolder, names the templates that no configuration covers, and writes nothing outside', async () => {
  const folder = workspace({ 'src/Db/Db.csproj': '', 'docs/example.elephant': 'example {}' }).commitAll();
  expect((await initialised(folder, 'src/Db')).stderr).toMatch(
    /^\.\.\/\.\.\/docs\/example\.elephant: warning: No configuration covers.*\{ "sources": \[\] \}/s,
  );
  expect(folder.has(config)).toBe(false);
  folder.write({ [config]: { sources: [] }, 'src/Other/Other.csproj': '' });
  expect((await initialised(folder, 'src/Other')).stderr).toBe('');
});

test("leaves another project's shared templates to it, and warns when it takes some from the project above", async () => {
  const shared = workspace({ [`src/Db/${config}`]: { sources: ['../shared'] }, 'src/shared/a.elephant': 'a {}' });
  expect((await initialised(shared)).settings.sources).toEqual(['schema']);
  const { stderr } = await initialised(workspace(withMigrations).commitAll(), 'schema');
  expect(stderr).toContain('customer.elephant: warning: The project above read this template until now');
});
