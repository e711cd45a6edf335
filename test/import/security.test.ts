// A database that is made from an import must allow no more than the original, and no secret may slip into a file.
import { expect, test } from 'vitest';
import { workspace } from '../support/workspace';
import { databaseWith, listedIn, succeed } from './round-trip';

/** Imports, and migrates `copy`. */
async function importInto(original, copy, ...args) {
  const project = workspace();
  const { stdout } = await succeed(project, 'import', '--connection', original.url, ...args);
  await succeed(project, 'init');
  const generated = await succeed(project, 'generate');
  await succeed(project, 'apply', '--connection', copy.url);
  await succeed(project, 'apply', '--baseline', '--connection', original.url);
  await succeed(project, 'verify', '--connection', original.url);
  return { project, listed: listedIn(stdout), warnings: generated.stderr };
}

test('a platform like Supabase: revoked rights, its functions under a view, and our parts on its tables', async () => {
  // Any role serves, and this one is on every server.
  const platform = `CREATE SCHEMA auth; CREATE SCHEMA storage; CREATE SCHEMA extensions;
    CREATE EXTENSION "uuid-ossp" SCHEMA extensions; CREATE PUBLICATION realtime;
    CREATE TABLE auth.users (id int PRIMARY KEY); CREATE TABLE storage.objects (name text); CREATE TABLE storage.other (name text);
    CREATE FUNCTION auth.uid() RETURNS int LANGUAGE sql AS 'SELECT 1';
    ${['TABLES', 'SEQUENCES', 'FUNCTIONS'].map((kind) => `ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON ${kind} TO pg_monitor;`).join('')}`;
  const original = await databaseWith(`${platform}
    CREATE TABLE profile (id int PRIMARY KEY REFERENCES auth.users, name varchar(9), is_admin bool);
    CREATE TABLE vault (id serial PRIMARY KEY, k uuid DEFAULT extensions.uuid_generate_v4(), note text);
    CREATE VIEW names AS SELECT name FROM profile; CREATE POLICY own ON profile USING (id = auth.uid());
    CREATE FUNCTION welcome() RETURNS trigger SECURITY DEFINER LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
    CREATE PROCEDURE wipe(n int) LANGUAGE sql AS 'SELECT 1';
    CREATE TRIGGER welcome AFTER INSERT ON auth.users FOR EACH ROW EXECUTE FUNCTION welcome();
    CREATE POLICY avatars ON storage.objects USING (name IN (SELECT name FROM profile));
    CREATE POLICY theirs ON storage.other USING (EXISTS (SELECT is_admin FROM profile));
    CREATE VIEW storage.admins AS SELECT is_admin FROM profile;
    ALTER PUBLICATION realtime ADD TABLE profile;
    REVOKE ALL ON vault, vault_id_seq, names FROM pg_monitor; GRANT SELECT (note) ON vault TO pg_monitor;
    REVOKE ALL ON ROUTINE welcome, wipe FROM PUBLIC, pg_monitor;
    REVOKE UPDATE ON profile FROM pg_monitor; GRANT UPDATE (name) ON profile TO pg_monitor`);
  const copy = await databaseWith(platform);
  const args = ['--schema', 'public', '--include', 'storage.objects'];
  const { project, listed, warnings } = await importInto(original, copy, ...args);
  expect(listed.filter((line) => !/: (a stub|an `unmanaged` template)$/.test(line))).toEqual([
    'policy theirs on storage.other: its table is made elsewhere; `--include storage.other` imports it',
    'view storage.admins: it is made elsewhere, and stops a migration that retypes or drops what it uses',
  ]);
  expect(warnings).not.toContain('warning');

  project.write({ 'schema/profile.elephant': project.read('schema/profile.elephant').replace('(9)', '(20)') });
  await succeed(project, 'generate');
  for (const { url } of [original, copy]) await succeed(project, 'apply', '--connection', url);
  const rights = `SELECT name, privilege_type FROM (SELECT relname::text, relacl FROM pg_class WHERE relnamespace = 'public'::regnamespace
      UNION ALL SELECT attname::text, attacl FROM pg_attribute UNION ALL SELECT proname::text, proacl FROM pg_proc WHERE oid > 16384
    ) AS acls (name, acl), aclexplode(acl) WHERE grantee = 'pg_monitor'::regrole ORDER BY 1, 2`;
  expect(await original.rows(rights)).toHaveLength(8);
  expect(await copy.rows(rights)).toEqual(await original.rows(rights));
  const parts = `SELECT tgname FROM pg_trigger WHERE NOT tgisinternal UNION SELECT polname FROM pg_policy ORDER BY 1`;
  expect((await copy.rows(parts)).flatMap(Object.values)).toEqual(['avatars', 'own', 'welcome']);
  const again = await project.cli(['import', '--connection', original.url, ...args]);
  expect(again.stderr).toContain('Found nothing to import');
});

test('lists a lost owner and a lost restriction, and keeps secrets out of files and logs', async () => {
  const database = await databaseWith(`CREATE TABLE a (id int); CREATE TABLE b (id int);
    CREATE POLICY fence ON a AS RESTRICTIVE USING (id IN (SELECT id FROM b));
    CREATE VIEW owned AS SELECT id FROM a; ALTER VIEW owned OWNER TO pg_monitor;
    CREATE FUNCTION peek(n int) RETURNS int STABLE SECURITY DEFINER LANGUAGE sql AS 'SELECT 1';
    CREATE FUNCTION plain() RETURNS int LANGUAGE sql AS 'SELECT 1';
    ALTER FUNCTION peek OWNER TO pg_monitor; ALTER FUNCTION plain OWNER TO pg_monitor;
    CREATE FOREIGN DATA WRAPPER w; CREATE SERVER open FOREIGN DATA WRAPPER w OPTIONS (api_key_id 'k1');
    CREATE SERVER closed FOREIGN DATA WRAPPER w OPTIONS (port '1', api_key 'hidden');
    CREATE FOREIGN TABLE far (id int) SERVER open OPTIONS (uri 'mysql://me:hidden@db.example/x');
    CREATE FUNCTION hook() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
    CREATE TRIGGER hook AFTER INSERT ON a EXECUTE FUNCTION hook('{"Authorization":"Bearer abcdefghijklmnop"}')`);
  const project = workspace();
  const { stdout, stderr, output } = await succeed(project, 'import', '--connection', database.url, '--exclude', 'b');
  const ownerless = 'without the owner whose rights it uses; add';
  expect(listedIn(stdout)).toEqual([
    'foreign table public.far: its option uri may be a secret',
    'policy fence on public.a: it needs the table public.b; it is restrictive, so a new database allows more',
    'server closed: its option api_key may be a secret',
    'table public.b: `--exclude` names it',
    `function public.peek(integer): ${ownerless} \`ALTER FUNCTION public.peek(integer) OWNER TO pg_monitor\``,
    `view public.owned: ${ownerless} \`ALTER VIEW public.owned OWNER TO pg_monitor\``,
  ]);
  expect(project.files().filter((path) => project.read(path).includes('hidden'))).toEqual([]);
  expect(stderr).toContain('objects/tables/a.sql: warning: This file seems to hold a password or a token, in line 1.');
  expect(output).not.toMatch(/abcdefgh|hidden/);
});
