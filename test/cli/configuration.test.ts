import { expect, test } from 'vitest';
import { parseConfig } from '../../src/project/config/parse-config';
import { formatDiagnostic } from '../../src/project/report';
import { workspace } from '../support/workspace';

const config = 'lazy-elephant.json';
const moved = { output: { sql: 'db', models: 'src/Models', repositories: 'src/Data' }, diagram: 'docs/schema.md' };

test.each([
  [
    '{ "namespac": "A", "output": { "model": "a" } }',
    /1:4: .*Did you mean `namespace`.*1:33: .*Did you mean `models`/s,
  ],
  ['{ "indent": 2, "indent": 4 }', /`indent` is given twice/],
  ['{ "indent": 40 }', /1:13: .*from 1 to 8/s],
  ['{ "output": "generated" }', /1:13: .*`output` holds the wrong kind/],
  ['{ "builders": "no" }', /true or false/],
  ['{ "uuidFunction": "v7" }', /"gen_random_uuid"/],
  ['{ "namespace": "My.class" }', /`class` cannot be part of a C# namespace/],
  ['{ "namespace": "A; class B {}" }', /cannot be part of a C# namespace/],
  ['{ "repositorySuffix": "/x" }', /cannot end a C# class name/],
  ['{ "defaultSchema": "pg_catalog" }', /PostgreSQL's own/],
  ['{ "output": { "sql": "a/../../b" } }', /leads out of the repository/],
  ['{ "output": { "sql": "C:\\\\db" } }', /absolute path/],
  ['{ "output": { "models": ".GitHub/workflows" } }', /leads into `\.git` or `\.github`/],
  ['{ "sources": ["../*.elephant"] }', /1:15: .*leads out/],
  ['{ "migrations": "generated/sql" }', /applied as migrations/],
  ['{ "namespace": "A" "indent": 2 }', /1:20: .*not valid JSON: comma expected/],
  ['{ "unmanaged": "auth.*" }', /a list of tables/],
  ['{ "unmanaged": ["a", "b, c"] }', /1:22: .*`b, c` is not the name of a table/],
  ['', /not valid JSON/],
  ['[]', /wrong kind of value/],
])('refuses %s', (text, message) => {
  const { config: result, diagnostics } = parseConfig({ path: config, text });
  expect(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join('\n')).toMatch(message);
  expect(result).toBeUndefined();
});

test('takes names whose accents are decomposed', () => {
  const text = JSON.stringify({ namespace: 'Café', repositorySuffix: 'Dépôt', defaultSchema: 'café' }).normalize('NFD');
  expect(parseConfig({ path: config, text }).config).toMatchObject({
    namespace: 'Café',
    repositoryNamespace: 'Café',
    repositorySuffix: 'Dépôt',
    defaultSchema: 'café',
  });
});

test('applies every setting', async () => {
  const settings = {
    ...moved,
    sources: ['schema', '!**/draft*'],
    namespace: 'Shop',
    repositoryNamespace: 'Shop.Data',
    repositorySuffix: 'Store',
    defaultSchema: 'app',
    indent: 'tab',
  };
  const folder = workspace({
    [config]: `\ufeff// Settings\r\n${JSON.stringify(settings)}`,
    'schema/a.elephant': 'item { id int pk }',
    'schema/draft.elephant': '?',
    'other.elephant': '?',
  });
  expect(await folder.cli(['generate'])).toMatchObject({ code: 0, stderr: '' });
  expect(folder.read('db/tables/app.item.sql')).toContain('(\n\tid INT4');
  expect(folder.read('src/Models/Item.cs')).toMatch(/namespace Shop;.*\n\tpublic int Id/s);
  expect(folder.read('src/Data/ItemStore.cs')).toMatch(/namespace Shop\.Data;.*class ItemStore/s);
});

test('output follows the configuration wherever it moves, and leaves nothing behind', async () => {
  const folder = workspace({ 'a.elephant': 'item { id int pk }' });
  for (const settings of [{}, moved, { output: { sql: 'sql', models: 'cs', repositories: 'cs' } }, null]) {
    await folder.write({ [config]: settings }).cli(['generate']);
    const fresh = workspace({ 'a.elephant': 'item { id int pk }', ...(settings && { [config]: settings }) });
    await fresh.cli(['generate']);
    expect(folder.files()).toEqual(fresh.files());
  }
});

test('each configuration in a monorepo is its own project', async () => {
  const folder = workspace({
    'root.elephant': 'item { a int }',
    'shared/common.elephant': 'common {}',
    [`one [1]/${config}`]: { namespace: 'One', sources: ['.', '../shared'], output: { sql: '../db/one' } },
    'one [1]/schema/a.elephant': 'item { b int }',
    [`two/${config}`]: { namespace: 'Two', output: { sql: '../db/two' } },
    'two/schema/a.elephant': 'item { c int }',
  }).commitAll();
  expect(await folder.cli(['generate'])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^root.elephant: warning: No configuration covers.*\n {2}hint: .*\s*$/),
  });
  expect(folder.files().filter((file) => file.includes('/tables/'))).toEqual([
    'db/one/tables/public.common.sql',
    'db/one/tables/public.item.sql',
    'db/two/tables/public.item.sql',
    'generated/sql/tables/public.item.sql',
  ]);
  folder.write({ 'two/schema/a.elephant': 'item { d int }' });
  expect((await folder.cli(['-C', 'one [1]', 'check'])).code).toBe(0);
  expect(await folder.cli(['check', '-C', 'two/schema'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('lazy-elephant -C two/schema generate'),
  });
});

test('two projects may not write to one folder', async () => {
  const shared = { output: { models: '../Models' } };
  const folder = workspace({
    [`a/${config}`]: shared,
    'a/a.elephant': 'a {}',
    [`b/${config}`]: shared,
    'b/b.elephant': 'b {}',
  }).commitAll();
  expect(await folder.cli(['-C', 'a', 'generate'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('both write to `Models`'),
  });
});
