// What the resolver knows of PostgreSQL's own objects, set against the server.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { storageTypes } from '../../src/schema/types/storage-types';
import { createDatabase } from '../support/database';
import { compile } from '../support/templates';

let database: Awaited<ReturnType<typeof createDatabase>>;
beforeAll(async () => {
  database = await createDatabase();
});
afterAll(() => database.close());

/** Runs `sql` and then `query`, and keeps nothing. */
async function attempt(sql, query = 'SELECT') {
  try {
    await database.run(`BEGIN; ${sql}`);
    return { rows: await database.rows(query) };
  } catch (failure) {
    return { refusal: failure.message };
  } finally {
    await database.run('ROLLBACK');
  }
}

async function expectToRun(template, before = '') {
  const { sql, diagnostics } = compile(template);
  expect(diagnostics).toEqual([]);
  expect((await attempt(before + sql)).refusal).toBeUndefined();
}

test("the server's collations are found by their names, and in any case unless the system names them", async () => {
  const rows = await database.rows(
    `SELECT collname FROM pg_collation WHERE collencoding IN (-1, 6) AND (collprovider <> 'c' OR collname ~ '^(C|POSIX|en_US)')`,
  );
  const names = rows.map(({ collname }) => collname);
  const anyCase = ['c', 'posix', 'Default', 'UCS_BASIC', 'pg_catalog.C', 'pg_catalog."C"'];
  const icu = names.filter((name) => name.endsWith('-x-icu')).map((name) => name.toLowerCase());
  const tables = [...names, ...anyCase, ...icu].map(
    (name, index) => `t${index} { a string type [name] collate [${name}] }`,
  );
  await expectToRun(tables.join('\n'));
});

test('a collation made elsewhere needs its schema', async () => {
  await expectToRun('t { a string collate [public."NoCase"] }', 'CREATE COLLATION public."NoCase" FROM "C";');
  expect(compile('t { a string collate [Latin1_General_CI_AS] }').diagnostics).toMatchObject([{ severity: 'warning' }]);
});

test.each([
  '1e-16383',
  '1.0e-16383',
  '1e-99999',
  '0e99999999999',
  '[1E+308, -0.5, "1e-99999"]',
  '{"a": 1e999999, "a": 1}',
  String.raw`{"a": "\u0000", "a": 1}`,
  String.raw`{"a": "\ud800", "a": 1}`,
  String.raw`["\\u0000", "\ud83d\ude00", "\"[["]`,
])('the default %s is refused only if JSONB refuses it', async (json) => {
  const { refusal } = await attempt(`SELECT '${json}'::jsonb`);
  expect(compile(`t { a json df ['${json}'] }`).errors.length).toBe(refusal ? 1 : 0);
});

test('JSON that would exhaust the stack of the server is refused', () => {
  expect(compile(`t { a json df ['${'['.repeat(50_000)}${']'.repeat(50_000)}'] }`).errors).toHaveLength(1);
});

test.each(
  'btree_gin btree_gist citext cube dblink earthdistance hstore intarray isn lo ltree pg_stat_statements pg_trgm pgcrypto seg tablefunc uuid-ossp'.split(
    ' ',
  ),
)('the extension %s is created, and nothing can take a name of its own', async (extension) => {
  const declared = `extension [${extension}]\n`;
  const { rows, refusal } = await attempt(
    compile(declared).sql,
    `SELECT typname FROM pg_type WHERE typnamespace = 'public'::regnamespace AND typname !~ '^_'`,
  );
  expect(refusal).toBeUndefined();
  for (const { typname: name } of rows) {
    for (const taker of [`t table [${name}] {}`, `enum E native name [${name}] { A }`, `t { a int ag name [${name}] }`])
      expect(compile(declared + taker).errors, taker).toMatchObject([{ message: expect.stringContaining('takes') }]);
  }
  await expectToRun(declared + rows.map(({ typname }) => `other.${typname} {}`).join('\n'));
});

test('an extension takes its names only where something needs it', async () => {
  await expectToRun('citext { a string }');
  await expectToRun('t { a string type [citext] ix name [citext] }');
  expect(compile('citext { a string type [citext] }').errors).toHaveLength(1);
});

test.each(['uuid_ossp', 'pg_crypto', 'pgvector'])('there is no extension %s', async (name) => {
  expect((await attempt(`CREATE EXTENSION ${name}`)).refusal).toBeDefined();
  expect(compile(`extension [${name}]`).errors).toMatchObject([{ hint: expect.stringContaining('Did you mean') }]);
});

test.each([
  ['btree', 'text_pattern_ops'],
  ['hash', 'varchar_pattern_ops'],
  ['btree', 'bpchar_pattern_ops'],
  ['btree', 'citext_pattern_ops'],
  ['gin', 'gin_trgm_ops'],
  ['gist', 'gist_trgm_ops'],
  ['gin', 'jsonb_path_ops'],
  ['gin', 'gin_tgrm_ops'],
])('%s with %s takes the types that the server takes', async (method, operatorClass) => {
  const { client } = database;
  await client.query('BEGIN; CREATE EXTENSION citext; CREATE EXTENSION pg_trgm; SAVEPOINT clean');
  const types = [...storageTypes].filter(([, row]) => row.collatable).map(([name]) => name);
  const verdicts = { ours: [], theirs: [] };
  for (const type of [...types, 'json', 'jsonb', 'inet', 'text[]']) {
    const column = `a string${type.endsWith('[]') ? '[]' : ''} type [${type}]`;
    if (compile(`t { ${column} ix using [${method}] ops [${operatorClass}] }`).sql) verdicts.ours.push(type);
    await client.query(`CREATE TABLE t (a ${type}); CREATE INDEX ON t USING ${method} (a ${operatorClass})`).then(
      () => verdicts.theirs.push(type),
      () => {},
    );
    await client.query('ROLLBACK TO clean');
  }
  await client.query('ROLLBACK');
  expect(verdicts.ours).toEqual(verdicts.theirs);
});

test('a column cannot be generated from a generated one', async () => {
  const generated = (name, from) => `${name} int GENERATED ALWAYS AS (${from} * 2) STORED`;
  expect(
    (await attempt(`CREATE TABLE t (a int, ${generated('b', 'a')}, ${generated('c', 'b')})`)).refusal,
  ).toBeDefined();
  expect(compile('t { a int, b int generated [a * 2], c int generated [b * 2] }').errors).toHaveLength(1);
});
