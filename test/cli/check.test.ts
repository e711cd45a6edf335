import { expect, test } from 'vitest';
import packageFile from '../../package.json';
import { generateIn, withMigrations } from '../support/generated-workspace';
import { workspace } from '../support/workspace';

async function stale() {
  const folder = workspace({ 'a.elephant': 'kept { id int pk }\ngone {}' });
  await folder.cli(['generate']);
  return folder.write({ 'a.elephant': 'kept { id int pk, name string }\nfresh {}' }).commitAll();
}

test('prints a diff that git can apply, and writes nothing', async () => {
  const folder = await stale();
  const { code, stdout } = await folder.cli(['check']);
  expect(code).toBe(1);
  expect(stdout).toContain('+    name TEXT NOT NULL\n');
  for (const line of [
    'changed  generated/sql/schema.sql',
    'missing  generated/csharp/Models/Fresh.cs',
    'orphaned generated/csharp/Models/Gone.cs',
  ]) {
    expect(stdout).toContain(`${line}\n`);
  }
  expect(stdout).toMatch(/run: lazy-elephant generate\n$/);
  expect(folder.git('status', '--porcelain')).toBe('');
  folder.write({ 'drift.patch': stdout }).git('apply', 'drift.patch');
  expect((await folder.cli(['check'])).code).toBe(0);
});

test('reports in JSON, errors too', async () => {
  const folder = await stale();
  const report = JSON.parse((await folder.cli(['check', '--format', 'json'])).stdout);
  expect(report).toMatchObject({ stale: true, command: 'lazy-elephant generate', diagnostics: [] });
  expect(report.files).toContainEqual({
    path: 'generated/sql/tables/public.gone.sql',
    kind: 'orphaned',
    role: 'output',
    template: 'a.elephant',
    diff: expect.stringContaining('-CREATE TABLE public.gone ();'),
  });
  const { code, stdout } = await folder.write({ 'a.elephant': 'a { b strng }' }).cli(['check', '--format=json']);
  expect(code).toBe(2);
  expect(JSON.parse(stdout).diagnostics).toMatchObject([{ severity: 'error', path: 'a.elephant', line: 1, column: 7 }]);
});

test('a CRLF checkout is no drift', async () => {
  const folder = await stale();
  await folder.cli(['generate']);
  for (const file of folder.files()) folder.write({ [file]: folder.read(file).replaceAll('\n', '\r\n') });
  expect((await folder.cli(['check'])).code).toBe(0);
});

test('text after the end of a generated file is drift, and so is a file cut short', async () => {
  const folder = await stale();
  await folder.cli(['generate']);
  const path = 'generated/csharp/Models/Kept.cs';
  const text = folder.read(path);
  for (const edited of [`${text}\n`, text.slice(0, -1)]) {
    const { code, output } = await folder.write({ [path]: edited }).cli(['check']);
    expect([code, output]).toEqual([1, expect.stringContaining(`changed  ${path}\n\n1 generated file is stale`)]);
  }
});

test('a repository is checked on a machine without git', async () => {
  const folder = await stale();
  const withoutGit = { PATH: folder.path('no-tools') };
  expect((await folder.cli(['check'], withoutGit)).code).toBe(1);
  await folder.cli(['generate'], withoutGit);
  expect(await folder.cli(['check'], withoutGit)).toMatchObject({
    code: 0,
    output: 'Generated files are up to date.\n',
  });
});

test.each(['LITERAL', 'GLOB', 'NOGLOB', 'ICASE'])('GIT_%s_PATHSPECS hides no template', async (mode) => {
  const env = { [`GIT_${mode}_PATHSPECS`]: '1' };
  const folder = workspace({ 'schema/a.elephant': 'a {}', 'lazy-elephant.json': {}, '.gitignore': 'scratch/' });
  await folder.cli(['generate']);
  folder.commitAll().write({ 'scratch/b.elephant': 'b {}' });
  expect(await folder.cli(['check'], env)).toMatchObject({ code: 0, output: 'Generated files are up to date.\n' });
  await folder.cli(['-C', 'scratch', 'generate'], env);
  expect(folder.has('scratch/generated/sql/tables/public.b.sql')).toBe(true);
});

test.each(['check', 'generate'])('%s fails where there is nothing to find', async (command) => {
  for (const files of [{}, { 'lazy-elephant.json': {} }]) {
    expect(await workspace(files).cli([command])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Found no `*.elephant` template'),
    });
  }
});

test('inside a workflow it stays the command line, and text stays text', async () => {
  const folder = workspace({ 'a.elephant': 'a { b strng } // ##[error]x \u001b[2J' });
  const { code, output } = await folder.cli(['check'], { GITHUB_ACTIONS: 'true', INPUT_MODE: 'fix' });
  expect(code).toBe(2);
  expect(output).toContain('// ## [error]x \\u001b[2J');
});

test.each([
  [['--version'], 0, `${packageFile.version}\n`],
  [['--help'], 0, 'Usage: lazy-elephant [-C <dir>] <command>'],
  [['check', '-h'], 0, '--format <text|json>'],
  [[], 2, 'Usage:'],
  [['genrate'], 2, 'Did you mean `generate`?'],
  [['check', '--formt', 'json'], 2, 'Did you mean `--format`?'],
  [['check', '--format'], 2, '`--format` needs a value.'],
  [['check', '--format', 'xml'], 2, 'Unknown format `xml`.'],
  [['generate', '--allow-destructive=no'], 2, 'takes no value'],
  [['check', 'schema'], 2, 'Unexpected argument `schema`.'],
  [['apply', 'postgres://me:secret@127.0.0.1:1/db'], 2, 'Unexpected argument.'],
  [['-C', 'nowhere', 'check'], 2, 'There is no folder `nowhere`.'],
])('%j exits with %i', async (args, code, text) => {
  expect(await workspace().cli(args)).toMatchObject({ code, output: expect.stringContaining(text) });
});

test('reads nothing in .github, even when started there', async () => {
  const result = await workspace({ '.github/a.elephant': 'a { b strng }' }).commitAll().cli(['-C', '.github', 'check']);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('Found no `*.elephant` template') });
});

test.each([
  [['check', '--format', 'json', '--bse', 'main'], 'Unknown option `--bse`.'],
  [['check', '--base', '--format', 'json'], '`--base` needs a value.'],
  [['check', 'schema', '--format=json'], 'Unexpected argument `schema`.'],
  [['chek', '--format=json'], 'Unknown command `chek`.'],
  [['-C', 'nowhere', 'check', '--format=json'], 'There is no folder `nowhere`.'],
  [['check', '--base', 'main', '--format=json'], expect.any(String)],
])('%j fails in JSON', async (args, message) => {
  const { code, stdout, stderr } = await workspace().cli(args);
  expect([code, stderr]).toEqual([2, '']);
  expect(JSON.parse(stdout)).toMatchObject({ stale: false, files: [], diagnostics: [{ severity: 'error', message }] });
});

test('what an unreadable template may declare is not reported as unknown', async () => {
  const folder = workspace({
    'a.elephant': Buffer.from(
      'enum Mood { Caf\xe9 }\nextension [btree_gin]\nextension [bloom]\nuser { id int pk }',
      'latin1',
    ),
    'b.elephant': 'b { mood Mood, x int fk user(id) ix using [gin], y int ix using [bloom], z int pk null }',
  });
  const { diagnostics } = JSON.parse((await folder.cli(['check', '--format=json'])).stdout);
  expect(diagnostics).toMatchObject([{ path: 'a.elephant' }, { message: expect.stringContaining('cannot be null') }]);
});

test.each(['schema', 'schema generated', 'generated migrations'])(
  'a sparse checkout of %s alone is refused, not regenerated',
  async (kept) => {
    const folder = (await generateIn(workspace(withMigrations))).commitAll();
    folder.git('sparse-checkout', 'set', ...kept.split(' '));
    const result = await folder.cli(['generate', '--allow-destructive']);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('the sparse checkout leaves it out') });
    folder.git('sparse-checkout', 'add', 'schema', 'generated', 'migrations');
    expect([(await folder.cli(['check'])).code, folder.git('status', '--porcelain')]).toEqual([0, '']);
  },
);
