import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createDatabase } from '../../support/database';
import { blogTables, useBlog } from './blog';
import { accepted, faults, nullability, parameterOrigins, resultOrigins, rewrites } from './cases';

const blog = useBlog();
const named = (origins) => origins.map(({ table, column }) => `${table.name}.${column}`).join(',');

describe('results', () => {
  test.each(nullability)('nullability of %s', async (sql, expected) => {
    const mark = (nullable) => (nullable ? '?' : '!');
    const { columns } = await blog.facts(sql);
    const marks = columns.map((c) => mark(c.nullable) + (c.type.array ? `[${mark(c.nullableElements)}]` : ''));
    expect(marks.join(' ')).toBe(expected);
  });

  test.each(resultOrigins)('origins of %s', async (sql, expected) => {
    const { columns } = await blog.facts(sql);
    const origins = columns.map((c) => (c.origins.length ? named(c.origins) + (c.hasConstants ? '+' : '') : '-'));
    expect(origins.join(' ')).toBe(expected);
  });

  test('what the caller says of a parameter outweighs its use', async () => {
    const { columns } = await blog.facts('SELECT $1::int + 1, coalesce($2::int, NULL), coalesce($1, 0)', [true, false]);
    expect(columns.map(({ nullable }) => nullable)).toEqual([true, false, false]);
  });

  test('types are told without OIDs, and a domain as its base', async () => {
    const { columns } = await blog.facts(
      `SELECT price, mood, code, ARRAY[title], ARRAY(SELECT a FROM author a), ROW(1), 1::numeric(2,-3), at::timestamp(3)
       FROM post, account`,
    );
    expect(
      columns.map(({ type }) => [`${type.schema}.${type.name}`, type.kind, type.array, ...type.modifiers]),
    ).toEqual([
      ['pg_catalog.numeric', 'base', false, 12, 4],
      ['public.mood', 'enum', false],
      ['pg_catalog.varchar', 'base', false, 3],
      ['pg_catalog.varchar', 'base', true, 40],
      ['public.author', 'table', true],
      ['pg_catalog.record', 'other', false],
      ['pg_catalog.numeric', 'base', false, 2, -3],
      ['pg_catalog.timestamp', 'base', false, 3],
    ]);
  });

  test('a column that is selected as it is names its star and its use of the table', async () => {
    const sql = "SELECT 'é', a.*, b.id, b.id + 1 FROM author a LEFT JOIN author b ON b.id > a.id GROUP BY a.id, b.id";
    const { columns } = await blog.facts(sql);
    const star = sql.indexOf('a.*');
    expect(columns.map((column) => column.star)).toEqual([undefined, star, star, star, star, undefined, undefined]);
    const [constant, id, name, , , other, sum] = columns.map(({ selectedFrom }) => selectedFrom);
    expect([constant, sum]).toEqual([undefined, undefined]);
    expect(name).toEqual({
      table: { schema: 'public', name: 'author' },
      column: 'name',
      instance: id.instance,
      isOptional: false,
    });
    expect(other).toMatchObject({ column: 'id', isOptional: true });
    expect(other.instance).not.toBe(id.instance);
  });

  test('a column of any FROM item tells its alias, and whether it is selected twice', async () => {
    const references = async (sql) => {
      const all = (await blog.facts(sql)).columns.map(({ reference }) => reference);
      return all.map((each) => each && `${each.alias} ${all.findIndex((other) => other?.key === each.key)}`);
    };
    const counts = 'WITH w AS (SELECT count(*) FROM post) SELECT a.count, b.count, a.count, -a.count FROM w a, w b';
    expect(await references(counts)).toEqual(['a 0', 'b 1', 'a 0', undefined]);
    expect(await references('SELECT id, id FROM post p GROUP BY id')).toEqual(['p 0', 'p 0']);
    expect(await references('SELECT id, id FROM post p UNION SELECT 1, 2')).toEqual(['p 0', 'p 1']);
    expect(await references('UPDATE post SET state = 1 RETURNING old.id, id')).toEqual(['old 0', 'post 1']);
  });

  test('deep nesting ends, and stays sound', async () => {
    const joins = Array.from({ length: 30 }, (_, index) => `FULL JOIN (SELECT 1 id) s${index} USING (id)`);
    expect((await blog.facts(`SELECT id FROM author ${joins.join(' ')}`)).columns).toMatchObject([{ nullable: false }]);
    let sql = 'SELECT NULL::int n';
    for (let depth = 0; depth < 30; depth++) sql = `WITH RECURSIVE r(n) AS ((${sql}) UNION SELECT n FROM r) TABLE r`;
    expect((await blog.facts(sql)).columns).toMatchObject([{ nullable: true }]);
  });

  test('names survive the line breaks of the printed tree', async () => {
    const names = ['('.repeat(63), 'a b '.repeat(15), '<>', ':x', '"', 'false', `${'é{'.repeat(20)}`];
    const list = names.map((name) => `"${name.replaceAll('"', '""')}"`);
    await blog.engine.run(`CREATE TABLE later (${list.map((name) => `${name} int NOT NULL`).join(', ')})`);
    const { columns, sql } = await blog.facts('SELECT * FROM later');
    expect(columns.map(({ name, nullable }) => [name, nullable])).toEqual(names.map((name) => [name, false]));
    expect(sql).toBe(`SELECT ${list.join(', ')} FROM later`);
  });
});

describe('parameters', () => {
  test.each(parameterOrigins)('%s', async (sql, expected) => {
    const { parameters } = await blog.facts(sql);
    const told = parameters.map((p) => (named(p.origins) || `(${p.suggestedName})`) + (p.takesNull ? '?' : ''));
    expect(told.join(' ')).toBe(expected);
  });

  test('a parameter beside a literal is compared with a citext in any case', async () => {
    const { sql } = await blog.facts("SELECT FROM account WHERE email = coalesce($1, '')");
    expect(sql).toContain('$1::citext');
  });

  test('only an INSERT of one row of bare parameters is plain', async () => {
    const plain = async (rest) => (await blog.facts(`INSERT INTO author (name, bio) ${rest}`)).plainInsert;
    expect(await plain('VALUES ($2, $1)')).toEqual({
      table: { schema: 'public', name: 'author' },
      columns: ['bio', 'name'],
    });
    const others = ["VALUES ($1, '')", 'VALUES ($1::text, $1::text)', 'VALUES ($1, $2) RETURNING id', 'SELECT $1, $2'];
    for (const rest of [...others, 'VALUES ($1, $2) ON CONFLICT DO NOTHING', 'VALUES ($1, $2::int)'])
      expect(await plain(rest), rest).toBeUndefined();
  });
});

describe('the statement that is sent', () => {
  let database: Awaited<ReturnType<typeof createDatabase>>;
  beforeAll(async () => {
    database = await createDatabase();
    // As after migrations: `name` has moved to the end, and there is a column that the queries do not know yet.
    await database.run(`${blogTables} ALTER TABLE author DROP name, ADD newer int, ADD name text NOT NULL`);
  });
  afterAll(() => database.close());

  test.each(rewrites)('%s', async (sql, expected) => {
    const facts = await blog.facts(sql);
    expect(facts.sql).toBe(expected === 'same' ? sql : expected);
    const values = facts.parameters.map(({ type }) =>
      type.array || type.name === 'mood' || type.name === 'timestamptz' ? null : '1',
    );
    await database.run('BEGIN');
    const { fields } = await database.client.query(facts.sql, values).finally(() => database.run('ROLLBACK'));
    expect(fields.map(({ name }) => name)).toEqual(facts.columns.map(({ name }) => name));
  });
});

describe('faults', () => {
  test.each(faults)('%s', async (sql, expected) => {
    const [place, message] = expected.split(' | ');
    const answer = await blog.analyse(sql);
    expect(answer.faults).toHaveLength(1);
    const [fault] = answer.faults;
    expect(fault.message).toContain(message);
    expect(sql.slice(fault.offset, fault.offset + place.length)).toBe(place);
    if (!fault.code) expect(fault.hint).toBeTruthy();
  });

  test.each(accepted)('%s is accepted', async (sql) => {
    expect((await blog.facts(sql)).sql).toBe(sql);
  });

  test("PostgreSQL's hint and code come along", async () => {
    expect((await blog.analyse('SELECT nme FROM author')).faults).toMatchObject([
      { code: '42703', hint: 'Perhaps you meant to reference the column "author.name".' },
    ]);
  });

  test('nothing but a comment, and two statements, are refused', async () => {
    expect((await blog.analyse('-- nothing')).faults).toMatchObject([{ message: 'There is no statement here.' }]);
    expect((await blog.analyse('SELECT 1; DROP TABLE post')).faults).toMatchObject([{ code: '42601' }]);
  });

  test('a constant that cannot be worked out is refused', async () => {
    expect((await blog.analyse('SELECT id + 1 / 0 FROM post')).faults).toMatchObject([{ code: '22012' }]);
    const tooLong = await blog.analyse(`UPDATE post SET title = '${'x'.repeat(41)}'`);
    expect(tooLong.faults).toMatchObject([{ code: '22001' }]);
  });

  test.each(['DELETE FROM snapshot', 'UPDATE author_id_seq SET last_value = 1'])('%s cannot write', async (sql) => {
    expect((await blog.analyse(sql)).faults).toMatchObject([{ code: '42809' }]);
  });

  test('no statement is run', async () => {
    await blog.engine.run("INSERT INTO author (name) VALUES ('kept')");
    for (const sql of [
      'TRUNCATE author CASCADE',
      'DELETE FROM author',
      "SELECT nextval('author_id_seq')",
      'DROP TABLE author CASCADE',
    ])
      await blog.analyse(sql);
    expect((await blog.engine.run('SELECT name, last_value FROM author, author_id_seq')).rows).toEqual([['kept', '1']]);
  });
});
