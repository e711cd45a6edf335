import { expect, test } from 'vitest';
import { useOwnedProjects } from '../guards/owner';
import { compiled, History } from '../history';

const start = useOwnedProjects();

const objects = `SET ROLE $owner; CREATE DOMAIN year AS int CHECK (VALUE > 1900); CREATE DOMAIN recent AS year CHECK (VALUE > 2000);
  CREATE DOMAIN price AS numeric(5,2); CREATE DOMAIN code AS varchar(3); CREATE DOMAIN tags AS text[];
  CREATE TYPE place AS (x int, y int); CREATE SEQUENCE tickets START 50;
  CREATE FUNCTION this_year() RETURNS int LANGUAGE sql AS 'SELECT 2026'`;
const typeOf = 'SELECT pg_typeof(a)::text, a::text FROM t';

test('domains, composite types, functions and free sequences serve in columns, defaults and keys', async () => {
  const template = `season { y int type [public.year] pk df sql [this_year()], n long df sql [nextval('tickets')] uq }
    film { y int fk season(y) df [2026], made int type [public.recent] fk season(y) df [2026] min [2001], ck [made <= y],
      cost decimal type [public.price AS NUMERIC(5,2)] df [1.5], tags string[] type [public.tags] df [a] ix using [gin],
      years int[]? type [public.year[]], at string type [public.place] df sql [ROW(1, 2)] }`;
  const insert = 'INSERT INTO season DEFAULT VALUES; INSERT INTO film DEFAULT VALUES';
  const { rows, run, catalog } = await start(template, insert, objects);
  expect(await rows('SELECT film::text, n FROM film, season')).toEqual([['(2026,2026,1.50,{a},,"(1,2)")', '50']]);
  const migrated = await catalog();
  await run(`DROP TABLE film, season; ${compiled(template).sql}`);
  expect(await catalog()).toEqual(migrated);
});

test('a column moves between a base type and its domains with no loss to allow', async () => {
  const table = (type) => `t { a ${type} pk df [2010] ck [a < 3000] } u { a int fk t(a) }`;
  const { migrate, rows, refuse, run } = await start(table('int'), 'INSERT INTO t VALUES (2020), (1950)', objects);
  expect(await migrate(table('int type [public.year]'))).not.toContain('DESTRUCTIVE');
  await refuse(table('int type [public.recent]'), 'violates check constraint "recent_check"');
  await run('DELETE FROM t WHERE a = 1950');
  for (const [type, real] of [
    ['int type [public.recent]', 'recent'],
    ['int', 'integer'],
  ]) {
    expect(await migrate(table(type))).not.toContain('DESTRUCTIVE');
    expect(await rows(typeOf)).toEqual([[real, '2020']]);
  }
});

test("a domain's base type decides what is lost, and must be the real one", async () => {
  const { plan, refuse } = await start('t { a decimal, b string }', "INSERT INTO t VALUES (1.234, 'long')", objects);
  expect(plan('t { a decimal type [public.price AS NUMERIC(5,2)], b string }')).toContain('DESTRUCTIVE');
  await refuse(
    't { a decimal type [public.price], b string }',
    'public.price is based on numeric(5,2), not on numeric.',
  );
  await refuse('t { a decimal, b string type [public.code AS VARCHAR(3)] }', 'holds text too long');
});

test('a domain that an early import wrote as its base type can be named', async () => {
  const { migrate, rows } = await start(
    't { a int }',
    'ALTER TABLE t ALTER a TYPE year; INSERT INTO t VALUES (1999)',
    objects,
  );
  await migrate('t { a int type [public.year] }');
  expect(await rows(typeOf)).toEqual([['year', '1999']]);
});

test('another C# type for the same domain changes nothing in the database', () => {
  const history = new History();
  history.generate('t { a string type [public.year] }');
  expect(history.generate('t { a int type [public.year] }').sql).toMatch(/^-- Only names that C# knows/);
  expect(history.plan('t { a int type [public.year] }').changes).toEqual([]);
});
