import { expect, test } from 'vitest';
import { customer, customerModel, customerSql, customerWithAge, product } from '../support/generated-workspace';
import { hosted } from './hosted';

const template = 'schema/all.elephant';
const gap = '//\n'.repeat(8);
const both = { [template]: `${product}${gap}${customer}` };
const reviewOnly = { comment: false };

/** What GitHub does with "Commit suggestions". */
function acceptSuggestions(repository) {
  const developer = repository.switchTo('topic');
  const fromBottom = repository.github.reviewComments.toSorted((left, right) => right.line - left.line);
  for (const { path, line, start_line = line, body } of fromBottom) {
    const lines = developer.read(path).split(/(?<=\n)/);
    lines.splice(start_line - 1, line - start_line + 1, /^(`{3,})suggestion\n([\s\S]*)^\1$/m.exec(body)[2]);
    developer.write({ [path]: lines.join('') });
  }
  repository.publish('topic');
}

test("a comment sits on the head's changed line and shows that table's diff", async () => {
  const repository = await hosted(both);
  repository.push('topic', { [template]: `${product}${gap}${customerWithAge}` });
  // In the merge commit, everything is three lines further down.
  repository.push('main', { [template]: `// a\n// b\n// c\n${both[template]}` });
  const job = repository.pullRequest();
  const { errors, warnings } = await job.run(reviewOnly);
  expect(warnings).toEqual([]);
  expect(errors).toContainEqual(expect.objectContaining({ file: template, line: '13' }));
  const { github } = repository;
  expect(github.reviewComments).toMatchObject([
    { path: template, side: 'RIGHT', line: 16, lineText: '  age int null' },
  ]);
  expect(github.reviewComments[0].body).toContain('+    age INT4');
  expect(github.reviewComments[0].body).not.toMatch(/product/i);

  await job.run(reviewOnly);
  expect(github.writes()).toHaveLength(1);
});

test('a removed column and a deleted template are commented on the removed lines', async () => {
  const repository = await hosted();
  repository.push('topic', {
    'schema/customer.elephant': customer.replace('  name string\n', ''),
    'schema/product.elephant': null,
  });
  expect((await repository.pullRequest().run(reviewOnly)).warnings).toEqual([]);
  expect(repository.github.reviews).toHaveLength(1);
  expect(repository.github.reviewComments.toSorted((left, right) => left.line - right.line)).toMatchObject([
    { path: 'schema/product.elephant', side: 'LEFT', line: 1, body: expect.stringContaining('no longer generated') },
    { path: 'schema/customer.elephant', side: 'LEFT', line: 3, body: expect.stringContaining('-    name TEXT') },
  ]);
});

test('the suggestions on hand-edited output restore it', async () => {
  const repository = await hosted();
  const { developer, github } = repository;
  repository.push('topic', {
    [customerSql]: developer.read(customerSql).replace('TEXT', 'CHAR(1),\n    extra INT4').replace(');\n', ''),
    [customerModel]: `${developer.read(customerModel).replace('#nullable enable\n', '')}// mine\n`,
  });
  expect((await repository.pullRequest().run(reviewOnly)).warnings).toEqual([]);
  expect(github.reviewComments.length).toBeGreaterThanOrEqual(3);
  expect(github.reviewComments.some(({ start_line }) => start_line)).toBe(true);

  acceptSuggestions(repository);
  expect(repository.bare.git('diff', 'main', 'topic')).toBe('');
});

test("a template error with a sure fix gets a suggestion on the head's line", async () => {
  const repository = await hosted(both);
  repository.push('topic', { [template]: `${product}${gap}${customerWithAge.replace('age int', 'age strng')}` });
  repository.push('main', { [template]: `// a\n${both[template]}` });
  const { errors, warnings } = await repository.pullRequest().run();
  expect(errors).toMatchObject([{ file: template, line: '16', col: '7' }]);
  expect([warnings, repository.github.comments]).toEqual([[], []]);

  acceptSuggestions(repository);
  expect(repository.developer.read(template)).toContain('\n  age string null\n');
});

test('drift and errors outside the diff get no review', async () => {
  const repository = await hosted(both);
  repository.push('main', { [template]: `${product}${gap}${customerWithAge}` });
  repository.push('topic', { 'readme.md': 'Unrelated.' });
  expect(await repository.pullRequest().run()).toMatchObject({ code: 1, warnings: [] });

  repository.push('topic', { [template]: `// Far above.\n${product}${gap}${customer.replace('string', 'strng')}` });
  repository.bare.git('branch', '-f', 'main', 'topic');
  repository.push('topic', { [template]: `${product}${gap}${customer.replace('string', 'strng')}` });
  expect(await repository.pullRequest().run()).toMatchObject({ code: 1, warnings: [] });
  expect(repository.github.reviews).toEqual([]);
});

test('outdated comments are removed, unless they have replies or are not ours', async () => {
  const repository = await hosted(both);
  const { github } = repository;
  repository.push('topic', { [template]: `${product.replace('title', 'label')}${gap}${customerWithAge}` });
  await repository.pullRequest().run(reviewOnly);
  expect(github.reviews).toMatchObject([{ comments: { length: 2 } }]);
  const [answered, unanswered] = github.reviewComments;
  github.reply(answered);
  github.reviewComments.push({ ...unanswered, id: 999, user: { login: 'copycat' } });
  const kept = github.reviewComments.filter((comment) => comment !== unanswered);

  await repository.pushGenerated('topic', {});
  expect((await repository.pullRequest().run(reviewOnly)).code).toBe(0);
  expect(github.reviewComments).toEqual(kept);
});
