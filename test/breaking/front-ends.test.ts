import { expect, test } from 'vitest';
import { hosted } from '../action/hosted';
import { committed } from '../hook/committer';
import { generateIn } from '../support/generated-workspace';

const template = 'schema/post.elephant';
const post = (columns = 'title string', before = '') => ({
  [template]: `${before}\npost { id long pk, ${columns} }\n`,
});
const renamed = post('headline string was [title]');
const query = (name, sql) => ({ [`queries/${name}.sql`]: `-- name: ${name} :many\n${sql};\n` });
const plain = { 'lazy-elephant.json': { migrations: 'migrations', builders: false }, ...post() };
const withQueries = { ...plain, 'lazy-elephant.json': { migrations: 'migrations', queries: 'queries' } };

async function marksIn(repository) {
  const { code, stdout } = await repository.cli(['check', '--base', 'main', '--format', 'json']);
  const { migrations, diagnostics } = JSON.parse(stdout);
  const marks = migrations.flatMap(({ hazards }) => hazards).filter(({ kind }) => kind === 'breaking');
  return { code, migrations, diagnostics, marks, steps: marks.map(({ message }) => message.split(' breaks ')[0]) };
}

test('a step is marked before and after its migration is written, fails nothing, and is in no file', async () => {
  const repository = (await committed(plain)).write(renamed);
  const pending = await marksIn(repository);
  expect(pending).toMatchObject({
    code: 1,
    migrations: [{ pending: true }],
    steps: ['Renaming public.post.title to headline'],
  });

  await generateIn(repository, { migrationName: 'headline' });
  const { code, stdout } = await repository.cli(['check', '--base', 'main']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/_headline\.sql\n {2}BREAKING: Renaming .* the base branch's `PostRepository` \(Create, /);
  // This time the cache answers for the branch.
  expect((await marksIn(repository)).marks).toEqual(pending.marks);
  for (const path of repository.files('migrations')) expect(repository.read(path)).not.toMatch(/breaking/i);

  await generateIn(repository.write(post('title string was [headline]')));
  expect((await marksIn(repository)).marks).toEqual([]);
});

test('code that would read the wrong values is marked too', async () => {
  const repository = await committed({ ...plain, ...post('a int, b int, rank Rank', 'enum Rank { Low, High }') });
  const swapped = post('b int was [a], a int was [b], rank Rank', 'enum Rank { Low, Middle, High }');
  await generateIn(repository.write(swapped), { allowDestructive: true });
  expect((await marksIn(repository)).steps.sort()).toEqual([
    'Renaming public.post.a to b',
    'Renaming public.post.b to a',
    'Renumbering public.rank',
  ]);
});

test("a branch that is behind is judged by the base's tip, and not blamed for what it lacks", async () => {
  const repository = await committed({ ...withQueries, ...query('Titles', 'SELECT title FROM post') });
  repository.git('branch', 'topic');
  const newer = { ...query('Tags', 'SELECT id FROM tag'), ...query('Tagged', 'SELECT title FROM post, tag') };
  await generateIn(repository.write({ 'schema/tag.elephant': 'tag { id int pk }', ...newer }));
  repository.commitAll().git('checkout', '-q', 'topic');
  await generateIn(repository.write({ ...renamed, ...query('Titles', 'SELECT headline FROM post') }));
  const { code, marks } = await marksIn(repository);
  expect([code, marks.length]).toEqual([0, 1]);
  expect(marks[0].methods.filter((name) => name.startsWith('Queries.'))).toEqual(['Queries.Tagged', 'Queries.Titles']);
});

test('errors on the base cost only marks, and a notice says so', async () => {
  const repository = (await committed(withQueries)).write(query('Typo', 'SELECT titel FROM post')).commitAll();
  await generateIn(repository.write({ ...renamed, ...query('Typo', 'SELECT headline FROM post') }));
  const notices = [{ severity: 'notice', message: expect.stringMatching(/marks may be missing.*Typo\.sql/) }];
  expect(await marksIn(repository)).toMatchObject({ code: 0, diagnostics: notices, steps: [expect.any(String)] });
});

test('the Action shows marks like hazards, with names as text', async () => {
  const odd = post('title string col [@team <b>*x*]');
  const repository = await hosted({ ...plain, ...odd });
  repository.push('topic', post("headline string was ['@team <b>*x*']"));
  const job = repository.pullRequest();
  const stale = await job.run({ mode: 'warn' });
  expect(stale.summary).toMatch(/<timestamp>\S+` \(not generated yet\)\n {2}- \*\*BREAKING\*\*: Renaming /);

  const { code, warnings, summary, log } = await job.run({ mode: 'fix' });
  const message = expect.stringMatching(
    /^BREAKING: Renaming public\.post\.@team <b>\*x\* to headline .*PostRepository/,
  );
  expect([code, warnings]).toMatchObject([0, [{ file: expect.stringMatching(/^migrations\/\d/), message }]]);
  expect(log).toContain('BREAKING: Renaming');
  for (const text of [summary, repository.github.comments[0].body]) {
    expect(text).toContain('**BREAKING**: Renaming public.post.@\u2060team \\<b\\>\\*x\\* to headline');
  }
});
