// What the job checked out, and where.
import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { customerWithAge, generateIn, withMigrations } from '../support/generated-workspace';
import { workspace } from '../support/workspace';
import { hosted } from './hosted';

const template = 'schema/customer.elephant';
const quiet = { comment: false, review: false };

async function staleTopic(...options) {
  const repository = await hosted(...options);
  return { repository, github: repository.github, head: repository.push('topic', { [template]: customerWithAge }) };
}

describe('a SHA-256 repository', () => {
  const sha256 = { objectFormat: 'sha256' };

  test('is checked and commented on, with a checkout and without', async () => {
    const { repository, github } = await staleTopic(withMigrations, sha256);
    const checked = await repository.pullRequest().run({ mode: 'warn' });
    expect(checked).toMatchObject({ code: 0, errors: [], outputs: { stale: 'true' } });
    expect([github.comments.length, github.reviews.length]).toEqual([1, 1]);

    await repository.pushGenerated('topic', {});
    const job = repository.pullRequest({ name: 'pull_request_target' });
    expect(await job.run({}, { GITHUB_WORKSPACE: workspace().root })).toMatchObject({ code: 0, warnings: [] });
    expect(github.comments[0].body).toContain('resolved');
  });

  test.for([false, true])('is mended, with signed-commits: %s', async (signed) => {
    const { repository, github, head } = await staleTopic(withMigrations, sha256);
    const { code, outputs } = await repository.pullRequest().run({ ...quiet, mode: 'fix', 'signed-commits': signed });
    expect([code, outputs['commit-sha']]).toEqual([0, github.tip('topic')]);
    expect(outputs['commit-sha']).toHaveLength(64);
    expect(repository.bare.git('rev-parse', 'topic^')).toBe(head);
  });

  test('is not assumed where it is only the default of the machine', async () => {
    const { repository } = await staleTopic();
    const result = await repository.pullRequest().run({ ...quiet, mode: 'fix' }, { GIT_DEFAULT_HASH: 'sha256' });
    expect(result).toMatchObject({ code: 0, errors: [] });
  });
});

test('a job that finds no template is told where its checkout is, or that it has none', async () => {
  const job = (await hosted({ 'db/lazy-elephant.json': {}, 'db/a.elephant': 'a { id int pk }' })).job(
    'push',
    'refs/heads/main',
  );
  const folder = workspace();
  const run = (inputs) => job.run(inputs, { GITHUB_WORKSPACE: folder.root });
  const advice = async (inputs) => (await run(inputs)).errors[0].message.split('\n')[1];
  expect(await advice()).toBe('The workspace is empty. Run `actions/checkout` before this step.');

  cpSync(job.checkout.root, folder.path('src/shop'), { recursive: true });
  expect(await advice()).toBe('The repository is checked out in `src/shop`. Set `working-directory: src/shop`.');
  expect(await advice({ mode: 'fix', 'working-directory': 'db' })).toContain('`working-directory: src/shop/db`');
  expect(await run({ 'working-directory': 'src/shop/db' })).toMatchObject({ code: 0, errors: [] });

  cpSync(workspace({ 'readme.md': '' }).commitAll().root, folder.path('tools'), { recursive: true });
  expect(await advice()).toMatch(/several checkouts.*`working-directory`.*`src\/shop`, `tools`/);
  expect(await advice({ 'working-directory': 'tools' })).toMatch(/several checkouts.*: `src\/shop`\.$/);
});

describe('a checkout that is not the pull request', () => {
  test('neither passes for it nor resolves its comment, and fix mode mends the pull request', async () => {
    const { repository, github, head } = await staleTopic();
    const expected = await repository.pullRequest().run();
    const [writes, main] = [github.writes(), github.tip('main')];
    const job = repository.pullRequest({ ref: 'refs/heads/main' });
    const result = await job.run();
    expect(result).toMatchObject({ code: 1, errors: expected.errors, outputs: expected.outputs });
    expect(result.log).toContain('The checkout does not hold the pull request');
    expect(github.writes()).toEqual(writes);

    // As with `ref:` set to the base's commit, and a step that commits on top of it.
    job.checkout.git('checkout', '-q', '--detach');
    job.checkout.write({ 'version.txt': '2' }).commitAll();
    expect((await job.run({ mode: 'fix' })).code).toBe(0);
    expect([repository.bare.git('rev-parse', 'topic^'), github.tip('main')]).toEqual([head, main]);
  });

  test('is no alarm for a pull request that mends a stale base', async () => {
    const repository = await hosted();
    repository.push('main', { [template]: customerWithAge });
    await repository.pushGenerated('topic', {});
    expect((await repository.pullRequest({ ref: 'refs/heads/main' }).run(quiet)).code).toBe(0);
  });

  test("includes a branch made from it, a namesake of a fork's branch, and the base of a merge queue", async () => {
    const { repository, head } = await staleTopic();
    await generateIn(repository.switchTo('topic'));
    const mended = repository.publish('stacked');
    expect((await repository.pullRequest({ ref: 'refs/heads/stacked' }).run(quiet)).code).toBe(1);

    const queue = 'refs/heads/gh-readonly-queue/main/pr-7';
    repository.bare.git('update-ref', queue, head);
    const event = { merge_group: { base_sha: repository.github.tip('main') } };
    const queued = repository.job('merge_group', queue, event, repository.checkOut('refs/heads/main'));
    expect((await queued.run()).code).toBe(1);

    const fromFork = repository.pullRequest({ fork: true });
    repository.bare.git('branch', 'topic', mended);
    const namesake = repository.checkOut('refs/heads/topic');
    expect((await fromFork.run(quiet, { GITHUB_WORKSPACE: namesake.root })).code).toBe(1);
  });
});

describe('a checkout that holds the pull request is checked as it is on disk', () => {
  test.for(['refs/pull/7/merge', 'refs/pull/7/head'])('with commits of the job on top of %s', async (ref) => {
    const { checkout, run } = (await staleTopic()).repository.pullRequest({ ref });
    (await generateIn(checkout)).commitAll().commitAll();
    expect(await run(quiet)).toMatchObject({ code: 0, outputs: { stale: 'false' } });
  });

  test('with a newer merge commit, or a head branch that has moved on', async () => {
    const { repository } = await staleTopic();
    const { run } = repository.pullRequest();
    repository.push('main', { 'readme.md': 'The base moves on.' });
    const newerMerge = await generateIn(repository.pullRequest().checkout);
    expect((await run(quiet, { GITHUB_WORKSPACE: newerMerge.root })).code).toBe(0);

    repository.push('topic', { 'notes.md': 'One commit between.' });
    await repository.pushGenerated('topic', {});
    expect((await run(quiet, { GITHUB_WORKSPACE: repository.checkOut('refs/heads/topic').root })).code).toBe(0);
  });
});

test('a temporary folder that cannot be removed changes no result, and hides no error', async () => {
  const job = (await hosted()).job('push', 'refs/heads/main');
  // What Windows answers while a virus scanner holds a file. No permission would stop root.
  const busy = workspace({ 'busy.cjs': "require('fs').rmSync = () => { throw new Error('EBUSY: resource busy'); };" });
  const env = { NODE_OPTIONS: `--require ${busy.path('busy.cjs')}` };
  expect(await job.run({}, env)).toMatchObject({ code: 0, errors: [], log: expect.stringContaining('EBUSY') });
  const failed = await job.run({}, { ...env, GITHUB_EVENT_NAME: 'pull_request_target' });
  expect(failed.errors).toMatchObject([{ message: expect.stringContaining('which pull request') }]);
});

test('a mended checkout is judged as it is when it was amended, is a later commit, or the pull request is closed', async () => {
  const { repository } = await staleTopic();
  const job = repository.pullRequest();
  (await generateIn(job.checkout)).git('commit', '-qa', '--amend', '--no-edit');
  expect((await job.run(quiet)).code).toBe(0);

  const closed = repository.pullRequest({ state: 'closed', ref: 'refs/heads/main' });
  expect((await closed.run(quiet)).code).toBe(0);

  repository.push('topic', { 'README.md': 'News' });
  repository.bare.git('update-ref', 'refs/later', await repository.pushGenerated('topic', {}));
  expect((await job.run(quiet, { GITHUB_WORKSPACE: repository.checkOut('refs/later').root })).code).toBe(0);
});
