import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { customer, customerWithAge, product, withMigrations } from '../support/generated-workspace';
import { hosted } from './hosted';

const template = 'schema/customer.elephant';
const initial = 'migrations/20260101_000000_initial.sql';
const withoutName = customer.replace('  name string\n', '');
const withUniqueName = customer.replace('name string', 'name string uq');

test('a missing migration is drift shown with its SQL, and a later rerun changes no comment', async () => {
  const repository = await hosted(withMigrations);
  await repository.pushGenerated('topic', { [template]: customerWithAge });
  repository.developer.git('rm', '-rq', 'migrations');
  repository.developer.git('checkout', 'main', '--', 'migrations');
  repository.publish('topic');
  const job = repository.pullRequest();
  const first = await job.run();
  expect(first.code).toBe(1);
  for (const text of [first.log, first.summary, repository.github.comments[0].body]) {
    expect(text).toMatch(/^\+.*ADD COLUMN age INT4/m);
  }

  const writes = repository.github.writes();
  await sleep(1000);
  const second = await job.run();
  expect(second.outputs.files).not.toBe(first.outputs.files);
  expect(repository.github.writes()).toEqual(writes);
});

test('migrations are listed in the summary, and in a comment when they have hazards', async () => {
  const repository = await hosted(withMigrations);
  await repository.pushGenerated('topic', { [template]: customerWithAge }, { migrationName: 'harmless' });
  const harmless = await repository.pullRequest().run();
  expect(harmless).toMatchObject({ code: 0, summary: expect.stringContaining('_harmless.sql') });
  expect(harmless.summary).not.toContain(initial);
  expect(repository.github.comments).toEqual([]);

  await repository.pushGenerated(
    'topic',
    { [template]: withoutName },
    { allowDestructive: true, migrationName: 'drop' },
  );
  expect(await repository.pullRequest().run()).toMatchObject({ code: 0, outputs: { stale: 'false' } });
  expect(repository.github.comments[0].body).toMatch(/_drop\.sql`\n {2}- .*customer/);
});

test('editing or deleting a migration of the base fails, in every mode', async () => {
  const repository = await hosted(withMigrations);
  const head = repository.push('topic', { [initial]: '-- Rewritten.\n', [template]: customerWithAge });
  const job = repository.pullRequest();
  for (const mode of ['warn', 'fix']) {
    const { code, errors } = await job.run({ mode, review: false });
    expect([code, errors[0].file]).toEqual([1, initial]);
  }
  expect(repository.github.tip('topic')).toBe(head);

  repository.push('topic', { [initial]: null });
  const { code, errors } = await repository.pullRequest({ ref: 'refs/heads/topic' }).run();
  expect(code).toBe(1);
  expect(errors.map(({ message }) => message).join()).toMatch(/delete/i);
});

test("a head checkout is not blamed for the base's newer migrations, unless they clash", async () => {
  const repository = await hosted(withMigrations);
  await repository.pushGenerated('topic', { [template]: customerWithAge }, { migrationName: 'ours' });
  await repository.pushGenerated('main', { 'schema/product.elephant': product.replace('}', '  price int null\n}') });
  const job = repository.pullRequest({ ref: 'refs/heads/topic' });
  expect(await job.run()).toMatchObject({ code: 0, errors: [], warnings: [] });

  const clashing = customerWithAge.replace('age int', 'age string');
  await repository.pushGenerated('main', { [template]: clashing }, { migrationName: 'theirs' });
  const { code, summary } = await job.run();
  expect(code).toBe(1);
  expect(summary).toMatch(/_theirs\.sql/);
});

test('a base that cannot be fetched fails in every mode, and leaves the comment alone', async () => {
  const repository = await hosted(withMigrations);
  await repository.pushGenerated('topic', { [template]: withoutName }, { allowDestructive: true });
  const job = repository.pullRequest();
  await job.run();
  repository.permit({ pullRequests: 'write' });
  for (const mode of ['check', 'warn', 'fix']) {
    const { code, errors } = await job.run({ mode });
    expect([code, errors]).toMatchObject([1, [{ message: expect.stringMatching(/base branch.*contents: read/s) }]]);
  }
  expect(repository.github.writes()).toHaveLength(1);
});

test('a checkout that holds the base needs no fetch to find an edited migration', async () => {
  const repository = await hosted(withMigrations);
  repository.push('topic', { [initial]: `-- Reworded.\n${repository.developer.read(initial)}` });
  const job = repository.pullRequest({ depth: 2 });
  repository.permit({});
  const { code, errors } = await job.run({ comment: false, review: false });
  expect([code, errors]).toMatchObject([1, [{ file: initial }]]);
});

test('fix mode pushes no migration that it could not compare with the base', async () => {
  const repository = await hosted(withMigrations);
  const head = repository.push('topic', { [template]: customerWithAge });
  const job = repository.pullRequest({ depth: 0 });
  repository.bare.git('update-ref', '-d', 'refs/heads/main');
  const { code, errors } = await job.run({ mode: 'fix', comment: false, review: false });
  expect([code, repository.github.tip('topic')]).toEqual([1, head]);
  expect(errors[0].message).toContain('base branch');
});

test('fix mode pushes a migration once and tells its hazards', async () => {
  const repository = await hosted(withMigrations);
  repository.push('topic', { [template]: withUniqueName });
  const job = repository.pullRequest();
  const { code, outputs } = await job.run({ mode: 'fix' });
  expect(code).toBe(0);
  const pushed = repository.bare.git('diff', '--name-only', 'topic^!').split('\n');
  expect(JSON.parse(outputs.files).sort()).toEqual(pushed);
  const [migration] = pushed.filter((path) => /^migrations\/.*\.sql$/.test(path));
  expect(repository.github.comments[0].body).toContain(`- \`${migration}\`\n  - `);

  expect((await job.run({ mode: 'fix' })).code).toBe(0);
  expect(repository.github.tip('topic')).toBe(outputs['commit-sha']);
});

test('fix mode pushes all parts of an online migration, once', async () => {
  const online = { 'lazy-elephant.json': { migrations: 'migrations', online: true } };
  const repository = await hosted({ ...withMigrations, ...online });
  repository.push('topic', {
    [template]: customer.replace('}', '  slug string fill sql [name] uq ck [slug <> name]\n}'),
  });
  const job = repository.pullRequest();
  const { code, outputs } = await job.run({ mode: 'fix' });
  const pushed = repository.bare.git('diff', '--name-only', 'topic^!', '--', 'migrations').split('\n');
  expect([code, pushed.length]).toEqual([0, 6]);
  expect(repository.github.comments[0].body).toMatch(/part_2\.sql.*Filling.*part_3\.sql.*Adding the check/s);
  expect((await job.run({ mode: 'fix' })).code).toBe(0);
  expect(repository.github.tip('topic')).toBe(outputs['commit-sha']);
});

test("fix mode pushes no migration that would not work after the base's newer ones", async () => {
  const repository = await hosted(withMigrations);
  const purchase = 'schema/purchase.elephant';
  const head = repository.push('topic', { [purchase]: 'purchase {\n  id int pk\n  buyer Guid fk customer(id)\n}\n' });
  await repository.pushGenerated('main', { [template]: customer.replace('pk ag', 'pk ag col [code] was [id]') });
  const refused = await repository.pullRequest().run({ mode: 'fix' });
  expect([refused.code, repository.github.tip('topic')]).toEqual([1, head]);
  expect(refused.errors[0].message).toContain('Update the branch');
  expect(refused.log).toContain('clashes with');
});

test('fix mode never pushes a destructive migration', async () => {
  const repository = await hosted(withMigrations);
  const head = repository.push('topic', { [template]: withoutName });
  const { code, summary } = await repository.pullRequest().run({ mode: 'fix' });
  expect([code, repository.github.tip('topic')]).toEqual([1, head]);
  expect(summary.split('--allow-destructive')).toHaveLength(2);
  expect(summary).toContain('DROP COLUMN');
});
