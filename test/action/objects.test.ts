import { expect, test } from 'vitest';
import { renamed, shouting, template, touch, view, withObjects } from '../support/object-project';
import { hosted } from './hosted';

test('an error in an object is annotated at its line, and stops fix mode', async () => {
  const repository = await hosted(withObjects);
  const head = repository.push('topic', { ...renamed, ...view('id, headline') });
  const { code, errors } = await repository.pullRequest().run({ mode: 'fix' });
  expect([code, repository.github.tip('topic')]).toEqual([1, head]);
  expect(errors).toMatchObject([{ file: 'objects/touch.sql', line: '3', col: '7' }]);
  expect(repository.github.comments[0].body).toContain('objects/touch.sql:3:7');
  // The function is outside the diff, so the rename takes the comment.
  expect(repository.github.reviewComments).toMatchObject([{ path: template, line: 3 }]);
});

test('fix mode migrates objects, and the marks and warnings outlast its push', async () => {
  const repository = await hosted({ ...withObjects, ...shouting });
  repository.push('topic', { ...renamed, ...view('id, headline'), ...touch('headline') });
  const fixed = await repository.pullRequest().run({ mode: 'fix' });
  expect(fixed.code, fixed.log).toBe(0);
  const checked = await repository.pullRequest().run();
  expect(checked).toMatchObject({ code: 0, outputs: { stale: 'false' } });
  for (const { warnings, summary } of [fixed, checked]) {
    expect(warnings.filter(({ file }) => file === 'objects/shout.sql')).toMatchObject([{ line: '3' }]);
    expect(summary).toMatch(/\*\*BREAKING\*\*: .*`TitlesRepository` \(GetAll, Stream, Where\)/);
  }
});

test('a changed object without its migration is drift, shown at its line', async () => {
  const repository = await hosted(withObjects);
  repository.push('topic', view('id, title, id + 1 AS next'));
  const { code, errors, summary } = await repository.pullRequest().run();
  expect(code).toBe(1);
  expect(summary).toMatch(/^\+CREATE OR REPLACE VIEW/m);
  expect(errors).toContainEqual(expect.objectContaining({ file: 'objects/titles.sql', line: '1' }));
  expect(repository.github.reviewComments).toMatchObject([{ path: 'objects/titles.sql', line: 2 }]);
});
