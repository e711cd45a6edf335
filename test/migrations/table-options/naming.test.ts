import { expect, test } from 'vitest';
import { useProjects } from '../bench';

const start = useProjects();

test('`was` takes template names, and new columns follow the style', async () => {
  const { migrate, values } = await start(
    'enum Role table { Admin } blogPost naming [pascal] { id int pk, createdAt int ix, roles Role flags }',
    'INSERT INTO "BlogPost" VALUES (1, 2); INSERT INTO "BlogPostRoles" VALUES (1, 0)',
  );
  await migrate(`enum Role table { Admin } newsItem naming [pascal] was [blogPost] {
    id int pk, writtenAt int ix was [createdAt], viewCount int df [3], groups Role flags was [roles] }`);
  expect(
    await values(
      'SELECT "WrittenAt", "ViewCount", "RoleId" FROM "NewsItem" JOIN "NewsItemGroups" ON "NewsItemId" = "Id"',
    ),
  ).toEqual([[2, 3, 0]]);
});

test('a style in place of each `col` plans nothing', async () => {
  const { history } = await start('users table [Users] { id int pk col [Id], createdAt int col [CreatedAt] ix }');
  expect(history.plan('users naming [pascal] { id int pk, createdAt int ix }').changes).toEqual([]);
});

test('a new style is a rename only with `was`', async () => {
  const { history, migrate, values } = await start('post { createdAt int }', 'INSERT INTO post VALUES (2)');
  expect(history.plan('post naming [pascal] { createdAt int }').errors.join()).toContain('write `was [post]`');
  await migrate('post naming [pascal] was [post] { createdAt int was [createdAt] }');
  expect(await values('SELECT "CreatedAt" FROM "Post"')).toEqual([[2]]);
});
