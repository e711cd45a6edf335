import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { customerFiles, customerSql, customerWithAge, generateIn, product, shop } from '../support/generated-workspace';
import { hosted } from './hosted';

const template = 'schema/customer.elephant';
const quiet = { mode: 'fix', comment: false, review: false };

async function staleTopic() {
  const repository = await hosted();
  return { repository, github: repository.github, head: repository.push('topic', { [template]: customerWithAge }) };
}

const changedBy = (repository, commit) => repository.bare.git('diff', '--name-only', `${commit}^!`).split('\n');

async function expectUpToDate(repository, branch) {
  const developer = await generateIn(repository.switchTo(branch));
  expect(developer.git('status', '--porcelain')).toBe('');
}

test('one commit of generated files lands on the head, the checkout stays as it was, and a rerun adds none', async () => {
  const { repository, github, head } = await staleTopic();
  repository.push('main', { 'only-on-main.txt': 'Must not reach the branch.' });
  const job = repository.pullRequest();
  await job.run();
  const { checkout } = job;
  checkout.write({ 'staged.txt': 'staged', [template]: 'not even a template' }).git('add', 'staged.txt');
  const state = () => [
    checkout.git('diff'),
    checkout.git('rev-parse', 'HEAD'),
    checkout.git('count-objects', '-v'),
    ...['index', 'config', 'shallow'].map((file) => readFileSync(checkout.path(`.git/${file}`))),
  ];
  const before = state();

  const fixed = await job.run({ mode: 'fix' });
  const commit = github.tip('topic');
  expect(fixed).toMatchObject({ code: 0, errors: [], warnings: [], outputs: { stale: 'true', 'commit-sha': commit } });
  expect(repository.bare.git('log', '-1', '--format=%P|%an|%s', commit)).toBe(
    `${head}|github-actions[bot]|Regenerate Lazy Elephant output`,
  );
  expect(changedBy(repository, commit)).toEqual(customerFiles);
  expect(state()).toEqual(before);
  expect(github.comments).toMatchObject([{ body: expect.stringMatching(`resolved.*${commit}`) }]);
  expect(github.reviewComments).toEqual([]);
  await expectUpToDate(repository, 'topic');

  expect(await job.run({ mode: 'fix' })).toMatchObject({ code: 0, outputs: { 'commit-sha': '' } });
  expect(github.tip('topic')).toBe(commit);
});

test('when only the merge is stale, it says to update the branch', async () => {
  const repository = await hosted();
  const head = await repository.pushGenerated('topic', { 'schema/more.elephant': 'more { id int pk }' });
  await repository.pushGenerated('main', { 'lazy-elephant.json': { namespace: 'Shop' } });
  const { code, errors } = await repository.pullRequest().run({ mode: 'fix' });
  expect(code).toBe(1);
  expect(errors[0].message).toContain('Update the branch');
  expect(repository.github.comments[0].body).toContain('Update the branch');
  expect(repository.github.tip('topic')).toBe(head);
});

test('a push that mends the branch but not the merge does not pass', async () => {
  const repository = await hosted();
  repository.push('topic', { 'schema/purchase.elephant': 'purchase {\n  id int pk\n  item int fk product(id)\n}\n' });
  await repository.pushGenerated('main', { 'schema/product.elephant': 'product { id int pk ag col [code] }' });
  const { code, errors, outputs } = await repository.pullRequest().run({ mode: 'fix' });
  expect([code, outputs['commit-sha']]).toEqual([1, repository.github.tip('topic')]);
  expect(errors).toContainEqual(
    expect.objectContaining({ message: expect.stringMatching(/public\.purchase\.sql.*Update the branch/s) }),
  );
});

test.for(['push', 'schedule', 'workflow_dispatch'])('%s commits to its branch', async (event) => {
  const repository = await hosted();
  const branch = 'release/größe';
  repository.push(branch, { 'schema/product.elephant': null, 'schema/more.elephant': 'more { id int pk }' });
  const ref = `refs/heads/${branch}`;
  const job = repository.job(event, ref, {}, repository.checkOut(ref, { persistCredentials: false }));
  const message = 'Mend $(it)\n\n[skip deploy]';
  const { code } = await job.run({ mode: 'fix', 'commit-message': message, 'commit-author': 'Zoë <z@example.com>' });
  expect(code).toBe(0);
  expect(repository.bare.git('log', '-1', '--format=%an <%ae>|%B', branch)).toBe(`Zoë <z@example.com>|${message}`);
  await expectUpToDate(repository, branch);
});

test('a tag, a merge queue and a closed pull request are only checked', async () => {
  const { repository, github, head } = await staleTopic();
  const queue = 'refs/heads/gh-readonly-queue/main/pr-7';
  for (const ref of ['refs/tags/v1', queue]) repository.bare.git('update-ref', ref, head);
  for (const job of [
    repository.job('push', 'refs/tags/v1'),
    repository.job('merge_group', queue, { merge_group: { base_sha: github.tip('main') } }),
    repository.pullRequest({ state: 'closed' }),
  ]) {
    expect(await job.run(quiet)).toMatchObject({ code: 1, warnings: [], log: expect.stringContaining('only checks') });
  }
  expect(github.requests.join()).not.toContain('receive-pack');
});

test('a branch that is deleted meanwhile is not brought back', async () => {
  const { repository, github } = await staleTopic();
  const job = repository.pullRequest();
  github.intercept = (call) => {
    if (/GET .*receive-pack/.test(call)) repository.bare.git('update-ref', '-d', 'refs/heads/topic');
  };
  const { code, errors } = await job.run(quiet);
  expect(repository.bare.git('branch', '--list', 'topic')).toBe('');
  expect([code, errors[0].message]).toEqual([1, expect.stringContaining('The branch was deleted')]);
});

test('an event that does not name its pull request never leads to a push', async () => {
  const { repository, github } = await staleTopic();
  const run = (name) => repository.job(name, 'refs/heads/topic', { pull_request: { number: 7 } }).run(quiet);
  expect(await run('pull_request')).toMatchObject({ code: 1, outputs: { stale: 'true' } });
  expect((await run('pull_request_target')).errors[0].message).toContain('which pull request');
  expect(github.requests.join()).not.toContain('receive-pack');
});

test('a runner without its temporary folder or output file gets the same verdict', async () => {
  const { checkout, run } = (await hosted()).job('push', 'refs/heads/main');
  const env = { RUNNER_TEMP: checkout.path('.git/no/folder'), GITHUB_OUTPUT: checkout.path('.git/output') };
  expect(await run(quiet, env)).toMatchObject({ code: 0, errors: [], warnings: [] });
  expect(checkout.read('.git/output')).toMatch(/^stale<<.*\nfalse$/m);
});

test('a stale commit that only the job has does not pass for the clean branch', async () => {
  const { checkout, run } = (await hosted()).job('push', 'refs/heads/main');
  checkout.write({ [template]: customerWithAge }).git('commit', '-qam', 'Made by an earlier step');
  expect(await run(quiet)).toMatchObject({ code: 1, outputs: { stale: 'true', 'commit-sha': '' } });
});

describe.for([
  { way: 'git', inputs: quiet, write: /GET .*receive-pack/, lastWrite: /POST .*receive-pack/ },
  { way: 'the API', inputs: { ...quiet, 'signed-commits': true }, write: /graphql/, lastWrite: /graphql/ },
])('through $way', ({ inputs, write, lastWrite }) => {
  test('a branch that moves meanwhile is regenerated on its new tip', async () => {
    const { repository, github } = await staleTopic();
    const job = repository.pullRequest();
    let moved = '';
    github.intercept = (call) => {
      if (write.test(call)) moved ||= repository.push('topic', { 'schema/product.elephant': null });
    };
    const { code, outputs } = await job.run(inputs);
    expect([code, outputs['commit-sha']]).toEqual([0, github.tip('topic')]);
    expect(repository.bare.git('rev-parse', 'topic^')).toBe(moved);
    expect(repository.bare.git('log', '-1', '--format=%cn', 'topic') === 'GitHub').toBe('signed-commits' in inputs);
    await expectUpToDate(repository, 'topic');
  });

  test('a commit whose answer is lost is not made twice', async () => {
    const { repository, github, head } = await staleTopic();
    github.intercept = (call) => (lastWrite.test(call) ? { status: 502, afterwards: true } : undefined);
    expect((await repository.pullRequest().run(inputs)).code).toBe(0);
    expect(repository.bare.git('rev-parse', 'topic^')).toBe(head);
  });

  test('a read-only token or a protected branch fails with the cause and the diff', async () => {
    const { repository, github, head } = await staleTopic();
    const job = repository.pullRequest();
    github.protection = 'error: GH006: Protected branch update failed for refs/heads/topic.';
    repository.protect(github.protection);
    const protectedRun = await job.run({ ...inputs, comment: true });
    expect(github.comments[0].body).toContain('the branch is protected');
    repository.permit({ contents: 'read' });
    const readOnlyRun = await job.run(inputs);

    expect(protectedRun.errors[0].message).toContain('the branch is protected');
    expect(readOnlyRun.errors[0].message).toContain('`contents: write`');
    for (const { code, summary } of [protectedRun, readOnlyRun]) {
      expect([code, summary.includes('+    age INT4')]).toEqual([1, true]);
    }
    expect(github.tip('topic')).toBe(head);
  });
});

test('a branch that keeps moving is given up on', async () => {
  const { repository, github } = await staleTopic();
  const job = repository.pullRequest();
  const tips = [];
  github.intercept = (call) => {
    if (/GET .*receive-pack/.test(call)) tips.push(repository.push('topic', { count: String(tips.length) }));
  };
  const { code, errors } = await job.run(quiet);
  expect([code, tips.length, github.tip('topic')]).toEqual([1, 3, tips[2]]);
  expect(errors[0].message).toContain('moved on each of 3 attempts');
});

test('nothing is pushed to a branch that has since been broken or deleted', async () => {
  const { repository, github } = await staleTopic();
  const job = repository.pullRequest();
  const broken = repository.push('topic', { 'schema/product.elephant': product.replace('string', 'strng') });
  expect(await job.run(quiet)).toMatchObject({ code: 1, summary: expect.stringContaining('strng') });
  expect(github.tip('topic')).toBe(broken);

  repository.bare.git('branch', '-D', 'topic');
  expect((await job.run(quiet)).code).toBe(1);
  expect(repository.bare.git('branch', '--list', 'topic')).toBe('');
});

test('a branch that requires signatures points to signed-commits', async () => {
  const { repository } = await staleTopic();
  repository.protect('error: GH013: Repository rule violations found. - Commits must have verified signatures.');
  expect((await repository.pullRequest().run(quiet)).errors[0].message).toContain('`signed-commits: true`');
});

test('a fork fails with the cause and the diff, even with a token that could write', async () => {
  const { repository, github } = await staleTopic();
  const { code, errors, log } = await repository.pullRequest({ name: 'pull_request_target', fork: true }).run(quiet);
  expect(code).toBe(1);
  expect(errors[0].message).toContain('cannot push to a fork');
  expect(log).toContain(customerSql);
  expect(github.requests.join()).not.toContain('receive-pack');
});

test("a container's checkout, owned by another user and with a global Authorization header, is mended", async () => {
  const { repository, github, head } = await staleTopic();
  const job = repository.pullRequest();
  const global = `[http "${github.url}/"]\nextraheader = AUTHORIZATION: basic b2xk\n`;
  repository.bare.write({ global });
  if (process.getuid() === 0) execFileSync('chown', ['-R', '1001', job.checkout.root]);
  const env = { GIT_CONFIG_GLOBAL: repository.bare.path('global'), GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
  expect(await job.run(quiet, env)).toMatchObject({ code: 0, warnings: [] });
  expect(repository.bare.git('rev-parse', 'topic^')).toBe(head);
  expect(repository.bare.read('global')).toBe(global);
});

describe('when the base has changed the same generated file', () => {
  const purchase = 'schema/purchase.elephant';
  const filler = Array.from({ length: 8 }, (_, index) => `  field${index} int\n`).join('');
  const purchaseWith = (first, last) => `purchase {\n  id int pk\n${first}${filler}${last}}\n`;

  async function diverged(ours, theirs) {
    const repository = await hosted({ ...shop, [purchase]: purchaseWith('', '') });
    repository.push('topic', ours);
    await repository.pushGenerated('main', theirs);
    return repository;
  }

  test('a merge that stays stale fails, and so does its rerun', async () => {
    const repository = await diverged(
      { [purchase]: purchaseWith('', '  item int fk product(id)\n') },
      {
        [purchase]: purchaseWith('  note string\n', ''),
        'schema/product.elephant': product.replace('pk ag', 'pk ag col [code]'),
      },
    );
    const job = repository.pullRequest();
    const { code, errors, outputs } = await job.run(quiet);
    expect([code, outputs['commit-sha']]).toEqual([1, repository.github.tip('topic')]);
    expect(errors[0].message).toContain('Update the branch');
    expect(await job.run(quiet)).toMatchObject({ code: 1, outputs: { 'commit-sha': '' } });
  });

  test("a merge that comes out right passes, as git's own merge then does", async () => {
    const repository = await diverged(
      { [template]: customerWithAge },
      { [purchase]: purchaseWith('', '  note string\n') },
    );
    const job = repository.pullRequest();
    expect(await job.run(quiet)).toMatchObject({ code: 0, errors: [] });
    expect(await job.run(quiet)).toMatchObject({ code: 0, errors: [] });
    repository.switchTo('topic');
    expect(await repository.pullRequest().run(quiet)).toMatchObject({ code: 0, outputs: { stale: 'false' } });
  });
});

describe('when the workflow has switched branches', () => {
  async function staleMain() {
    const repository = await hosted();
    repository.push('main', { [template]: customerWithAge });
    return repository;
  }

  test.for(['work', 'topic'])("to a local `%s`, the event's branch is mended and no other", async (local) => {
    const repository = await staleMain();
    const other = repository.push('topic', { 'note.txt': 'Stale too, and none of this job’s business.' });
    const { checkout, run } = repository.job('push', 'refs/heads/main');
    checkout.git('checkout', '-qb', local);
    const { code, outputs } = await run(quiet);
    expect([code, outputs['commit-sha']]).toEqual([0, repository.github.tip('main')]);
    expect(repository.github.tip('topic')).toBe(other);
  });

  test('a stale commit on a local branch does not pass for its clean namesake', async () => {
    const repository = await hosted();
    repository.push('topic', { 'note.txt': 'Clean.' });
    const { checkout, run } = repository.job('push', 'refs/heads/main');
    checkout.git('checkout', '-qb', 'topic');
    checkout.write({ [template]: customerWithAge }).git('commit', '-qam', 'Made by an earlier step');
    expect(await run(quiet)).toMatchObject({ code: 1, outputs: { 'commit-sha': '' } });
  });

  test('a branch of the repository that it checked out is mended', async () => {
    const { repository, github } = await staleTopic();
    const job = repository.job('schedule', 'refs/heads/main', {}, repository.checkOut('refs/heads/topic'));
    const { code, outputs } = await job.run(quiet);
    expect([code, outputs['commit-sha']]).toEqual([0, github.tip('topic')]);
  });

  test("mending the branch does not pass for the job's own stale commit on top of it", async () => {
    const { checkout, run } = (await staleMain()).job('push', 'refs/heads/main');
    checkout.write({ 'schema/more.elephant': 'more { id int pk }' }).commitAll();
    const { code, errors } = await run(quiet);
    expect([code, errors[0].message]).toEqual([1, expect.not.stringContaining('Update the branch')]);
  });
});
