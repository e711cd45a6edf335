// Runs that share a pull request: legs of a matrix, one push after another, and earlier releases.
import { expect, test } from 'vitest';
import { customer, customerWithAge, product } from '../support/generated-workspace';
import { releasedBundle, releases } from '../support/releases';
import { hosted } from './hosted';

const template = 'schema/customer.elephant';

/** Holds each kind of write until every leg asks for it, so that all have looked before any has written. */
function inLockstep(github, legs, writes = [/^POST .*\/comments$/, /^POST .*\/reviews$/]) {
  const waiting = new Map(writes.map((write) => [write, []]));
  github.intercept = (call) => {
    const held = waiting.get(writes.find((write) => write.test(call)));
    if (!held) return undefined;
    return new Promise((resolve) => {
      if (held.push(resolve) >= legs) for (const release of held) release();
    });
  };
}

test('legs that run at once leave one comment and one review for each working directory', async () => {
  const projects = { 'a/customer.elephant': customer, 'a/product.elephant': product, 'b/customer.elephant': customer };
  const repository = await hosted({ ...projects, 'a/lazy-elephant.json': {}, 'b/lazy-elephant.json': {} });
  const { github } = repository;
  repository.push('topic', {
    'a/customer.elephant': customerWithAge,
    'a/product.elephant': product.replace('title', 'label'),
    'b/customer.elephant': customerWithAge,
  });
  const job = repository.pullRequest();
  const legs = ['a', 'a', 'a', 'b'];
  inLockstep(github, legs.length);
  const results = await Promise.all(legs.map((folder) => job.run({ 'working-directory': folder })));
  expect(results).toMatchObject(legs.map(() => ({ code: 1, warnings: [] })));
  expect(github.comments.map(({ body }) => /Lazy Elephant \(`(\w)`\)/.exec(body)[1]).sort()).toEqual(['a', 'b']);
  expect(github.reviewComments.map(({ path }) => path).sort()).toEqual(Object.keys(projects));
  expect(github.shownReviews()).toHaveLength(2);
});

test('legs that mend at once push one commit, and all pass', async () => {
  const repository = await hosted();
  const head = repository.push('topic', { [template]: customerWithAge });
  const job = repository.pullRequest();
  inLockstep(repository.github, 3, [/^GET .*receive-pack/]);
  const results = await Promise.all([1, 2, 3].map((leg) => job.run({ mode: 'fix', 'commit-message': `Leg ${leg}` })));
  expect(results).toMatchObject([1, 2, 3].map(() => ({ code: 0, warnings: [] })));
  expect(repository.bare.git('rev-parse', 'topic^')).toBe(head);
});

test('a stale push replaces the review of the one before, and the last goes with the drift', async () => {
  const repository = await hosted();
  const { github } = repository;
  for (const column of ['age', 'height']) {
    repository.push('topic', { [template]: customerWithAge.replace('age', column) });
    await repository.pullRequest().run();
    expect(github.shownReviews()).toMatchObject([{ comments: [{ body: expect.stringContaining(`${column} INT4`) }] }]);
  }
  await repository.pushGenerated('topic', {});
  await repository.pullRequest().run();
  expect(github.shownReviews()).toEqual([]);
});

test.for(releases)('the comments of release %s are known as ours', async (release) => {
  const repository = await hosted();
  const { github } = repository;
  repository.push('topic', { [template]: customerWithAge });
  const job = repository.pullRequest();
  await job.run({}, {}, releasedBundle(release));
  const [{ id }] = github.comments;
  await job.run();
  expect([github.comments.length, github.reviewComments.length]).toEqual([1, 1]);

  await repository.pushGenerated('topic', {});
  await repository.pullRequest().run();
  expect(github.comments).toMatchObject([{ id, body: expect.stringContaining('resolved') }]);
  expect(github.reviewComments).toEqual([]);
});
