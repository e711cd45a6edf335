// Fix mode for a pull request that was open when the event was made.
import { expect, test } from 'vitest';
import { customerWithAge } from '../support/generated-workspace';
import { hosted } from './hosted';

const quiet = { mode: 'fix', comment: false, review: false };
const rerun = { GITHUB_RUN_ATTEMPT: '2' };

async function stalePullRequest(options) {
  const repository = await hosted();
  const head = repository.push('topic', { 'schema/customer.elephant': customerWithAge });
  return { repository, github: repository.github, head, job: repository.pullRequest(options) };
}

test('a rerun after the merge only checks, whether or not the branch is still there', async () => {
  const { repository, github, head, job } = await stalePullRequest();
  repository.closePullRequest();
  const onlyChecked = { code: 1, log: expect.stringContaining('merged or closed'), outputs: { 'commit-sha': '' } };
  expect(await job.run(quiet, rerun)).toMatchObject(onlyChecked);
  expect(await job.run({ ...quiet, 'signed-commits': true }, rerun)).toMatchObject(onlyChecked);
  expect(github.tip('topic')).toBe(head);

  repository.bare.git('branch', '-D', 'topic');
  expect(await job.run(quiet, rerun)).toMatchObject(onlyChecked);
});

test('a push is not tried again once the pull request is closed', async () => {
  const { repository, github, head, job } = await stalePullRequest();
  github.intercept = (call) => {
    if (!call.includes('receive-pack') || github.pull.state === 'closed') return undefined;
    repository.closePullRequest();
    return { status: 502 };
  };
  expect([(await job.run(quiet)).code, github.tip('topic')]).toEqual([1, head]);
});

test.for(['pull_request', 'pull_request_target'])(
  'with only `contents: write`, a rerun of %s pushes to an open pull request and not to a closed one',
  async (name) => {
    const { repository, github, head, job } = await stalePullRequest({ name });
    repository.permit({ contents: 'write' });
    expect(await job.run(quiet, rerun)).toMatchObject({ code: 0, warnings: [] });
    expect(repository.bare.git('rev-parse', 'topic^')).toBe(head);

    repository.bare.git('branch', '-f', 'topic', head);
    repository.closePullRequest();
    const { code, errors } = await job.run(quiet, rerun);
    expect([code, github.tip('topic')]).toEqual([1, head]);
    expect(errors[0].message).toMatch(/may be closed.*`pull-requests: read`/s);
  },
);

test('with only `contents: write`, a first run mends a pull request whose conflicts leave it no merge commit', async () => {
  const { repository, head, job } = await stalePullRequest({ name: 'pull_request_target' });
  repository.permit({ contents: 'write' });
  repository.bare.git('update-ref', '-d', 'refs/pull/7/merge');
  expect((await job.run(quiet)).code).toBe(0);
  expect(repository.bare.git('rev-parse', 'topic^')).toBe(head);
});
