import { expect, test } from 'vitest';
import { hosted } from '../action/hosted';
import { commit, committed, installHook, stage } from '../hook/committer';
import { generateIn } from '../support/generated-workspace';
import { workspace } from '../support/workspace';

const template = 'schema/post.elephant';
const post = 'post {\n  id long pk ag\n  title string\n}\n';
const renamed = post.replace('title string', 'headline string was [title]');
const titles = '-- name: Titles :many\nSELECT id,\n  title FROM post;\n';
const methods = 'generated/csharp/Repositories/Queries.Posts.cs';
const project = {
  'lazy-elephant.json': { queries: 'queries', migrations: 'migrations' },
  [template]: post,
  'queries/posts.sql': titles,
};

test('the hook checks the staged queries, whatever is on disk', async () => {
  const repository = installHook(await committed(project), '--stage');
  stage(repository, { 'queries/posts.sql': `${titles}-- name: Count :one\nSELECT count(*) FROM post;\n` });
  repository.write({ 'queries/posts.sql': '-- name: Draft :one\nSELECT nothing', 'queries/new.sql': 'unfinished' });
  expect(await commit(repository)).toMatchObject({ code: 0 });
  expect(repository.git('show', `HEAD:${methods}`)).toMatch(/Task<long\?> Count\(/);

  const { code, output } = await commit(stage(repository, { [template]: renamed }));
  expect(code).not.toBe(0);
  expect(output).toContain('queries/posts.sql:3:3: error: Column "title" does not exist.');
  expect(output).toContain('renames public.post.title to headline breaks Titles');
});

test('the Action annotates a broken query, and comments on the change that broke it', async () => {
  const repository = await hosted(project);
  repository.push('topic', { [template]: renamed, 'queries/more.sql': '-- name: Typo :one\nSELECT idd FROM post;\n' });
  const { code, errors } = await repository.pullRequest().run();
  expect(code).not.toBe(0);
  expect(errors).toContainEqual(expect.objectContaining({ file: 'queries/posts.sql', line: '3', col: '3' }));
  expect(repository.github.reviewComments).toMatchObject([
    { path: 'queries/more.sql', line: 2, body: expect.stringContaining('Perhaps you meant') },
    { path: template, line: 3, body: expect.stringContaining('`queries/posts.sql:3:3`') },
  ]);
});

test('queries are found by pattern, count in the cache, and take their C# with them', async () => {
  const folder = workspace({
    ...project,
    'lazy-elephant.json': { queries: ['.', '!old'], stubs: 'db/stubs.sql', migrations: 'migrations' },
    'db/stubs.sql': 'CREATE VIEW latest AS SELECT max(id) AS id FROM post',
    'db/admin/posts.sql': '-- name: Latest :one\nSELECT id FROM latest',
    'old/posts.sql': titles,
    '.gitignore': 'scratch.sql',
    'scratch.sql': titles,
  }).commitAll();
  const queryFiles = () => folder.files('generated').flatMap((path) => /\/(Queries\b.*)\.cs$/.exec(path)?.[1] ?? []);
  expect(await folder.cli(['generate'])).toMatchObject({ code: 0, stderr: '' });
  expect(queryFiles()).toEqual(['Queries.AdminPosts', 'Queries.QueriesPosts', 'Queries']);
  expect(await folder.cli(['check'])).toMatchObject({ code: 0, stderr: '' });

  folder.write({ 'db/stubs.sql': 'CREATE VIEW latest AS SELECT 1 AS number' });
  const { code, stdout } = await folder.cli(['check', '--format', 'json']);
  expect(code).toBe(2);
  expect(JSON.parse(stdout).diagnostics).toMatchObject([{ path: 'db/admin/posts.sql', line: 2, column: 8 }]);

  await generateIn(folder.write({ 'lazy-elephant.json': { migrations: 'migrations' } }));
  expect(queryFiles()).toEqual([]);
  expect((await folder.cli(['generate'])).stderr).toContain('add `"queries": "queries"` to lazy-elephant.json');
});
