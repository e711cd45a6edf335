import { renameSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { mountCaselessDisk } from '../support/caseless-disk';
import { generateIn } from '../support/generated-workspace';
import { releasedBundle } from '../support/releases';
import { runProcess, workspace } from '../support/workspace';
import { commit, expectConsistentCommit, installHook, listed, runAdvisedCommands, stage } from './committer';

const template = 'schema/key.elephant';
const keyNamed = (name, more = '') => `api_key class [${name}] {\n  id int pk ag\n${more}}\n`;
const before = { [template]: keyNamed('ApiKey') };
const renamed = { [template]: keyNamed('APIKey') };
const [oldModel, newModel] = ['ApiKey', 'APIKey'].map((name) => `generated/csharp/Models/${name}.cs`);
const efCore = { 'Migrations/20250101_Init.cs': 'class Init {}\n' };
const withMigrations = { ...before, 'lazy-elephant.json': { migrations: 'migrations' } };

const released = (repository, command) =>
  runProcess(process.execPath, [releasedBundle('15e685d'), command], { cwd: repository.root });
const scripts = (repository) => repository.files().filter((path) => /^migrations\/.*\.sql$/i.test(path));

function cloneInto(clone, repository) {
  clone.git('clone', '-q', repository.root, '.');
  return clone;
}

/** Runs the git commands of an error's or a warning's hint. */
async function followHint(repository, { output }) {
  const commands = output.match(/(?<=`)git (mv|rm) [^`]+/g);
  const result = await runProcess('sh', ['-ec', commands.join('\n')], { cwd: repository.root });
  expect(result.code, result.output).toBe(0);
}

/** The disk and the commit have the same names, letter for letter, and Linux finds the commit up to date. */
async function expectSettled(repository, ...paths) {
  expect(repository.files()).toEqual(repository.git('ls-tree', '-r', '--name-only', 'HEAD').split('\n'));
  expect(repository.files()).toEqual(expect.arrayContaining(paths));
  expect(repository.git('status', '--porcelain')).toBe('');
  expect(await repository.cli(['check'])).toMatchObject({ code: 0, stderr: '' });
  await expectConsistentCommit(repository);
}

describe('on a disk that ignores case', () => {
  let disk: ReturnType<typeof mountCaselessDisk>;
  beforeAll(() => {
    disk = mountCaselessDisk();
    return () => disk?.release();
  });
  beforeEach(({ skip }) => skip(!disk));

  const committed = async (files = before) => (await generateIn(disk.workspace(files))).commitAll();

  async function renamedAndAdded() {
    const repository = (await committed()).write(renamed);
    expect(await repository.cli(['generate'])).toMatchObject({ code: 0, stderr: expect.stringContaining('git mv') });
    repository.git('add', '-A');
    return repository;
  }

  test('--stage commits a class under its new spelling', async () => {
    const repository = installHook(await renamedAndAdded(), '--stage');
    expect((await commit(repository)).code).toBe(0);
    await expectSettled(repository, newModel);
  });

  test.for([[['-a']], [[template]]])('--stage renames the files itself for git commit %j', async ([args]) => {
    const repository = installHook(await committed(), '--stage').write(renamed);
    expect((await commit(repository, args)).code).toBe(0);
    await expectSettled(repository, newModel);
  });

  test('without --stage, every try leaves the class on disk and gives advice that works', async () => {
    const repository = installHook(await renamedAndAdded());
    const [first, second] = [await commit(repository), await commit(repository)];
    expect([first.code, second.output, repository.files().includes(newModel)]).toEqual([1, first.output, true]);
    await runAdvisedCommands(repository, second);
    repository.git('add', ...listed(second));
    expect((await commit(repository)).code).toBe(0);
    await expectSettled(repository, newModel);
  });

  test('--check gives advice that works', async () => {
    const repository = installHook(await renamedAndAdded(), '--check');
    const refused = await commit(repository);
    expect(refused.code).toBe(1);
    await runAdvisedCommands(repository, refused);
    await repository.cli(['generate']);
    repository.git('add', '-A');
    expect((await commit(repository)).code).toBe(0);
    await expectSettled(repository, newModel);
  });

  test('an unstaged edit of the renamed file stays', async () => {
    const repository = installHook(await renamedAndAdded(), '--stage');
    const edited = `${repository.read(newModel)}// mine\n`;
    await repository.write({ [newModel]: edited }).cli(['hook', '--stage', '--by-hand']);
    expect([(await commit(repository)).code, repository.read(newModel)]).toEqual([0, edited]);
    await expectConsistentCommit(repository);
  });

  test('check agrees with Linux about a commit that has the old spelling', async () => {
    const repository = (await renamedAndAdded()).commitAll();
    const fresh = cloneInto(disk.workspace(), repository);
    for (const each of [cloneInto(workspace(), repository), fresh]) expect((await each.cli(['check'])).code).toBe(1);
    await fresh.cli(['generate']);
    expect(fresh.files()).toContain(newModel);

    const stale = await repository.cli(['check']);
    expect(stale.code).toBe(1);
    await followHint(repository, stale);
    await expectSettled(repository.commitAll(), newModel);
  });

  test('a commit that holds both spellings loses the old one only', async () => {
    const linux = await generateIn(workspace(before));
    const old = linux.read(oldModel);
    (await generateIn(linux.write(renamed))).write({ [oldModel]: old }).commitAll();
    const repository = installHook(cloneInto(disk.workspace(), linux), '--stage');
    expect((await repository.cli(['check'])).code).toBe(1);
    expect((await commit(stage(repository, { 'notes.txt': '' }))).code).toBe(0);
    await expectSettled(repository, newModel);
  });

  test("a file of the user's under another spelling is not overwritten", async () => {
    const mine = 'generated/csharp/Models/more.cs';
    const repository = stage(await committed(), { 'more.elephant': 'more { id int pk }', [mine]: 'class Mine {}' });
    for (const args of [['generate'], ['hook', '--stage']]) expect((await repository.cli(args)).code).toBe(2);
    expect(repository.read(mine)).toBe('class Mine {}');
  });

  test('a table, a template, a diagram and a migration that change only their case', async () => {
    const config = (diagram) => ({ 'lazy-elephant.json': { migrations: 'migrations', diagram } });
    const repository = installHook(await committed({ ...before, ...config('schema.md') }), '--stage');
    const [script] = scripts(repository);
    const newScript = script.replace('initial', 'Initial');
    repository.git('mv', script, newScript);
    repository.git('mv', template, 'schema/Key.elephant');
    repository.write(config('Schema.md'));
    expect((await repository.cli(['generate'])).code).toBe(0);
    expect((await commit(repository, ['-a'])).code).toBe(0);
    await expectSettled(repository, 'Schema.md', newScript.replace('/', '/meta/').replace('.sql', '.json'));
    expect(scripts(repository)).toEqual([newScript]);

    const tables = installHook(await committed({ 'a.elephant': 'log { id int pk }' }), '--stage');
    expect((await commit(tables.write({ 'a.elephant': 'log table [Log] { id int pk }' }), ['-a'])).code).toBe(0);
    await expectSettled(tables, 'generated/sql/tables/public.Log.sql');
  });

  const movedOutput = { 'lazy-elephant.json': { output: { models: 'generated/csharp/models' } } };

  test('an output folder that is configured in another case deletes nothing, and the advice works', async () => {
    const repository = stage(installHook(await committed(), '--stage'), movedOutput);
    const files = repository.files();
    const refused = await repository.cli(['generate']);
    expect([refused.code, (await commit(repository)).code, repository.files()]).toEqual([2, 1, files]);
    // For a second, FUSE goes on finding a folder under each spelling that was tried, even after it is renamed.
    await setTimeout(1100);
    await followHint(repository, refused);
    expect((await commit(repository)).code).toBe(0);
    await expectSettled(repository, 'generated/csharp/models/ApiKey.cs');
  });

  test('an output folder that was renamed without git', async () => {
    const repository = stage(installHook(await committed(), '--stage'), movedOutput);
    renameSync(repository.path('generated/csharp/Models'), repository.path('generated/csharp/models'));
    expect(await repository.cli(['generate'])).toMatchObject({ code: 0, stderr: expect.stringContaining('git mv') });
    expect((await commit(repository, ['-a'])).code).toBe(0);
    await expectSettled(repository, 'generated/csharp/models/ApiKey.cs');
  });

  test('outside a repository a configured folder must be spelled right, and that of a one-off need not', async () => {
    const folder = (await generateIn(disk.workspace(before))).write(movedOutput);
    expect((await folder.cli(['check'])).code).toBe(2);
    const oneOff = disk.workspace({ ...before, 'Out/notes.txt': '' });
    expect([(await oneOff.cli(['generate', template, 'out'])).code, oneOff.has('Out/sql')]).toEqual([0, true]);
  });

  test('a folder that only the disk spells otherwise is no drift', async () => {
    const repository = await committed();
    renameSync(repository.path('generated'), repository.path('Generated'));
    expect(await repository.cli(['check'])).toMatchObject({ code: 0, stderr: '' });
  });

  test("migrations that an earlier release put into EF Core's folder are never planned again", async () => {
    const repository = disk.workspace({ ...efCore, ...withMigrations });
    await released(repository, 'generate');
    const linux = cloneInto(workspace(), repository.commitAll());
    for (const each of [repository, linux]) {
      for (const args of [['generate'], ['check'], ['hook', '--stage']]) {
        expect(await each.cli(args)).toMatchObject({
          code: 2,
          stderr: expect.stringContaining('Spell it `Migrations`'),
        });
      }
      expect(scripts(each)).toHaveLength(1);
      stage(installHook(each), { 'lazy-elephant.json': { migrations: 'Migrations' } });
      expect((await commit(each)).code).toBe(0);
      await expectSettled(each);
    }
  });

  test('a project with both folders stays green on both kinds of disk', async () => {
    const linux = workspace({ ...efCore, ...withMigrations });
    expect((await linux.cli(['generate'])).code).toBe(0);
    for (const each of [cloneInto(disk.workspace(), linux.commitAll()), linux]) {
      for (const command of ['check', 'hook']) expect(await each.cli([command])).toMatchObject({ code: 0, stderr: '' });
      stage(installHook(each, '--stage'), { [template]: keyNamed('ApiKey', '  age int null\n') });
      expect((await commit(each)).code).toBe(0);
      expect(each.git('ls-files', 'migrations/*.sql').split('\n')).toHaveLength(2);
      await expectConsistentCommit(each);
    }
  });

  test('a migration that `git add` files under the other of both folders', async () => {
    const linux = (await generateIn(workspace({ ...efCore, ...withMigrations }))).commitAll();
    const repository = installHook(cloneInto(disk.workspace(), linux), '--stage');
    await repository.write({ [template]: keyNamed('ApiKey', '  age int null\n') }).cli(['generate']);
    repository.git('add', '-A');
    await followHint(repository, await commit(repository));
    expect((await commit(repository)).code).toBe(0);
    expect(repository.git('ls-files', 'Migrations')).toBe(Object.keys(efCore)[0]);
    await expectConsistentCommit(repository);
  });
});

test('on Linux, output that was committed under another spelling of its folder is not written twice', async () => {
  const repository = (
    await generateIn(workspace({ ...before, 'lazy-elephant.json': { output: { models: 'models' } } }))
  ).commitAll();
  repository.git('mv', 'models', 'Models');
  const refused = await repository.cli(['generate']);
  expect([refused.code, repository.has('models')]).toEqual([2, false]);
  await followHint(repository, refused);
  await expectSettled(repository);
});

test('on Linux, output moves to a folder that is configured in another case', async () => {
  const repository = (await generateIn(workspace(before))).commitAll();
  await repository.write({ 'lazy-elephant.json': { output: { sql: 'Generated/sql' } } }).cli(['generate']);
  await expectSettled(repository.commitAll(), 'Generated/sql/schema.sql');
});
