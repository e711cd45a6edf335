import { beforeAll, describe, expect, test } from 'vitest';
import { compile } from '../support/templates';
import { blog, check, countingEngine, faultsIn, noEngine, signature } from './blog';

/** The rest of a file after `-- name: X`, the text that its one error marks, and a part of its message or hint. */
const cases = [
  [':one\nSELECT titel FROM post', 'titel', 'Perhaps you meant to reference the column "post.title"'],
  [":one\nSELECT '😀é', sqlc.arg(long_name)::int, p.nope FROM post p", 'p.nope', 'Column p.nope does not exist.'],
  [':one\nSELECT 1 FROM posts', 'posts', 'Did you mean `post`?'],
  [':one\nSELECT 1 FROM "order"', '"order"', 'Write `shop.order`.'],
  [':one\nSELECT 1 FROM auth.users', 'auth.users', '`stubs`'],
  [':one\nSELECT st_x(1)', 'st_x', '`-- @unchecked`'],
  [':one\nSELECT id FROM post WHERE', 'WHERE', 'Syntax error at end of input.'],
  [':one\nSELECT 1; SELECT 2', 'SELECT', 'second statement'],
  [':exec\nDROP TABLE post', 'DROP', /template|migration/],
  [':exec\n-- @unchecked\nDROP TABLE post', 'DROP', 'belongs in a template'],
  [":exec\nINSERT INTO author (name, role) VALUES ('a', 0)", /.+/, 'email'],
  [':exec\nINSERT INTO shop.order (id, total) VALUES (1, 2)', /.+/, 'identity'],
  [':exec\nTRUNCATE author', /.+/, /foreign key/],
  [':exec\nUPDATE shop.order SET doubled = 1', /.+/, 'generated'],
  [":exec\nINSERT INTO post (title) VALUES ('a') ON CONFLICT (title) DO NOTHING", /.+/, 'ON CONFLICT'],
  [':many\nSELECT id FROM post ORDER BY @column', '@column', /ORDER BY|order/],
  [':one\nSELECT count(*), count(title) FROM post', /^Q/, 'Two result columns are called `count`'],
  [':one\nSELECT 1 AS a_b, 2 AS "aB"', /^Q/, '`a_b` and `aB` would both be the property AB'],
  [":one\nSELECT coalesce(email, 'none') AS shown FROM author", /^Q/, '`shown` mixes values that `Masked` converts'],
  [':many\nSELECT email FROM author UNION SELECT title FROM post', /^Q/, '`-- @type email string`'],
  [':one\nSELECT id FROM author WHERE email = @login OR name = @login', '@login', 'Use a parameter for each'],
  [':one\nSELECT avg(age(now())) AS mean', /^Q/, '`mean` is an interval with months'],
  [":one\nSELECT coalesce(array_agg(tags), '{}') AS tags FROM post", /^Q/, 'an array of arrays'],
  [':one\nSELECT ARRAY(SELECT p FROM (SELECT * FROM post LIMIT 3) p)', /^Q/, 'the alias of the table itself'],
  [':one\nSELECT 1 FROM post WHERE (id, title) IN (sqlc.slice(pairs))', /pairs/, 'an array for each field'],
  [':one\nSELECT id FROM\u00a0post', /.+/, 'no-break'],
  [':one\nSELECT p FROM post p', /^Q/, 'select `sqlc.embed(..)`'],
  [":one\nSELECT 1 FROM post WHERE state = 'Live'", "'Live'", "Its labels are 'draft', 'live'."],
  [":one\nSELECT 1 FROM post WHERE rank = 'High'", "'High'", 'Rank.High is stored as the number 1.'],
  [':one\nSELECT e.BornAt FROM "Event" e', 'e.BornAt', 'Write `"BornAt"`, with its quotes.'],
  [':one\nSELECT roles FROM "Event"', 'roles', 'rows of `public."Event_roles"`'],
  [':one\nSELECT 1 FROM post WHERE id = :id', ':', 'is written `@name`'],
  [':one\nSELECT 1 FROM post WHERE id IN @ids', '@ids', 'near "@ids". For a list, write `IN (sqlc.slice(ids))`.'],
  [':one\nSELECT now() - interval @age', '@age', '`@value::interval`'],
  [':one\nSELECT 1 FROM post ORDER BY id @direction', '@direction', '`-- @sort`'],
  [':one\nSELECT unnest(@ids)', 'unnest', '`@ids::bigint[]`'],
  [':exec\nUPDATE post SET title = NULL', 'NULL', 'The column public.post.title cannot be NULL.'],
  [':one\nDELETE FROM post', ':one', 'Add RETURNING'],
  [':copyfrom\nINSERT INTO post (title) VALUES (lower(@title))', ':copyfrom', '`:batchexec`'],
  [':batchexec\nDELETE FROM post', ':batchexec', 'nothing to vary'],
  [':mnay\nSELECT 1', ':mnay', 'Did you mean `:many`?'],
  [':execlastid\nSELECT 1', ':execlastid', 'RETURNING id'],
  ['\nSELECT 1', /^name: Q/, 'a name and a command'],
  [':one\n', /^name: Q/, 'No statement follows'],
  [":one\nSELECT 'open;\n-- name: Next :one\nSELECT 1", "'", 'never closed'],
  [':one\nSELECT $1::int + $3', '$3', 'numbered 1 to 2'],
  [':one\nSELECT $0', '$0', 'numbered 1 to 1'],
  [':one\nSELECT sqlc.args(a)', 'args', 'Did you mean'],
  [':one\nSELECT sqlc.arg(a.b)', 'sqlc.arg(a.b)', 'takes one name'],
  [':one\nSELECT id FROM post WHERE id IN (1, sqlc.slice(ids))', 'sqlc.slice(ids)', 'all that its'],
  [':one\nSELECT id FROM post WHERE id = sqlc.slice(ids)', 'sqlc.slice(ids)', 'where one value belongs'],
  [':one\nSELECT sqlc.embed(x) FROM post', /^sqlc/, 'Missing FROM-clause entry'],
  [':one\nSELECT sqlc.embed(x) FROM (SELECT id FROM post) x', 'sqlc.embed(x)', 'does not give the rows of a model'],
  [':many\n-- @sort A: id\n-- @sort B: id, nope DESC\nSELECT id FROM post ORDER BY @sort', 'nope', 'does not exist'],
  [':many\n-- @sort A: id); DROP TABLE post\nSELECT id FROM post ORDER BY @sort', /^id\)/, 'not a list to order by'],
  [':many\n-- @sort A: id = @other\nSELECT id FROM post ORDER BY @sort', '@other', 'that its statement uses too'],
  [':many\n-- @sort A: id\nSELECT id FROM post', 'A', '`ORDER BY @sort`'],
  [':many\n-- @sort A: id\n-- @sort B: title\nSELECT nope FROM post ORDER BY @sort', 'nope', 'does not exist'],
  [':many\nSELECT sqlc.embed(a), 0 + 1 FROM author a ORDER BY name, 2 DESC', '2', 'each column of the embedded `a`'],
  [':many\nSELECT sqlc.embed(a), upper(name) FROM author a GROUP BY id, ROLLUP (2)', '2', 'each column'],
  [':many\nSELECT DISTINCT ON (2) sqlc.embed(a), upper(name) FROM author a', '2', 'each column'],
  [':many\n-- @sort A: 2\n-- @sort B: id\nSELECT sqlc.embed(a), upper(name) FROM author a ORDER BY @sort', '2', 'each'],
  [':one\n-- @type @n long\nSELECT @n + 1', 'long', '`::INT8`'],
  [':one\nSELECT id FROM post WHERE id<@most', /most/, 'write `< @most`'],
  [":one\nSELECT DISTINCT '{}'::json", /.+/, 'Cast it to `jsonb`'],
  [':exec\n-- @unchecked\n-- @type @x string?\nDELETE FROM t WHERE @x IS NULL OR a = @x', '@x', '`@x::text`'],
  [':exec\n-- @unchecked\n-- @type @x string\nUPDATE t SET a = concat(a, @x)', '@x', '`@x::text`'],
  [':one\n-- @type titel string\nSELECT title FROM post', 'titel', 'Did you mean `title`?'],
  [':one\n-- @null title\nSELECT id FROM post WHERE title = @title', 'title', 'write `@title`'],
  [':one\n-- @null @nope\nSELECT id FROM post', '@nope', 'has no parameter'],
  [':one\n-- @type id Guid\nSELECT id FROM post', 'Guid', 'Cast it in the query'],
  [':one\n-- @type id Stat\nSELECT id FROM post', 'Stat', 'Did you mean `State`?'],
  [':one\n-- @type id long } x { y int\nSELECT id FROM post', /^long/, 'This is not a type.'],
  [':one\n-- @notnul id\nSELECT id FROM post', '@notnul', 'Did you mean `@notnull`?'],
  [':one\n-- @unchecked\n-- @type a int\nSELECT f(@x)', '@x', '`-- @type @x string`'],
  [':one\n-- @unchecked\n-- @type a int\nSELECT * FROM elsewhere', '*', 'Name them one by one.'],
  [':one\n-- @unchecked\nSELECT f()', '@unchecked', 'must declare its result columns'],
  [':one\n-- @unchecked\n-- @type a int\nSELECT f( FROM', 'FROM', 'Syntax error'],
];

describe('one run reports every error at its place', () => {
  let checked = { diagnostics: [], files: new Map() };
  beforeAll(async () => {
    checked = await check({
      ...Object.fromEntries(cases.map(([text], index) => [`${index}.sql`, `-- name: Q${index} ${text}`])),
      'twice.sql': 'SELECT 0;\n-- name: same :one\nSELECT 1;\n-- name: Same :one\nSELECT 2',
    });
  });

  test.each(cases.map((each, index) => [...each, index]))('%j', (_text, at, said, index) => {
    const faults = faultsIn(checked, `${index}.sql`);
    expect(faults).toHaveLength(1);
    expect(faults[0].at).toEqual(typeof at === 'string' ? at : expect.stringMatching(at));
    expect(faults[0].text).toMatch(said);
  });

  test('a name is used once, SQL without one is a warning, and nothing is generated', () => {
    expect(faultsIn(checked, 'twice.sql')).toMatchObject([
      { severity: 'warning', line: 1 },
      { severity: 'error', line: 4, text: expect.stringContaining('already taken at twice.sql:2:10') },
    ]);
    expect(checked.files.size).toBe(0);
  });
});

test('a broken query names the change to the templates that broke it', async () => {
  const templates = blog
    .replace('title string [80]', 'headline string [80] was [title]')
    .replace('  address string? type [inet],\n', '')
    .replace('Draft, Live', 'Draft, Public')
    .replace('name string,', 'name int,\n  born DateOnly,\n  rank int?,')
    .replace('email string uq', 'email string')
    .replace('shop.order {', 'shop.sale was [shop.order] {');
  const broken = [
    ['SELECT p.title FROM post p', 'renames public.post.title to headline', 'headline'],
    ['SELECT address FROM post', 'removes public.post.address', 'post {'],
    ["SELECT id FROM post WHERE state = 'live'", 'takes `live` from public.state', 'enum State'],
    [
      'SELECT lower(name) FROM author',
      'turns public.author.name from `TEXT NOT NULL` into `INT4 NOT NULL`',
      'name int',
    ],
    ["INSERT INTO author (name, email, role) VALUES (1, '', 0)", 'adds public.author.born', 'born'],
    ['SELECT rank FROM post, author', 'adds public.author.rank', 'rank int?'],
    [
      'INSERT INTO author SELECT * FROM author ON CONFLICT (email) DO NOTHING',
      'takes `UNIQUE (email)` from',
      'author {',
    ],
    ['SELECT total FROM shop.order', 'renames shop.order to shop.sale', 'shop.sale'],
    ['SELECT body FROM post', 'The migration 2_text.sql, which renames public.post.body to text, breaks', 'post {'],
  ];
  const post = { schema: 'public', name: 'post' };
  const past = {
    schemaSql: compile(blog).sql,
    migrations: [{ name: '2_text.sql', changes: [{ do: 'rename column', table: post, column: 'body', to: 'text' }] }],
  };
  const statements = [...broken.map(([sql]) => sql), 'SELECT never_there FROM post'];
  const queries = statements.map((sql, index) => `-- name: Q${index} :exec\n${sql};\n`).join('');
  const { diagnostics } = await check(queries, { templates, past });
  expect(diagnostics).toHaveLength(statements.length);
  for (const [index, [, change, declaration]] of broken.entries()) {
    const { message, cause } = diagnostics[index];
    expect(message).toContain(change);
    expect(templates.slice(cause.start, cause.start + declaration.length)).toBe(declaration);
  }
  expect(diagnostics.at(-1).message).toBe('Column "never_there" does not exist.');
});

test.for([
  ['uq deferred', 'ON CONFLICT (place)', 'gives public.slot `UNIQUE (place) DEFERRABLE`'],
  ['uq name [k]', 'ON CONFLICT ON CONSTRAINT slot_place_key', 'and gives it `CONSTRAINT k UNIQUE (place)`'],
])('a key that becomes %s is named as the cause', async ([key, clause, said]) => {
  const past = { schemaSql: compile('slot { place int uq }').sql, migrations: [] };
  const query = `-- name: Put :exec\nINSERT INTO slot VALUES (1) ${clause} DO NOTHING`;
  const { diagnostics } = await check(query, { templates: `slot { place int ${key} }`, past });
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining(said) }]);
});

describe('stubs', () => {
  const templates = `extension [postgis]
    place { id int pk, spot string type [public.geometry(Point,4326)], mail string type [crm.email], made DateTime df sql [my_clock()] }`;

  test('describe what is made elsewhere, in any order and as a migration has it', async () => {
    const stubs = `BEGIN;
      CREATE VIEW app.nearby AS SELECT p.id, st_x(p.spot) AS x, u.name FROM place p JOIN auth.users u ON true;
      GRANT SELECT ON app.nearby TO nobody;
      CREATE EXTENSION postgis;
      CREATE SCHEMA auth; CREATE SCHEMA app; CREATE SCHEMA crm;
      CREATE TABLE auth.users (name text NOT NULL, place int REFERENCES place);
      ALTER TABLE auth.users OWNER TO nobody;
      CREATE DOMAIN crm.email AS text CHECK (is_mail(VALUE));
      CREATE FUNCTION is_mail(text) RETURNS bool LANGUAGE sql RETURN true;
      CREATE FUNCTION st_x(geometry) RETURNS float8 LANGUAGE sql RETURN 0;
      CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
      CREATE TRIGGER fill BEFORE INSERT ON place FOR EACH ROW EXECUTE FUNCTION fill();
      CREATE TRIGGER audit AFTER INSERT ON place FOR EACH ROW EXECUTE FUNCTION made_elsewhere();
      SET search_path = app, public;
      COMMIT;`;
    const queries = `-- name: Near :many\nSELECT * FROM nearby;
      -- name: Find :one\nSELECT spot, lower(mail) FROM place WHERE spot = @spot;
      -- name: Add :exec\nINSERT INTO place (spot, mail) VALUES (@spot, @mail)`;
    const checked = await check(queries, { templates, stubs });
    expect(checked.report).toBe('');
    expect(Object.values(checked.queries).map(signature)).toEqual([
      '() { int Id, double? X, string Name }',
      '(string spot) { string Spot, string Lower }',
      '(string spot, string mail)',
    ]);
    expect(checked.queries.Find.parameters[0].type.storage.npgsqlDbType).toBeUndefined();
  });

  test('have their errors at their own lines, beside those of the queries that do not need them', async () => {
    const stubs = `CREATE VIEW fine AS SELECT id FROM place;
      CREATE VIEW v AS SELECT nope FROM place;
      CRATE TABLE t ();`;
    const queries = `-- name: A :one\nSELECT * FROM v;
      -- name: B :one\nSELECT other FROM place;
      -- name: C :copyfrom\nINSERT INTO fine (id) VALUES (@id);`;
    const past = { schemaSql: compile(templates.replace('pk,', 'pk, nope int,')).sql, migrations: [] };
    const engine = countingEngine();
    const checked = await check(queries, { templates, stubs, past, engine });
    expect(faultsIn(checked, 'stubs.sql')).toMatchObject([
      { line: 2, at: 'nope', text: expect.stringContaining('that removes public.place.nope breaks this stub.') },
      { line: 3, at: 'CRATE' },
    ]);
    expect(faultsIn(checked, 'queries.sql')).toMatchObject([{ at: 'other' }, { at: ':copyfrom' }]);
    expect(engine.answers.size).toBe(0);
  });
});

test('an answer is asked for again only when something that its query can see has changed', async () => {
  const engine = countingEngine();
  const queries = '-- name: Title :one\nSELECT title FROM post;\n-- name: Name :one\nSELECT name FROM author;';
  await check(queries, { engine });
  const known = { ...noEngine, answers: engine.answers };
  const unseen = await check(queries, { engine: known, templates: blog.replace('bornAt DateTime', 'bornAt DateOnly') });
  expect(signature(unseen.queries.Title)).toBe('() string');
  const converted = await check(queries, { engine: known, templates: blog.replace('[80]', '[80] convert [Trim]') });
  expect(signature(converted.queries.Title)).toBe('() string via Trim');
  const seen = await check(queries, { engine, templates: blog.replace('title string', 'title string?') });
  expect(signature(seen.queries.Title)).toBe('() string?');
  // One answer is about the generated column.
  expect([engine.starts, engine.answers.size]).toEqual([2, 3]);
});
