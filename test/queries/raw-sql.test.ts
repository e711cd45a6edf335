import { expect, test } from 'vitest';
import { locate } from '../../src/syntax/source';
import { createDatabase } from '../support/database';
import { checkProject } from '../support/queries';
import { compile } from '../support/templates';
import { workspace } from '../support/workspace';
import { countingEngine } from './blog';

const queries = '-- name: One :one\nSELECT 1;';

/** One table for each line of members, so that a diagnostic's line tells its case. */
const tablesOf = (cases) =>
  cases.map((members, at) => `t${at} { n int, name string, at DateTimeOffset, ${members} }`).join('\n');

async function verdicts(cases, { head = '', ...project } = {}) {
  const { diagnostics } = await checkProject({ templates: `${tablesOf(cases)}\n${head}`, queries, ...project });
  const found = cases.map((_, at) => diagnostics.filter(({ span }) => locate(span).line === at + 1));
  return Object.fromEntries(cases.map((members, at) => [members, found[at].map(({ severity }) => severity).join()]));
}

const all = (cases, verdict) => Object.fromEntries(cases.map((members) => [members, verdict]));

const right = [
  "ck [n > 0 AND name <> '']",
  'total int generated [n * 2]',
  "code string df sql [md5(random()::text) || 'x']",
  'id Guid df sql [gen_random_uuid()]',
  'ix ([lower(name)]) where [n > 0]',
  'size int min [1] df [3]',
];

const wrong = [
  'ck [n > > 0]',
  'ck [n > name]',
  'ck [n + 1]',
  'ck [lower(n) = name]',
  'ck [EXISTS (SELECT 1)]',
  "ck [n > 'many']",
  'size int df sql [now()]',
  'size int df sql [n + 1]',
  'day string generated [at::text]',
  'size int generated [name]',
  'ix ([at::date])',
  'ix(n) where [at > now()]',
];

const unknown = [
  'ck [is_valid(name)]',
  'ck [util.is_valid(name)]',
  "ck [name::shade = 'a']",
  "ck [name % 'a']",
  "ck [name &@~ 'a']",
  "number long df sql [nextval('tickets')]",
  "words string type [tsvector] generated [to_tsvector('klingon', name)]",
];

test('a fault is an error exactly where PostgreSQL refuses the table', async () => {
  expect(await verdicts([...right, ...wrong])).toEqual({ ...all(right, ''), ...all(wrong, 'error') });
  const database = await createDatabase();
  await database.run(compile(tablesOf(right)).sql);
  for (const members of wrong) {
    const { sql } = compile(tablesOf([members]).replace('t0', 'refused'));
    await expect(database.run(sql), members).rejects.toHaveProperty('code');
  }
  await database.close();
});

test('an error stands at the SQL in the template', async () => {
  const { report } = await checkProject({
    templates: 'item {\n  n int\n  name string ck [n > 0 AND n > name]\n  day string generated [now()::text]\n}',
    queries,
  });
  expect(report).toContain(
    'schema.elephant:3:19: error: PostgreSQL refuses this check: operator does not exist: integer > text.',
  );
  expect(report).toContain(
    'schema.elephant:4:25: error: PostgreSQL refuses this generated column: generation expression is not immutable.',
  );
});

test('what the engine does not know is a warning, unless an extension that it lacks may bring it', async () => {
  expect(await verdicts(unknown)).toEqual(all(unknown, 'warning'));
  expect(await verdicts([...unknown, 'ck [n > name]'], { head: 'extension [postgis]' })).toEqual({
    ...all(unknown, ''),
    'ck [n > name]': 'error',
  });
});

test('a stand-in for a type or function is no ground for an error, but for one of syntax', async () => {
  const cases = [
    "mail string type [public.email] ck [mail ~ '@']",
    "mail string type [public.email] df sql ['a@b']",
    'slug string generated [slugify(name)]',
    'ck [lower(n) = name]',
  ];
  const stubs = `CREATE FUNCTION slugify(text) RETURNS text LANGUAGE plpgsql AS 'BEGIN END';
    CREATE FUNCTION lower(bool) RETURNS text LANGUAGE sql RETURN '';`;
  const broken = 'mail string type [public.email] ck [mail ~ ~]';
  expect(await verdicts([...cases, broken], { stubs })).toEqual({ ...all(cases, ''), [broken]: 'error' });
});

test('the verdict is the same from the cache, and only a changed table is asked about again', async () => {
  const engine = countingEngine();
  const check = async (templates, own = queries) => (await checkProject({ templates, queries: own, engine })).report;
  const templates = tablesOf(['ck [n > name]', 'ck [is_valid(name)]', 'ix ([lower(name)]) unique']);
  const first = await check(templates);
  expect(first.match(/(error|warning):/g)).toEqual(['error:', 'warning:']);
  expect(await check(`${templates}\nplain { id int, size int min [1] }`)).toBe(first);
  expect(engine.starts).toBe(1);
  engine.answers.clear();
  const upsert = `${queries}\n-- name: Add :exec\nINSERT INTO t2 VALUES (1, '', now()) ON CONFLICT (lower(name)) DO NOTHING;`;
  expect(await check(templates, upsert)).toBe(first);
  expect(await check(templates, '')).toBe('');
  expect(engine.starts).toBe(2);
});

test('a name that a hand-written migration mentions is taken to be made there', async () => {
  const folder = workspace({
    'lazy-elephant.json': { queries: 'queries', migrations: 'migrations' },
    'queries/one.sql': queries,
    'schema.elephant': 'item { name string ck [is_valid(name)] }',
  });
  const before = await folder.cli(['generate']);
  expect(before.code).toBe(0);
  expect(before.stderr).toContain('schema.elephant:1:24: warning: This check was not checked: function is_valid(text)');
  folder.write({ 'migrations/0_first.sql': 'CREATE FUNCTION is_valid(text) RETURNS bool LANGUAGE sql RETURN true;' });
  expect(await folder.cli(['check'])).toMatchObject({ code: 0, stderr: '' });
});
