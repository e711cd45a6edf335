import { beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../support/database';
import { compile } from '../support/templates';
import { blog, check, signature } from './blog';

/** A command, a statement with its comments, and its signature. */
const cases = [
  [':one', 'SELECT * FROM post WHERE id = $1', '(long id) Post'],
  [':many', 'SELECT name, mentor_id, id, role, email FROM author', '() Author'],
  [':many', 'SELECT p.* FROM author a LEFT JOIN post p ON p.author_id = a.id', '() Post?'],
  [':one', 'SELECT count(*) FROM post WHERE id > $2 AND id < $1', '(long id, long id2) long'],
  [
    ':one',
    'SELECT title FROM post WHERE id=@id AND rank<>@Rank LIMIT@row_count',
    '(long id, Rank rank, long rowCount) string',
  ],
  [
    ':one',
    'SELECT 1 FROM post WHERE author_id = @author_id OR id = @authorId OR title = $1',
    '(string title, long authorId) int',
  ],
  [':many', "SELECT id FROM post WHERE tags<@tags AND title <> '@no' /* @nor */ AND tags@>@all", '(string[] all) long'],
  [
    ':many',
    `SELECT id FROM post WHERE title = sqlc.arg('a b') OR title = sqlc.narg("Other")`,
    '(string aB, string? other) long',
  ],
  [
    ':many',
    'SELECT id FROM post WHERE state IN (sqlc.slice(states)) AND id NOT IN (sqlc.slice(ids))',
    '(State[] states, long[] ids) long',
  ],
  [':many', 'SELECT email FROM author WHERE email = ANY(@emails)', '(string[] via Masked emails) string via Masked'],
  [
    ':one',
    'SELECT a.role, p.rank, p.state, p.settings, p.address FROM post p JOIN author a ON a.id = p.author_id WHERE a.role = @role',
    '(Role role) { Role Role, Rank Rank, State State, json<Settings>? Settings, string? Address }',
  ],
  [':one', 'SELECT array_agg(rank) AS ranks, max(rank) + 1 AS next FROM post', '() { Rank[]? Ranks, int? Next }'],
  [':many', 'SELECT rank FROM post UNION SELECT role FROM author', '() int'],
  [
    ':one',
    "SELECT 1, 'a'::char(3), now(), point(1, 2)",
    '() { int Column1, string Bpchar, DateTimeOffset Now, string? Point }',
  ],
  [':many', 'SELECT p.id, a.id, p.id FROM post p JOIN author a ON true', '() { long PostId, long AuthorId }'],
  [
    ':many',
    'SELECT a.name, m.name FROM author a JOIN author m ON m.id = a.mentor_id',
    '() { string AName, string MName }',
  ],
  [
    ':many',
    'SELECT a.id, m.name, a.email, a.role, a.mentor_id FROM author a, author m',
    '() { long Id, string Name, string via Masked Email, Role Role, long? MentorId }',
  ],
  [
    ':many',
    'SELECT sqlc.embed(p), sqlc.embed(a) FROM post p LEFT JOIN author a ON true',
    '() { Post Post, Author? Author }',
  ],
  [':many', 'SELECT sqlc.embed(a), sqlc.embed(mentor) FROM author a, author mentor', '() { Author A, Author Mentor }'],
  [':many', 'SELECT sqlc.embed(a) AS writer, 1 AS "One more" FROM author a', '() { Author Writer, int OneMore }'],
  [':one', 'DELETE FROM shop.order RETURNING sqlc.embed(shop."order"), true AS gone', '() { Order Order, bool Gone }'],
  [
    ':many',
    'SELECT a.name, ARRAY(SELECT p FROM post p) AS posts FROM author a',
    '() { string Name, List<Post> Posts }',
  ],
  [
    ':many',
    'SELECT sqlc.embed(a), array_agg(sqlc.embed(p)) FROM author a LEFT JOIN post p ON true GROUP BY a.id',
    '() { Author Author, List<Post> PostList }',
  ],
  [
    ':exec',
    'UPDATE post SET settings = @settings, title = @title RETURNING id',
    '(json<Settings>? settings, string title)',
  ],
  [
    ':execresult',
    'INSERT INTO author (name, email, role) VALUES ($1, $2, 0) ON CONFLICT (email) DO NOTHING',
    '(string name, string via Masked email)',
  ],
  [':many', 'SELECT FROM post', '() {  }'],
  [':one', 'SELECT count(*) FROM (SELECT id FROM post UNION SELECT id FROM author)', '() long'],
  [
    ':one',
    'SELECT 1 AS subquery, (SELECT 2) AS two, * FROM (SELECT 3 AS a) CROSS JOIN (VALUES (4)), (SELECT 5 AS c)WHERE a IS DISTINCT FROM (SELECT 6)',
    '() { int Subquery, int Two, int A, int Column1, int C }',
  ],
  [':many', 'SELECT sqlc.embed(a) writer, 1 one FROM author a', '() { Author Writer, int One }'],
  [
    ':many',
    'SELECT id, total, doubled FROM shop.order GROUP BY ROLLUP (id, total, doubled)',
    '() { int? Id, decimal? Total, decimal? Doubled }',
  ],
  [':many', 'SELECT o.* FROM shop.order o, post p GROUP BY o.id, ROLLUP (p.state)', '() Order'],
  [
    ':many',
    'SELECT a.id, p.id, p.author_id FROM author a LEFT JOIN post p ON true',
    '() { long AId, long? PostId, long? AuthorId }',
  ],
  [':one', 'SELECT id, name FROM role WHERE id = @role', '(Role role) { Role Id, string Name }'],
  [
    ':many',
    'SELECT id FROM shop.order WHERE (@total = 0 OR total = @total) AND (sqlc.narg(id) IS NULL OR id = @id)',
    '(decimal total, int? id) int',
  ],
  [':many', 'SELECT id FROM post WHERE @id = -1 OR id = @id', '(long id) long'],
  [':many', 'SELECT id FROM post WHERE id > coalesce(sqlc.narg(after), 0)', '(long? after) long'],
  [':exec', "INSERT INTO post (author_id, title) VALUES (nullif(@author, 0), '')", '(long? author)'],
  [
    ':many',
    'SELECT p.rank, sqlc.embed(a), count(*) OVER (ORDER BY 2) AS n FROM author a, post p WHERE a.id IN (2, 3) ORDER BY 1, 2 * a.id, left(a.name, 2) LIMIT 2',
    '() { Rank Rank, Author Author, long N }',
  ],
  [':many', "SELECT id FROM post WHERE @id = '' OR id = @id::int", '(string id) long'],
  [':many', 'SELECT id FROM post LIMIT CASE WHEN @n = 0 THEN NULL ELSE @n END', '(int n) long'],
  [':many', "-- @type shown string\nSELECT coalesce(email, '') AS shown FROM author", '() string'],
  [':many', 'SELECT coalesce(email, @other) FROM author', '(string via Masked other) string via Masked'],
  [
    ':one',
    'SELECT age(now())::text, extract(year FROM age(now()))::int AS years, (SELECT unnest(array_agg(tags)) FROM post) AS tag',
    '() { string Age, int Years, string? Tag }',
  ],
  [':many', 'SELECT sqlc.embed(p), sqlc.embed(p) FROM post p', '() Post'],
  [':one', "SELECT nextval('post_id_seq')", '() long'],
  [':many', 'SELECT title FROM post ORDER BY title COLLATE "en-US-x-icu"', '() string'],
  [
    ':one',
    `-- @type total int
     -- @type doc json<Dictionary<string, int?>>?
     -- @type ids long?[]
     -- @type label State
     -- @notnull newest
     -- @null @title
     -- @type $1 Rank?
     SELECT count(*) AS total, '{}'::jsonb AS doc, array_agg(id) AS ids, min(state::text) AS label, max(id) AS newest
     FROM post WHERE title = @title AND rank + 0 > $1`,
    '(Rank? rank, string? title) { int Total, json<Dictionary<string, int?>>? Doc, long?[] Ids, State Label, long Newest }',
  ],
  [':one', '-- @null @n\nSELECT @n::int + 1', '(int? n) int?'],
  [
    ':one',
    '-- @unchecked\n-- @type @a string\n-- @type far double?\n-- @type name string\nSELECT f(@a), g FROM elsewhere WHERE @a IS NULL',
    '(string a) { double? Far, string Name }',
  ],
];

const sorted = `
-- Above the name.
-- name: sorted :many
-- @sort Newest: id DESC -- and no more
-- @sort best_match: title = @title DESC, id
-- @sqlc-vet-disable
/* Below
 * it. */
SELECT id FROM post WHERE title <> @title ORDER BY state, @sort LIMIT @limit; -- About nothing.
/* name: Load :copyfrom */
INSERT INTO post (title, author_id) VALUES (@title, @author)`;

let checked = { queries: {}, report: '' };

beforeAll(async () => {
  const numbered = cases.map(([command, sql], index) => `-- name: Case${index} ${command}\n${sql};\n`);
  checked = await check(numbered.join('\n') + sorted);
});

test('all are accepted', () => {
  expect(checked.report).toBe('');
});

test.each(cases.map((each, index) => [...each, index]))('%s %s', (_command, _sql, expected, index) => {
  expect(signature(checked.queries[`Case${index}`])).toBe(expected);
});

test('each sort order is a whole statement, and comments are the documentation', () => {
  const { Sorted, Load } = checked.queries;
  expect(Sorted.comment).toBe('Above the name.\nBelow\nit.');
  expect(Sorted.sort).toEqual({
    parameter: 'sort',
    orders: [
      { name: 'Newest', sql: 'SELECT id FROM post WHERE title <> $1 ORDER BY state, id DESC LIMIT $2' },
      { name: 'BestMatch', sql: 'SELECT id FROM post WHERE title <> $1 ORDER BY state, title = $1 DESC, id LIMIT $2' },
    ],
  });
  expect(Load).toMatchObject({
    comment: undefined,
    copy: { table: { name: 'post' }, columns: ['title', 'author_id'] },
  });
});

test('a real server prepares each statement on schema.sql', async () => {
  const database = await createDatabase();
  await database.run(compile(blog).sql);
  // The test server may have no ICU.
  const sent = Object.values(checked.queries).filter(({ sql }) => !/elsewhere|COLLATE/.test(sql));
  for (const { name, sql } of sent) await database.run(`PREPARE ${name}_ AS ${sql}`);
  expect(await database.rows('SELECT FROM pg_prepared_statements')).toHaveLength(cases.length);
  await database.close();
});
