import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  customer,
  customerFiles,
  customerModel,
  customerSql,
  customerWithAge,
  generateIn,
  schemaSql,
  shop,
} from '../support/generated-workspace';
import { runProcess, Workspace, workspace } from '../support/workspace';
import { commit, committed, expectConsistentCommit, installHook, listed, stage, template } from './committer';

const withEmail = customerWithAge.replace('}', '  email string\n}');
const silence = { code: 0, output: '' };

test('it is silent without templates, and where all is up to date', async () => {
  expect(await workspace({ 'a.txt': '' }).commitAll().cli(['hook'])).toMatchObject(silence);
  const repository = installHook(await committed({ 'a.elephant': 'a { b int fk elsewhere(id) }' }));
  expect(await commit(stage(repository, { 'readme.md': 'Hello' }))).toMatchObject(silence);
});

test('it fails and lists the files until they are staged, new ones too, from the first commit on', async () => {
  const repository = workspace();
  repository.git('init', '-q');
  stage(installHook(repository), shop);
  const first = await commit(repository);
  expect(first.code).toBe(1);
  expect(listed(first)).toEqual(repository.files('generated'));
  expect(await commit(repository, ['-a'])).toMatchObject({ code: 1, output: first.output });
  repository.git('add', 'generated');
  expect(await commit(repository)).toMatchObject(silence);
  await expectConsistentCommit(repository);
});

test('--stage stages exactly the output of the staged templates', async () => {
  const repository = stage(installHook(await committed(), '--stage'), { [template]: customerWithAge });
  repository.write({ [template]: withEmail, 'schema/draft.elephant': 'draft { oops', 'generated/notes.txt': '' });
  repository.write({ 'schema/lazy-elephant.json': '{' }).git('add', '--intent-to-add', 'schema/lazy-elephant.json');
  expect((await commit(repository)).code).toBe(0);
  expect(repository.git('diff', '--name-only', 'HEAD^!').split('\n')).toEqual([...customerFiles, template]);
  expect(repository.read(template)).toBe(withEmail);
  expect(repository.git('diff', '--name-only', 'generated')).toBe('');
  await expectConsistentCommit(repository);
});

test.for([
  ['only deletes a template', () => ({ [template]: null })],
  ['only edits output', (repository) => ({ [customerSql]: `${repository.read(customerSql)}-- mine\n`, other: '' })],
  ['only changes the configuration', () => ({ 'lazy-elephant.json': { output: { sql: 'db' } } })],
])('a commit that %s', async ([, files]) => {
  const repository = installHook(await committed());
  const refused = await commit(stage(repository, files(repository)));
  expect([refused.code, listed(refused).includes(customerSql)]).toEqual([1, true]);
  repository.git('add', '--', ...listed(refused));
  expect(await commit(repository)).toMatchObject(silence);
  await expectConsistentCommit(repository);
});

test.for([[['-a']], [[template]], [['--include', template]]])('git commit %j with --stage', async ([args]) => {
  const repository = installHook(await committed(), '--stage').write({ [template]: customerWithAge });
  expect((await commit(repository, args)).code).toBe(0);
  expect(repository.git('status', '--porcelain')).toBe('');
  await expectConsistentCommit(repository);
});

test('git commit <path> is judged without what else is staged', async () => {
  const repository = stage(installHook(await committed()), { 'schema/more.elephant': 'more { id int pk }' });
  const refused = await commit(repository.write({ [template]: customerWithAge }), [template]);
  expect([refused.code, listed(refused)]).toEqual([1, customerFiles]);
  expect(refused.output).toContain('name them too');
  expect(await commit(repository, [template, ...customerFiles])).toMatchObject(silence);
  await expectConsistentCommit(repository);
});

test('a merge with conflict markers in the output is regenerated', async () => {
  const repository = await committed();
  repository.git('checkout', '-q', '-b', 'topic');
  (await generateIn(repository.write({ 'schema/a1.elephant': 'a1 { id int pk }' }))).commitAll();
  repository.git('checkout', '-q', 'main');
  (await generateIn(repository.write({ 'schema/a2.elephant': 'a2 { id long pk }' }))).commitAll();
  expect(() => repository.git('merge', 'topic')).toThrow();
  expect(await repository.cli(['hook'])).toMatchObject({ code: 2, output: expect.stringContaining('merge conflict') });
  repository.git('add', schemaSql);
  expect((await commit(installHook(repository, '--stage'))).code).toBe(0);
  expect(repository.git('log', '-1', '--format=%P').split(' ')).toHaveLength(2);
  await expectConsistentCommit(repository);
});

test('a merge without conflicts is stopped when it leaves the output stale', async () => {
  const repository = await committed();
  repository.git('checkout', '-q', '-b', 'topic');
  (await generateIn(repository.write({ 'schema/more.elephant': 'more { id int pk }' }))).commitAll();
  repository.git('checkout', '-q', 'main');
  (await generateIn(repository.write({ 'lazy-elephant.json': { namespace: 'Shop' } }))).commitAll();
  installHook(installHook(repository, '--stage'), '--stage', { name: 'pre-merge-commit' });
  const merge = await runProcess('git', ['merge', '--no-edit', 'topic'], { cwd: repository.root });
  expect(merge).toMatchObject({ code: 1, output: expect.stringContaining('Run `git commit`') });
  expect(await commit(repository)).toMatchObject(silence);
  await expectConsistentCommit(repository);
});

test('a linked worktree, with a hook that changes folder first', async () => {
  const main = await committed({ 'app/lazy-elephant.json': {}, [`app/${template}`]: customer });
  installHook(main, '--stage', { before: 'cd app' });
  const linked = new Workspace(workspace().path('linked'));
  main.git('worktree', 'add', '-q', linked.root);
  for (const repository of [linked, main]) {
    expect(repository.git('status', '--porcelain')).toBe('');
    expect((await commit(repository.write({ [`app/${template}`]: customerWithAge }), [`app/${template}`])).code).toBe(
      0,
    );
    expect(repository.git('status', '--porcelain')).toBe('');
    await expectConsistentCommit(repository);
  }
});

test('core.autocrlf is no drift, and stages no CRLF', async () => {
  const repository = installHook(await committed(), '--stage');
  repository.git('config', 'core.autocrlf', 'true');
  repository.write({ generated: null, schema: null }).git('checkout', '.');
  repository.git('config', 'core.safecrlf', 'true');
  expect(repository.read(customerSql)).toContain('\r\n');
  expect(await repository.cli(['hook'])).toMatchObject(silence);
  const edits = { [template]: customerWithAge.replaceAll('\n', '\r\n'), 'more.elephant': 'more {}\r\n' };
  const { code, output } = await commit(stage(repository, edits));
  expect([code, output.includes('unstaged')]).toEqual([0, false]);
  expect(repository.git('status', '--porcelain')).toBe('');
  expect(repository.git('ls-files', '--eol')).not.toContain('i/crlf');
  await expectConsistentCommit(repository);
});

test('unstaged changes to output stay on disk with --stage, and are copied aside without', async () => {
  const repository = stage(await committed(), { [template]: customerWithAge, 'schema/product.elephant': null });
  const orphan = 'generated/csharp/Models/Product.cs';
  const edits = Object.fromEntries([customerModel, orphan].map((path) => [path, `${repository.read(path)}// mine\n`]));
  const refused = await repository.write(edits).cli(['hook']);
  const copies = /a copy in (.*):/.exec(refused.output)[1];
  for (const [path, text] of Object.entries(edits)) expect(readFileSync(join(copies, path), 'utf8')).toBe(text);
  expect(repository.read(customerModel)).toContain('Age');

  expect((await commit(installHook(repository, '--stage').write(edits))).code).toBe(0);
  for (const [path, text] of Object.entries(edits)) expect(repository.read(path)).toBe(text);
  await expectConsistentCommit(repository);
});

test("--stage leaves alone a file whose unstaged changes are in lefthook's patch", async () => {
  const repository = stage(await committed(), { [template]: customerWithAge });
  repository.write({ [customerModel]: `${repository.read(customerModel)}// mine\n` });
  const patch = '.git/info/lefthook-unstaged.patch';
  repository.write({ [patch]: `${repository.git('diff')}\n` }).git('checkout', '--', customerModel);
  expect((await repository.cli(['hook', '--stage'])).code).toBe(1);
  repository.git('apply', patch);
  expect(repository.read(customerModel)).toContain('// mine');
});

test('a template error, or a file of the user in the way, stops it with nothing written', async () => {
  const repository = stage(await committed(), { [template]: customerWithAge, 'more.elephant': 'more { id itn }' });
  expect(await repository.cli(['hook'])).toMatchObject({
    code: 2,
    output: expect.stringContaining('more.elephant:1:11'),
  });

  const mine = 'generated/csharp/Models/More.cs';
  stage(repository, { 'more.elephant': 'more { id int }' }).write({ [mine]: 'class More {}' });
  expect(await repository.cli(['hook', '--stage'])).toMatchObject({ code: 2, output: expect.stringContaining(mine) });
  expect(repository.git('status', '--porcelain', 'generated')).toBe(`?? ${mine}`);
  expect(repository.read(mine)).toBe('class More {}');
});

test('--check shows the diff and writes nothing', async () => {
  const repository = stage(await committed(), { [template]: customerWithAge });
  expect(await repository.cli(['hook', '--check'])).toMatchObject({
    code: 1,
    output: expect.stringContaining('+    age'),
  });
  expect(repository.git('status', '--porcelain', 'generated')).toBe('');
  await generateIn(repository);
  expect((await repository.cli(['hook', '--check'])).code).toBe(1);
});

test('output that git ignores is pointed out', async () => {
  const repository = stage(await committed(), { '.gitignore': '*.sql\n', 'more.elephant': 'more {}' });
  expect((await repository.cli(['hook'])).output).toContain('--force`:\n  generated/sql/tables/public.more.sql\n');
});

test('it says that it needs git on a machine without it', async () => {
  const repository = await committed();
  expect(await repository.cli(['hook'], { PATH: repository.path('no-tools') })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('The hook needs git and a git repository.'),
  });
});

/** A folder whose `git` notes each command in the file `$CALLS`. */
function countingGit() {
  const tools = workspace({ git: `#!/bin/sh\necho "$1" >> "$CALLS"\nPATH='${process.env.PATH}' exec git "$@"\n` });
  chmodSync(tools.path('git'), 0o755);
  return tools;
}

test.each(['hook', 'check'])('%s starts git once when nothing is stale', async (command) => {
  const [tools, repository] = [countingGit(), await committed()];
  const env = { PATH: `${tools.root}:${process.env.PATH}`, CALLS: tools.path('calls') };
  expect((await repository.cli([command], env)).code).toBe(0);
  expect(tools.read('calls')).toBe('ls-files\n');
});

test('it calls git as often for fifty tables as for two', async () => {
  const tools = countingGit();
  for (const count of [2, 50]) {
    const files = (body) =>
      Object.fromEntries(Array.from({ length: count }, (_, n) => [`t${n}.elephant`, `t${n} ${body}`]));
    const repository = stage(await committed(files('{}')), files('{ id int pk }'));
    const env = { PATH: `${tools.root}:${process.env.PATH}`, CALLS: tools.path(`calls-${count}`) };
    expect((await repository.cli(['hook', '--stage'], env)).code).toBe(0);
  }
  expect(tools.read('calls-50')).toBe(tools.read('calls-2'));
});
