import fc from 'fast-check';
import picomatch from 'picomatch';
import { expect, test, vi } from 'vitest';
import { matcherFor } from '../../src/project/discovery/sources';
import { generateIn, shop, withMigrations } from '../support/generated-workspace';
import { workspace } from '../support/workspace';

const config = 'lazy-elephant.json';
const none = { sources: [] };
const strays = { 'tests/fixtures/bad.elephant': 'a { b strng, c strng }', 'docs/example.elephant': 'example {}' };
const inSubfolder = { [`src/Db/${config}`]: { migrations: 'migrations' }, 'src/Db/a.elephant': 'a { id int pk }' };
const clean = { code: 0, stderr: '' };

test('the error in a stray template says how to leave it out, and that works', async () => {
  const folder = (await generateIn(workspace(inSubfolder))).write(strays).commitAll();
  for (const command of ['hook', 'check']) {
    const { code, stderr } = await folder.cli([command]);
    expect([code, stderr.match(/No configuration covers this template.*\{ "sources": \[\] \}/g)?.length]).toEqual([
      2, 1,
    ]);
  }
  folder.write({ [config]: none }).commitAll();
  for (const command of ['hook', 'check', 'generate']) expect(await folder.cli([command])).toMatchObject(clean);
  expect(folder.git('status', '--porcelain')).toBe('');
  expect((await folder.write({ 'src/Db/a.elephant': 'a { id int pk, b int? }' }).cli(['check'])).code).toBe(1);
});

test("errors in a project's own templates give no such advice", async () => {
  for (const files of [{ 'a.elephant': '?' }, { ...inSubfolder, 'src/Db/a.elephant': '?' }]) {
    expect(await workspace(files).cli(['check'])).toMatchObject({ code: 2, stderr: expect.not.stringContaining('[]') });
  }
});

test('empty `sources` alone are no error, but a run in a wrong folder still is', async () => {
  const folder = workspace({ ...strays, [config]: { ...none, migrations: 'm', diagram: 'd.md' } }).commitAll();
  expect(await folder.cli(['generate'])).toMatchObject(clean);
  expect(folder.git('status', '--porcelain')).toBe('');
  expect((await folder.cli(['-C', 'docs', 'check'])).stderr).toContain('Found no');
});

test('empty `sources` take no template and no folder from another project', async () => {
  const settings = { sources: ['../schema'], output: { sql: '../generated/sql' } };
  const folder = workspace({ ...shop, ...strays, [config]: none, [`app/${config}`]: settings });
  expect((await generateIn(folder)).files('generated/sql/tables')).toHaveLength(2);
  expect(await folder.cli(['check'])).toMatchObject(clean);
});

test('empty `sources` further down leave their templates out of the project above', async () => {
  const files = { ...withMigrations, 'tests/fixtures/bad.elephant': '?', [`tests/fixtures/${config}`]: none };
  const folder = (await generateIn(workspace(files))).commitAll().write({ 'schema/new.elephant': 'more {}' });
  expect((await folder.cli(['-C', 'tests', 'check'])).code).toBe(1);
});

test.each([
  ['generated', { migrations: 'migrations' }],
  ['db', { migrations: 'migrations', diagram: 'schema.md', output: { sql: 'db' } }],
])('a project with output in %s that gets empty `sources` loses nothing', async (sqlFolder, settings) => {
  const folder = await generateIn(workspace({ ...shop, [config]: settings }));
  const expectUntouched = async (result) => {
    folder.commitAll();
    expect(await folder.cli(['generate', '--allow-destructive'])).toMatchObject(result);
    expect(folder.git('status', '--porcelain')).toBe('');
  };
  const refusal = { code: 2, stderr: expect.stringMatching(new RegExp(`is empty.*delete.*\`${sqlFolder}\``, 's')) };
  folder.write({ [config]: { ...settings, ...none } });
  await expectUntouched(refusal);
  folder.write({ schema: null, [config]: none });
  await expectUntouched(refusal);
  folder.write({ [sqlFolder]: null, [config]: { ...settings, ...none } });
  await expectUntouched({ code: 0, stderr: expect.stringMatching(/^migrations: warning: No migration is planned/) });
});

test('a pattern that is matched without picomatch means the same as with it', async () => {
  const name = fc.constantFrom('a', 'ab', 'A', '.a', 'a b', 'a.b', 'é', '$^', 'a,b#', 'a.elephant', '.elephant', '[a]');
  const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/'));
  const folder = path.map((text) => text.replace(/[[\]]/g, '\\$&'));
  const pattern = fc.oneof(
    folder,
    fc.constant('*.elephant'),
    folder.map((text) => `${text}/*.elephant`),
  );
  const property = fc.asyncProperty(pattern, fc.array(path, { minLength: 50 }), async (source, paths) => {
    const isMatch = picomatch([source, `${source}/**`], { dot: true });
    expect(paths.filter(await matcherFor(source))).toEqual(paths.filter((each) => isMatch(each)));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test('what init writes does not load picomatch', async () => {
  vi.resetModules();
  vi.doMock('picomatch', () => Promise.reject(new Error('loaded')));
  const fresh = await import('../../src/project/discovery/sources');
  for (const source of ['', 'schema', 'one \\[1\\]/db', '*.elephant', 'src/*.elephant']) await fresh.matcherFor(source);
  await expect(fresh.matcherFor('**/drafts')).rejects.toThrow();
  vi.doUnmock('picomatch');
});

test('a valid stray template gets a warning before its first output, and none after', async () => {
  const folder = (await generateIn(workspace(inSubfolder))).write({ 'docs/example.elephant': 'example {}' });
  expect(await folder.cli(['generate'])).toMatchObject({ code: 0, stderr: expect.stringContaining('"sources": []') });
  expect(await folder.cli(['check'])).toMatchObject(clean);
});

test('output whose configuration is deleted below empty sources is reported', async () => {
  const folder = await generateIn(workspace({ ...inSubfolder, [config]: none }));
  const { stderr } = await folder.write({ [`src/Db/${config}`]: null }).cli(['check']);
  expect(stderr).toContain('src/Db/generated/sql/schema.sql: warning: No project keeps this output up to date');
});

test('`generate` with nothing to do names a template that sources neither cover nor exclude', async () => {
  const folder = await generateIn(workspace({ ...shop, ...strays, [config]: { sources: ['schema', '!tests'] } }));
  const { stderr } = await folder.cli(['generate']);
  expect(stderr).toContain('docs/example.elephant: notice: This template is not read since');
  expect(await folder.write({ docs: null }).cli(['generate'])).toMatchObject(clean);
});
