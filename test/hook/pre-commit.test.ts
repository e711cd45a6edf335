import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { customerFiles, customerSql, customerWithAge, generateIn, shop } from '../support/generated-workspace';
import { isMissing } from '../support/tools';
import { readProjectFile, runProcess, Workspace } from '../support/workspace';
import { commit, committed, expectConsistentCommit, listed, stage, template } from './committer';

describe.skipIf(isMissing('pre-commit'))('under pre-commit', () => {
  let published: Workspace;
  let store: Workspace;
  let env = {};

  beforeAll(() => {
    // The bundle needs no package, so the test can do without a registry.
    const { devDependencies: _, ...manifest } = JSON.parse(readProjectFile('package.json'));
    const files = Object.fromEntries(
      ['.pre-commit-hooks.yaml', 'dist/index.js'].map((path) => [path, readProjectFile(path)]),
    );
    published = new Workspace().write({ ...files, 'package.json': manifest }).commitAll();
    store = new Workspace();
    env = {
      PRE_COMMIT_HOME: store.root,
      npm_config_offline: 'true',
      npm_config_audit: 'false',
      npm_config_update_notifier: 'false',
    };
  });

  afterAll(() => {
    for (const folder of [published, store]) folder.remove();
  });

  const preCommit = (repository, ...args) => runProcess('pre-commit', args, { cwd: repository.root, env });

  async function usingHook(hook) {
    const hooks = [{ ...hook, language_version: 'system' }];
    const repos = [{ repo: published.root, rev: published.git('rev-parse', 'HEAD'), hooks }];
    const repository = await committed({ ...shop, 'notes.txt': 'old\n', '.pre-commit-config.yaml': { repos } });
    await preCommit(repository, 'install');
    return repository;
  }

  test('lazy-elephant regenerates from what is staged, and the unstaged edits come back', async () => {
    const repository = stage(await usingHook({ id: 'lazy-elephant' }), { [template]: customerWithAge });
    const unstaged = `${customerWithAge}unfinished {`;
    repository.write({ [template]: unstaged, 'draft.elephant': 'draft {}' });
    const first = await commit(repository, [], env);
    expect([first.code, listed(first)]).toEqual([1, customerFiles]);
    const retried = await commit(repository, [], env);
    expect([retried.code, listed(retried)]).toEqual([1, customerFiles]);

    repository.git('add', 'generated');
    expect((await commit(repository, [], env)).code).toBe(0);
    expect(repository.read(template)).toBe(unstaged);
    await expectConsistentCommit(repository);
  });

  test('--stage passes on a commit that only deletes a template, and on one that only adds files', async () => {
    const repository = await usingHook({ id: 'lazy-elephant', args: ['--stage'] });
    repository.write({ 'notes.txt': 'unstaged\n' });
    for (const files of [{ [template]: null }, { 'more.elephant': 'more { id int pk }' }]) {
      expect((await commit(stage(repository, files), [], env)).code).toBe(0);
      await expectConsistentCommit(repository);
    }
    expect(repository.git('status', '--porcelain')).toBe(' M notes.txt');
  });

  test('--stage does not stage over stashed output, which would cost every unstaged edit', async () => {
    const repository = stage(await usingHook({ id: 'lazy-elephant', args: ['--stage'] }), {
      [template]: customerWithAge,
    });
    await generateIn(repository.write({ 'notes.txt': 'an afternoon of work\n' }));
    const unstaged = repository.git('diff');
    const refused = await commit(repository, [], env);
    expect(repository.git('diff')).toBe(unstaged);
    expect([refused.code, listed(refused)]).toEqual([1, customerFiles]);
  });

  test('lazy-elephant-check writes nothing, also with --all-files', async () => {
    const repository = await usingHook({ id: 'lazy-elephant-check' });
    expect((await preCommit(repository, 'run', '--all-files')).code).toBe(0);
    const { code, output } = await preCommit(stage(repository, { [template]: customerWithAge }), 'run', '--all-files');
    expect([code, output.split(`+++ b/${customerSql}`).length]).toEqual([1, 2]);
    expect(repository.git('status', '--porcelain', 'generated')).toBe('');
  });
});
