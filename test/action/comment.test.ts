import { expect, test } from 'vitest';
import { customer, customerFiles, customerWithAge, product } from '../support/generated-workspace';
import { bot, hosted } from './hosted';

const template = 'schema/customer.elephant';
const commentOnly = { review: false };

async function stalePullRequest(options) {
  const repository = await hosted();
  repository.push('topic', { [template]: customerWithAge });
  return { repository, github: repository.github, job: repository.pullRequest(options) };
}

test('one comment is made, left alone, updated in place and resolved', async () => {
  const { repository, github, job } = await stalePullRequest();
  expect(await job.run(commentOnly)).toMatchObject({ code: 1, warnings: [] });
  const [{ id, body }] = github.comments;
  expect(body).toContain('4 generated files are stale');
  expect(body).toContain(`From \`${template}\``);
  for (const path of customerFiles) expect(body).toContain(`<details><summary><code>${path}</code>`);
  expect(body).toMatch(/```sh\n.* generate\n```/);
  expect(body).toMatch(/```mermaid\n[^`]*age/);

  await job.run(commentOnly);
  expect(github.writes()).toHaveLength(1);

  repository.push('topic', { [template]: customer.replace('string', 'strng') });
  await repository.pullRequest().run(commentOnly);
  expect(github.comments).toMatchObject([{ id, body: expect.stringContaining('1 error') }]);

  await repository.pushGenerated('topic', { [template]: customerWithAge });
  expect((await repository.pullRequest().run(commentOnly)).code).toBe(0);
  expect(github.comments).toMatchObject([{ id, body: expect.stringContaining('resolved') }]);

  // A rerun of the first, outdated job must not bring the old report back.
  const writes = github.writes();
  expect((await job.run()).code).toBe(1);
  expect(github.writes()).toEqual(writes);
});

test('a pull request that was never stale gets no comment, and its tables are drawn in the summary', async () => {
  const repository = await hosted();
  await repository.pushGenerated('topic', { [template]: customerWithAge });
  await repository.pushGenerated('main', { 'readme.md': 'The base moves on.' });
  const { code, summary, warnings } = await repository.pullRequest().run();
  expect([code, warnings]).toEqual([0, []]);
  expect(repository.github.writes()).toEqual([]);
  expect(summary).toMatch(/```mermaid\n[^`]*customer/);
  expect(summary).not.toContain('product');
});

test('the comment is found by marker and author, past the first page, and a double is removed', async () => {
  const { repository, github, job } = await stalePullRequest();
  github.tokens.set('ghs_app', { login: 'shop-app[bot]', contents: 'read', pullRequests: 'write' });
  await job.run({ ...commentOnly, token: 'ghs_app' });
  const { body } = github.comments.pop();
  github.addComment('copycat', body);
  github.addComment(bot, body);
  for (let count = 0; count < 120; count++) github.addComment('dev', `> ${body}`);
  const others = structuredClone(github.comments);
  for (const _ of [1, 2]) github.addComment('shop-app[bot]', body);

  await repository.pushGenerated('topic', {});
  await repository.pullRequest().run({ ...commentOnly, token: 'ghs_app' });
  expect(github.comments).toMatchObject([...others, { body: expect.stringContaining('resolved') }]);
});

test('each job and working directory has its own comment', async () => {
  const repository = await hosted({
    'a/lazy-elephant.json': {},
    'a/customer.elephant': customer,
    'b/lazy-elephant.json': {},
    'b/product.elephant': product,
  });
  repository.push('topic', { 'a/customer.elephant': customerWithAge, 'b/more.elephant': 'more { id int pk }' });
  const job = repository.pullRequest();
  const { outputs } = await job.run({ ...commentOnly, 'working-directory': 'a' });
  expect(JSON.parse(outputs.files).sort()).toEqual(customerFiles.map((path) => `a/${path}`));
  await job.run({ ...commentOnly, 'working-directory': 'b' });
  await job.run({ ...commentOnly, 'working-directory': './b/' }, { GITHUB_JOB: 'other' });
  expect(repository.github.comments.map(({ body }) => /-C (\w)/.exec(body)[1])).toEqual(['a', 'b', 'b']);
});

test('a huge change fits the comment, the review and the summary', async () => {
  const repository = await hosted();
  const columns = Array.from({ length: 12 }, (_, at) => `  größe${at} string\n`).join('');
  const tables = Array.from({ length: 200 }, (_, at) => `t${at} {\n  id int pk\n${columns}}\n`).join('');
  repository.push('topic', { 'schema/many.elephant': tables });
  const { code, warnings, errors, summary } = await repository.pullRequest().run();
  expect([code, warnings, errors.length]).toEqual([1, [], 10]);
  expect(repository.github.comments[0].body).toMatch(/Cut to fit: \d+ hunks and \d+ more files/);
  expect(summary).toContain('Cut to fit');
  expect(Buffer.byteLength(summary)).toBeLessThan(1024 * 1024);
  expect(repository.github.reviews).toMatchObject([{ comments: { length: 20 } }]);
  expect(repository.github.reviewComments.at(-1).body).toContain('leaves out 180 more comments');
});

test('a read-only token gives one warning that names the permission, and the same verdict', async () => {
  const { repository, job } = await stalePullRequest({ fork: true });
  repository.permit({ contents: 'read', pullRequests: 'read' });
  const checked = await job.run();
  expect(checked.code).toBe(1);
  expect(checked.warnings).toMatchObject([{ message: expect.stringMatching(/`pull-requests: write`.*fork/) }]);
  expect(checked.summary).toContain('+    age INT4');
  expect(repository.github.writes()).toHaveLength(1);
  expect((await job.run({ mode: 'warn' })).code).toBe(0);
});

test('`comment` and `review` set to false make no API call', async () => {
  const { github, job } = await stalePullRequest();
  expect((await job.run({ comment: false, review: false })).code).toBe(1);
  expect(github.requests.filter((request) => request.includes('/api/'))).toEqual([]);
});

test('an outage is retried a bounded number of times and changes no verdict', async () => {
  const repository = await hosted();
  await repository.pushGenerated('topic', { [template]: customerWithAge });
  const job = repository.pullRequest();
  repository.github.intercept = () => ({ status: 503 });
  expect(await job.run()).toMatchObject({
    code: 0,
    errors: [],
    warnings: [{ message: expect.stringContaining('503') }],
  });
  expect(repository.github.requests.filter((request) => request.includes('/api/'))).toHaveLength(3);
  expect(repository.github.requests).toHaveLength(6);
});

test('retry-after is honoured, and a write whose answer was lost is not repeated', async () => {
  const { github, job } = await stalePullRequest();
  const times = [];
  const faults = new Map([
    ['GET /api/v3/repos/acme/shop/pulls/7', { status: 403, headers: { 'retry-after': '1' } }],
    ['POST /api/v3/repos/acme/shop/issues/7/comments', { status: 502, afterwards: true }],
    ['POST /api/v3/repos/acme/shop/pulls/7/reviews', { status: 502, afterwards: true }],
  ]);
  github.intercept = (call) => {
    if (call.endsWith('/pulls/7')) times.push(Date.now());
    const fault = faults.get(call);
    faults.delete(call);
    return fault;
  };
  expect(await job.run()).toMatchObject({ code: 1, warnings: [] });
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
  expect([faults.size, github.comments.length, github.reviews.length]).toEqual([0, 1, 1]);
});

test('a refused review warns, and leaves the comment and the verdict', async () => {
  const { github, job } = await stalePullRequest();
  github.intercept = (call) => (call.endsWith('/reviews') ? { status: 422 } : undefined);
  const { code, warnings } = await job.run({ mode: 'warn' });
  expect(code).toBe(0);
  expect(warnings.filter(({ message }) => message.includes('422'))).toHaveLength(1);
  expect(github.comments).toHaveLength(1);
});
