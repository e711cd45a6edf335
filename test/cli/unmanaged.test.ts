import { expect, onTestFinished, test } from 'vitest';
import { createDatabase } from '../support/database';
import { workspace } from '../support/workspace';

const users = `enum auth.Level native { Low, High }
  auth.users class [User] { id Guid pk ag, email string type [citext], level Level }
  aspNetRoles naming [pascal] unmanaged { id string pk }`;
const note = 'note { id int pk, author Guid fk auth.users(id), role string? fk aspNetRoles(id) }';
const byOwners = `CREATE SCHEMA auth; CREATE TYPE auth.level AS ENUM ('low', 'high');
  CREATE TABLE auth.users (id uuid PRIMARY KEY, email text, level auth.level); CREATE TABLE "AspNetRoles" ("Id" text PRIMARY KEY)`;

async function succeed(project, ...args) {
  const { code, output } = await project.cli(args);
  expect(code, output).toBe(0);
  return output;
}

test('a described table gets its code and queries, but no DDL', async () => {
  const project = workspace({
    'lazy-elephant.json': { migrations: 'migrations', queries: 'queries', diagram: 'schema.md', unmanaged: ['auth.*'] },
    'users.elephant': users,
    'note.elephant': note,
    'queries/notes.sql': '-- name: Authors :many\nSELECT email, level FROM note JOIN auth.users ON users.id = author;',
  });
  expect(await succeed(project, 'generate')).not.toContain('warning');
  expect(project.files('generated/sql')).toEqual(['generated/sql/schema.sql', 'generated/sql/tables/public.note.sql']);
  expect(project.read('generated/csharp/Repositories/UserRepository.cs')).toContain('FROM auth.users');
  expect(project.read('schema.md')).toContain('AspNetRoles');
  const migrations = project.files('migrations');
  for (const path of ['generated/sql/schema.sql', migrations[0]])
    expect(
      project
        .read(path)
        .match(/^(CREATE \w+ \S+|DO )/gm)
        .filter((head) => head !== 'DO '),
    ).toEqual(['CREATE TABLE public.note']);

  const database = await createDatabase();
  onTestFinished(database.close);
  await database.run(byOwners);
  await succeed(project, 'apply', '--connection', database.url);
  await expect(database.run('INSERT INTO note VALUES (1, gen_random_uuid())')).rejects.toThrow('note_author_fkey');

  project.write({
    'users.elephant': `${users.replace('level Level', 'level Level, phone string? ix')} auth.session { id int }`,
  });
  await succeed(project, 'generate');
  expect(project.files('migrations')).toEqual(migrations);
});

test('the list lets go of a table, and a slip in it is pointed out', async () => {
  const project = workspace({
    'lazy-elephant.json': { migrations: 'migrations' },
    'a.elephant': 'a { id int } other { id int }',
  });
  await succeed(project, 'generate');
  project.write({
    'a.elephant': 'a { id int }',
    'lazy-elephant.json': { migrations: 'migrations', unmanaged: ['othre'] },
  });
  const refused = await project.cli(['generate']);
  expect(refused.code).toBe(2);
  expect(refused.output).toContain('Did you mean `public.other`?');
  project.write({ 'lazy-elephant.json': { migrations: 'migrations', unmanaged: ['"other"'] } });
  await succeed(project, 'generate');
  await succeed(project, 'check');
  expect(project.files('migrations').filter((path) => path.endsWith('_let_go_of_other.sql'))).toHaveLength(1);
});

test('a slip is pointed out without migrations too', async () => {
  const project = workspace({
    'lazy-elephant.json': { unmanaged: ['aspNetUsers'] },
    'a.elephant': 'aspNetUsers naming [pascal] { id int }',
  });
  expect(await succeed(project, 'generate')).toContain('Did you mean `public.AspNetUsers`?');
});
