import { expect, test } from 'vitest';
import { customer, customerWithAge, generateIn, withMigrations } from '../support/generated-workspace';
import { commit, committed, expectConsistentCommit, installHook, listed, stage, template } from './committer';

const scripts = (repository) => repository.files('migrations').filter((path) => path.endsWith('.sql'));
const withEmail = customerWithAge.replace('}', '  email string null\n}');
const earlier = { now: new Date('2026-01-02T00:00:00Z') };

test('a retry makes no second migration, and keeps an edit of the first', async () => {
  const repository = stage(installHook(await committed(withMigrations)), { [template]: customerWithAge });
  expect((await repository.cli(['hook', '--check'])).output).toMatch(/^\+.*ADD COLUMN age/m);
  const first = await commit(repository);
  expect(first.output).toMatch(/^\+.*ADD COLUMN age/m);
  const [, script] = scripts(repository);
  const edited = `${repository.read(script)}UPDATE public.customer SET age = 0;\n`;
  repository.write({ [script]: edited });
  expect(listed(await commit(repository))).toEqual(listed(first));

  // With only the script staged, the index alone would take it for a hand-written one.
  repository.git('add', 'generated', script);
  expect(listed(await commit(repository))).toEqual([script.replace('/', '/meta/').replace('.sql', '.json')]);
  expect((await commit(installHook(repository, '--stage'))).code).toBe(0);
  expect([scripts(repository).length, repository.read(script)]).toEqual([2, edited]);
  await expectConsistentCommit(repository);
});

test('the migration of an unstaged edit, and a hand-written one, stay out of the commit', async () => {
  const repository = stage(installHook(await committed(withMigrations), '--stage'), { [template]: customerWithAge });
  await generateIn(repository, { ...earlier, migrationName: 'age' });
  await generateIn(repository.write({ [template]: withEmail }), { migrationName: 'email' });
  repository.write({ 'migrations/20260101_120000_draft.sql': 'SELECT 1;' });
  expect((await commit(repository)).code).toBe(0);
  expect(repository.git('ls-files', 'migrations/*.sql')).toMatch(/^\S+_initial\.sql\n\S+_age\.sql$/);
  expect(repository.read('generated/sql/schema.sql')).toContain('email');
  await expectConsistentCommit(repository);
});

test('an unstaged migration for other templates is neither doubled nor deleted', async () => {
  const repository = await committed(withMigrations);
  await generateIn(repository.write({ [template]: customerWithAge }), earlier);
  const before = scripts(repository);
  const { code, output } = await stage(repository, { [template]: withEmail }).cli(['hook', '--stage']);
  expect([code, scripts(repository)]).toEqual([2, before]);
  expect(output).toContain(before[1]);
});

test('it writes no destructive migration, but takes one that the user allowed', async () => {
  const repository = installHook(await committed(withMigrations), '--stage');
  stage(repository, { [template]: customer.replace('  name string\n', '') });
  expect(await commit(repository)).toMatchObject({ code: 1, output: expect.stringContaining('--allow-destructive') });
  expect(repository.git('status', '--porcelain')).toBe(`M  ${template}`);

  await generateIn(repository, { allowDestructive: true });
  expect((await commit(repository)).code).toBe(0);
  await expectConsistentCommit(repository);
});

test('a retry makes no second migration where migrations stand in the root', async () => {
  const repository = await committed({ ...withMigrations, 'lazy-elephant.json': { migrations: '.' } });
  await generateIn(repository.write({ [template]: customerWithAge }), { ...earlier, migrationName: 'named_by_hand' });
  repository.git('add', template);
  expect((await repository.cli(['hook', '--stage'])).code).toBe(0);
  expect(repository.git('ls-files', ':(glob)*.sql')).toMatch(/^\S+_initial\.sql\n\S+_named_by_hand\.sql$/);
});
