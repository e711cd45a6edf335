import { describe, expect, test } from 'vitest';
import { EngineStopped, SqlError } from '../../src/engine/engine';
import { ownEngine, sharedEngine } from '../support/engine';

const engine = sharedEngine();
const value = async (sql) => (await engine.run(sql)).rows[0][0];

describe('statements', () => {
  test('`run` gives the rows of the last statement as text', async () => {
    expect((await engine.run("SELECT 0; SELECT 1, NULL, '', '🐘'")).rows).toEqual([['1', null, '', '🐘']]);
    expect((await engine.run('SELECT 1; CREATE TABLE last (a int)')).rows).toEqual([]);
    expect(await engine.run('-- nothing')).toEqual({ rows: [], notices: [] });
  });

  test('`describe` gives types and runs nothing', async () => {
    await engine.run('CREATE TABLE described (a varchar(5))');
    expect(await engine.describe('INSERT INTO described VALUES ($1) RETURNING a AS "é", $2 AS b', [0, 20])).toEqual({
      parameterTypes: [1043, 20],
      columns: [
        { name: 'é', type: 1043, modifier: 9 },
        { name: 'b', type: 20, modifier: -1 },
      ],
      notices: [],
    });
    expect(await value('SELECT count(*) FROM described')).toBe('0');
  });

  test('an error has its code, its hint and its place in the JavaScript string', async () => {
    const sql = "SELECT '🐘', relnam FROM pg_class";
    for (const call of [engine.run, engine.describe]) {
      const error = await call(sql).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(SqlError);
      expect(error.fields).toEqual({ code: '42703', hint: expect.stringContaining('relname'), offset: 13 });
    }
  });

  test('calls need not wait for each other, and an error spoils no other', async () => {
    const numbers = Array.from({ length: 3000 }, (_, index) => index);
    const calls = numbers.map((n) =>
      n % 3 === 0 ? engine.run(`SELECT ${n}`) : n % 3 === 1 ? engine.run('SELECT 1/0') : engine.describe('('),
    );
    const results = (await Promise.allSettled(calls)).map(
      ({ value, reason }) => value?.rows[0][0] ?? reason.fields.code,
    );
    expect(results).toEqual(numbers.map((n) => [String(n), '22012', '42601'][n % 3]));
  });

  test('a transaction spans calls, and a savepoint undoes an error', async () => {
    await engine.run('BEGIN; CREATE TABLE kept (a int); SAVEPOINT s');
    await expect(engine.describe('SELECT b FROM kept')).rejects.toThrow('does not exist');
    await engine.run('ROLLBACK TO s');
    expect(await value('SELECT count(*) FROM kept')).toBe('0');
    await engine.run('ROLLBACK');
    expect(await value("SELECT to_regclass('kept')")).toBeNull();
  });

  test('a large analysed tree comes through whole', async () => {
    const columns = Array.from(
      { length: 1600 },
      (_, index) => `oid::int + ${index} + relpages + relnatts AS c${index}`,
    );
    await engine.run('BEGIN; SET LOCAL debug_print_rewritten = on; SET LOCAL client_min_messages = log');
    const { notices } = await engine.describe(`SELECT ${columns} FROM pg_class`);
    await engine.run('ROLLBACK');
    expect(notices[0].detail.length).toBeGreaterThan(2_000_000);
    expect(notices[0].detail.match(/:resname c\d+/g)).toHaveLength(1600);
  });

  test.each([
    ['SELECT 1\0; SELECT 2', '22021'],
    ['CREATE TABLE copied (a int); COPY copied FROM STDIN', '57014'],
    [`SELECT 1${' + 1'.repeat(100_000)}`, '54001'],
    [`SELECT ${'('.repeat(100_000)}1${')'.repeat(100_000)}`, '42601'],
    ["CREATE FUNCTION f() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN f(); END'; SELECT f()", '54001'],
    ["SELECT repeat('x', 1000000000)", '53200'],
    ["SELECT convert_to('é', 'LATIN1')", '58P01'],
  ])('what cannot be done is an error, after which the engine goes on: %#', async (sql, code) => {
    await expect(engine.run(sql)).rejects.toMatchObject({ fields: { code } });
    expect(await value('SELECT 1')).toBe('1');
  });
});

describe('what it has', () => {
  test.each([
    ['btree_gin', "(SELECT count(*) > 0 FROM pg_opclass WHERE opcmethod = 2742 AND opcname = 'int4_ops')", 't'],
    ['btree_gist', '1 <-> 3', '2'],
    ['citext', "'A'::citext = 'a'", 't'],
    ['earthdistance', 'round(earth())', '6378168'],
    ['fuzzystrmatch', "levenshtein('a', 'ab')", '1'],
    ['hstore', "'a=>1'::hstore -> 'a'", '1'],
    ['intarray', "sort('{2,1}')", '{1,2}'],
    ['isn', "'0-393-04002-X'::isbn", '0-393-04002-X'],
    ['ltree', "nlevel('a.b')", '2'],
    ['moddatetime', "'moddatetime'::regproc", 'moddatetime'],
    ['pg_stat_statements', "'pg_stat_statements'::regclass", 'pg_stat_statements'],
    ['pg_trgm', "similarity('word', 'word')", '1'],
    ['pgcrypto', "pg_typeof(digest('a', 'sha1'))", 'bytea'],
    ['unaccent', "unaccent('é')", 'e'],
    ['uuid-ossp', "uuid_generate_v5(uuid_ns_dns(), 'python.org')", '886313e1-3b8a-5372-9b90-0c9aee199e5d'],
    ['vector', "'[1,2]'::vector <-> '[2,2]'", '1'],
  ])('the extension %s', async (name, expression, expected) => {
    expect(await value(`CREATE EXTENSION "${name}" CASCADE; SELECT ${expression}`)).toBe(expected);
  });

  test('`hasExtension` knows what can be created', async () => {
    for (const [name] of (await engine.run('SELECT name FROM pg_available_extensions')).rows) {
      expect(engine.hasExtension(name), name).toBe(true);
      await engine.run(`CREATE EXTENSION IF NOT EXISTS "${name}" CASCADE`);
    }
    expect(engine.hasExtension('postgis')).toBe(false);
    await expect(engine.run('CREATE EXTENSION postgis')).rejects.toThrow('is not available');
  });

  test.each([
    ["SELECT timestamptz '2020-07-01 12:00 CEST' AT TIME ZONE 'Asia/Tokyo'", '2020-07-01 19:00:00'],
    ["SELECT to_tsvector('the running dogs')", "'dog':3 'run':2"],
    ["SELECT xpath('/a/text()', '<a>b</a>')", '{b}'],
    ["SELECT count(*) > 0 FROM information_schema.columns WHERE table_name = 'pg_class'", 't'],
    [`CREATE COLLATION "de-DE-x-icu" FROM "C"; SELECT 'a' COLLATE "de-DE-x-icu"`, 'a'],
    [
      `CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
       SELECT 'a' < 'B' COLLATE nocase`,
      't',
    ],
    ['CREATE ROLE app; CREATE SCHEMA s; GRANT USAGE ON SCHEMA s TO app; SELECT current_user', 'postgres'],
    ['SELECT count(*) FROM (SELECT g FROM generate_series(1, 300000) g ORDER BY -g) sorted_in_files', '300000'],
  ])('%s', async (sql, expected) => {
    expect(await value(sql)).toBe(expected);
  });
});

test('a closed engine refuses what was still asked of it, and all later calls', async () => {
  const closed = await ownEngine();
  const pending = closed.run('DO $$ BEGIN LOOP END LOOP; END $$').catch((thrown) => thrown);
  await closed.close();
  expect(await pending).toBeInstanceOf(EngineStopped);
  await expect(closed.describe('SELECT 1')).rejects.toThrow('was closed');
});
