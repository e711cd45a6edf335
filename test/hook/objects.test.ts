import { expect, test } from 'vitest';
import { generateIn } from '../support/generated-workspace';
import { renamed, shouting, template, touch, view, withObjects } from '../support/object-project';
import { commit, committed, expectConsistentCommit, installHook, stage } from './committer';

const scripts = (repository) => repository.files('migrations').filter((path) => path.endsWith('.sql'));

test('it migrates the staged objects, whatever is on disk, and a deleted file too', async () => {
  const repository = installHook(await committed(withObjects), '--stage');
  stage(repository, view('id, title, id + 1 AS next'));
  repository.write({ ...view('unfinished'), 'objects/untracked.sql': 'CREATE VIEW draft AS SELECT 1;' });
  expect(await commit(repository)).toMatchObject({ code: 0 });
  const [, script] = scripts(repository);
  expect(repository.git('show', `HEAD:${script}`)).toContain('id + 1 AS next');
  expect(repository.git('status', '--porcelain')).toBe(' M objects/titles.sql\n?? objects/untracked.sql');

  repository.git('rm', '-qf', 'objects/titles.sql');
  expect(await commit(repository)).toMatchObject({
    code: 0,
    output: expect.stringContaining('+DROP VIEW public.titles'),
  });
  await expectConsistentCommit(repository);
});

test('a rename needs its objects staged with it, and warns of what it cannot be sure of', async () => {
  const repository = installHook(await committed({ ...withObjects, ...shouting }), '--stage');
  stage(repository, { ...renamed, ...view('id, headline') }).write(touch('headline'));
  const refused = await commit(repository);
  expect(refused.code).not.toBe(0);
  expect(refused.output).toMatch(/objects\/touch\.sql:3:\d+: error: `NEW\.title` does not exist/);

  const { code, output } = await commit(stage(repository, touch('headline')));
  expect([code, scripts(repository).length]).toEqual([0, 2]);
  expect(output).toMatch(/objects\/shout\.sql:3:\d+: warning: .* mentions the column public\.post\.title/);
});

test('it writes no migration that a hand-written view would stop, but takes one that was mended', async () => {
  const create = 'CREATE VIEW ids AS SELECT id FROM post;\n';
  const repository = installHook(await committed(withObjects), '--stage');
  stage(repository, { 'migrations/20260102_000000_ids.sql': create });
  expect((await commit(repository)).code).toBe(0);
  stage(repository, { [template]: withObjects[template].replace('id int', 'id long') });
  expect(await commit(repository)).toMatchObject({ code: 1, output: expect.stringContaining('would fail') });
  expect(scripts(repository)).toHaveLength(2);

  await generateIn(repository, { allowFailingMigration: true });
  const script = scripts(repository).at(-1);
  expect(await commit(repository)).toMatchObject({ code: 1, output: expect.stringContaining(`${script}:`) });
  repository.write({ [script]: `DROP VIEW ids;\n${repository.read(script)}${create}` });
  expect(await commit(repository)).toMatchObject({ code: 0 });
  expect(repository.git('ls-files', 'migrations/*.sql').split('\n')).toEqual(scripts(repository));
});
