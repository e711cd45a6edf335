import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { customerWithAge } from '../support/generated-workspace';
import { isMissing } from '../support/tools';
import { hosted } from './hosted';

describe.skipIf(isMissing('git-lfs'))('output in Git LFS', () => {
  test('passes by its pointers, and when stale gets advice and no push', async () => {
    const repository = await hosted();
    const { developer, github } = repository;
    developer.git('lfs', 'install', '--local', '--skip-repo');
    developer.write({ '.gitattributes': 'generated/** filter=lfs -text\n' }).git('add', '--renormalize', '.');
    repository.publish('main');
    repository.push('topic', { 'README.md': 'News' });
    expect(await repository.pullRequest().run({ mode: 'fix' })).toMatchObject({ code: 0, errors: [] });

    const head = repository.push('topic', { 'schema/customer.elephant': customerWithAge });
    const job = repository.pullRequest();
    expect(await job.run()).toMatchObject({ code: 1, errors: [{ message: expect.stringContaining('`lfs: true`') }] });
    // What `lfs: true` downloads.
    cpSync(developer.path('.git/lfs'), job.checkout.path('.git/lfs'), { recursive: true });
    const { code, errors, summary } = await job.run({ mode: 'fix' });
    expect([code, github.tip('topic')]).toEqual([1, head]);
    expect(errors[0].message).toContain('Fix mode cannot push a file that is stored in Git LFS');
    expect(summary).toContain('+    age INT4');
  });

  test("is told by the branch's own .gitattributes, which the checkout may lack", async () => {
    const repository = await hosted();
    const head = repository.push('topic', {
      'generated/.gitattributes': 'Order* filter=lfs\n',
      'schema/orders.elephant': 'orders { id int pk }',
    });
    const { errors } = await repository
      .pullRequest({ name: 'pull_request_target' })
      .run({ mode: 'fix', review: false });
    expect([errors[0].message, repository.github.tip('topic')]).toEqual([expect.stringContaining('Git LFS'), head]);
  });
});
