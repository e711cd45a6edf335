-- name: Clear :exec
WITH notes AS (DELETE FROM blog.note), posts AS (DELETE FROM blog.post) DELETE FROM blog.author;

-- name: AddAuthor :one
INSERT INTO blog.author (name, email, rank, secret, settings)
VALUES (@name, @email, @rank, @secret, @settings)
RETURNING *;

-- name: AddPosts :batchone
INSERT INTO blog.post (author_id, title, state, tags, score)
VALUES (@author_id, @title, @state, @tags, @score)
RETURNING id;

-- name: ListPosts :many
-- The <newest> posts & their authors.
-- On two lines.
SELECT p.title, p.state, p.topic, a.name AS author_name, count(*) OVER () AS total
FROM blog.post p LEFT JOIN blog.author a ON a.id = p.author_id
WHERE (sqlc.narg(tag) IS NULL OR sqlc.narg(tag) = ANY(p.tags))
      AND (sqlc.narg(state) IS NULL OR p.state = sqlc.narg(state))
ORDER BY p.id DESC LIMIT @limit;

-- name: StreamTitles :stream
SELECT title FROM blog.post WHERE state IN (sqlc.slice(states)) ORDER BY id;

-- name: PostId :one
SELECT id FROM blog.post WHERE title = @title;

-- name: PostState :one
SELECT state FROM blog.post WHERE title = @title;

-- name: SortedPosts :many
-- @sort ByState: state DESC, id
-- @sort ByTitle: title
SELECT * FROM blog.post ORDER BY @sort;

-- name: DistinctStates :many
SELECT DISTINCT ARRAY[state] AS states FROM blog.post UNION SELECT '{live}' WHERE false ORDER BY 1;

-- name: PostsWithAuthors :many
SELECT p.title, sqlc.embed(a) FROM blog.post p LEFT JOIN blog.author a ON a.id = p.author_id ORDER BY p.id;

-- name: AuthorsOfPosts :many
SELECT a.* FROM blog.post p LEFT JOIN blog.author a ON a.id = p.author_id ORDER BY p.id;

-- name: AuthorsWithPosts :many
SELECT sqlc.embed(a), array_agg(sqlc.embed(p) ORDER BY p.id) AS posts
FROM blog.author a LEFT JOIN blog.post p ON p.author_id = a.id
GROUP BY a.id
ORDER BY a.name DESC;

-- name: AllNotes :one
SELECT array_agg(sqlc.embed(n) ORDER BY n.text) FROM blog.note n;

-- name: Gathered :one
SELECT array_agg(a.secret ORDER BY p.id) AS secrets, array_agg(a.rank ORDER BY p.id) AS ranks, sum(p.score) AS score
FROM blog.post p LEFT JOIN blog.author a ON a.id = p.author_id;

-- name: BySecrets :many
SELECT name FROM blog.author WHERE secret = ANY(@secrets) ORDER BY name;

-- name: Echo :one
-- @type @states State?[]
-- @type @numbers int?[]
-- @type as_text string
SELECT @states::blog.state[] AS states, @numbers::int[] AS numbers, ARRAY['a', 'b']::citext[] AS as_text;

-- name: Publish :execrows
UPDATE blog.post SET state = 'live' WHERE state = 'draft';

-- name: CountRemoved :execrows
WITH removed AS (DELETE FROM blog.post WHERE title = @title RETURNING id) SELECT FROM removed;

-- name: MoveToNotes :many
WITH moved AS (DELETE FROM blog.post RETURNING id, title)
INSERT INTO blog.note (post_id, text, host) SELECT id, title, '10.0.0.1' FROM moved ORDER BY id
RETURNING text, host; -- The last word.

-- name: Retitle :batchexec
UPDATE blog.post SET title = @title, author_id = @author_id WHERE id = @id;

-- name: TitlesIn :batchmany
SELECT title, state FROM blog.post WHERE state = @state ORDER BY id;

-- name: FindPosts :batchone
SELECT * FROM blog.post WHERE title = @title;

-- name: CopyAuthors :copyfrom
INSERT INTO blog.author (name, email, rank, secret, settings) VALUES (@name, @email, @rank, @secret, @settings);

-- name: CopyTexts :copyfrom
INSERT INTO blog.note (text) VALUES (@text);

-- name: Forced :one
-- @notnull number, text, state
SELECT nullif(1, @which) AS number, nullif('a', chr(95 + @which)) AS text,
    CASE WHEN @which <> 3 THEN 'live'::blog.state END AS state;

-- name: ForcedElements :one
-- @type texts string[]
SELECT ARRAY['a', NULL] AS texts;

-- name: Literals :one
SELECT 'one
    two  
' AS lines, $x$ """ {0} \ $x$ AS quotes;

-- name: Quotes :one
SELECT '"""" {0} \ @a;' /* ; */;

-- name: CopyVisits :copyfrom
INSERT INTO blog.visit (size, at, tags) VALUES (@size, @at, @tags);

-- name: Twice :one
CALL blog.twice(@n);

-- name: Pause :one
SELECT pg_sleep(0);

-- name: Shout :one
-- @unchecked
-- @type shouted string
CALL blog.shout('hi');

-- name: NoColumns :batchmany
SELECT FROM blog.post WHERE author_id = @author_id;

-- name: Computed :one
SELECT @digits::text::numeric * 1;

-- name: ComputedItems :one
SELECT ARRAY[round(2 / 3.0, 40), 5] AS filled, ARRAY[NULL, round(2 / 3.0, 40)] AS holed, '{}'::numeric[] AS empty;
