// The Action of a release to come, on repositories whose output a real earlier release wrote.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { hosted } from '../action/hosted';
import { customerWithAge, withMigrations } from '../support/generated-workspace';
import { releasedBundle, releases } from '../support/releases';
import { runProcess, Workspace } from '../support/workspace';
import { buildFutureRelease } from './future-release';

const built = new Workspace();
let future = '';
beforeAll(async () => {
  future = await buildFutureRelease(built.root, 2);
});
afterAll(() => built.remove());

const noticesOf = ({ commands }) => commands.flatMap(({ name, message }) => (name === 'notice' ? message : []));

async function pushGeneratedBy(tool, repository, branch, files = {}) {
  const folder = repository.switchTo(branch).write({ generated: null, ...files });
  expect((await runProcess(process.execPath, [tool, 'generate'], { cwd: folder.root })).code).toBe(0);
  return repository.publish(branch);
}

describe.each(releases)('output of release %s', (release) => {
  async function pinned() {
    const repository = await hosted(withMigrations);
    await pushGeneratedBy(releasedBundle(release), repository, 'main');
    return repository;
  }

  test('passes in every mode with one notice, no comment and no push, also once that release has changed it', async () => {
    const repository = await pinned();
    const changes = { 'README.md': 'News', 'schema/customer.elephant': customerWithAge };
    const head = await pushGeneratedBy(releasedBundle(release), repository, 'topic', changes);
    const job = repository.pullRequest();
    for (const mode of ['check', 'warn', 'fix']) {
      const result = await job.run({ mode }, {}, future);
      expect(result).toMatchObject({ code: 0, errors: [], warnings: [], outputs: { stale: 'false' } });
      expect(noticesOf(result)).toEqual([expect.stringContaining('To upgrade')]);
    }
    expect([repository.github.tip('topic'), repository.github.comments]).toEqual([head, []]);
  });

  test('fails when it drifts, and fix mode then upgrades it and says that pins must move', async () => {
    const repository = await pinned();
    repository.push('topic', { 'schema/customer.elephant': customerWithAge });
    const job = repository.pullRequest();
    const pin = { GITHUB_ACTION_REPOSITORY: 'lazy-elephant/action', GITHUB_ACTION_REF: 'v1.2.3' };
    expect(await job.run({}, pin, future)).toMatchObject({
      code: 1,
      summary: expect.stringContaining('action#v1.2.3 '),
    });
    expect((await job.run({ mode: 'fix' }, {}, future)).code).toBe(0);
    expect(repository.github.comments).toMatchObject([{ body: expect.stringContaining('Move pinned hooks') }]);
    repository.switchTo('topic');
    const next = await repository.pullRequest().run({}, {}, future);
    expect([next.code, noticesOf(next)]).toEqual([0, []]);
  });

  test('is no drift on a branch that is only behind an upgraded base, but is when it undoes the upgrade', async () => {
    const repository = await pinned();
    repository.push('topic', { 'README.md': 'News' });
    await pushGeneratedBy(future, repository, 'main');
    expect(await repository.pullRequest().run({ mode: 'fix' }, {}, future)).toMatchObject({
      code: 0,
      outputs: { 'commit-sha': '' },
    });

    repository.bare.git('branch', '-D', 'topic');
    await pushGeneratedBy(releasedBundle(release), repository, 'topic');
    const { code, warnings } = await repository.pullRequest().run({}, {}, future);
    expect([code, warnings]).toMatchObject([1, [{ message: expect.stringContaining('The base branch has output') }]]);
  });
});
