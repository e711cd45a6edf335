import { cases } from './blog';

/** For each column `!` if it is never NULL and else `?`, and the same in brackets for an array's elements. */
export const nullability = cases(`
  SELECT id, name, bio FROM author => ! ! ?
  SELECT a.name, p.title FROM author a JOIN post p ON p.author_id = a.id => ! !
  SELECT a.name, p.title, p.tags FROM author a LEFT JOIN post p ON p.author_id = a.id => ! ? ?[!]
  SELECT a.name, p.title FROM author a RIGHT JOIN post p ON p.author_id = a.id => ? !
  SELECT id, a.name, p.title FROM author a FULL JOIN post p USING (id) => ! ? ?
  SELECT bio FROM author a FULL JOIN author b USING (bio) => ?
  SELECT id FROM post p LEFT JOIN (author a FULL JOIN author b USING (id)) USING (id) => !
  SELECT j.id FROM post p LEFT JOIN (author a FULL JOIN author b USING (id)) j ON false => ?
  SELECT p.author_id FROM post p JOIN author a ON a.id = p.author_id => !
  SELECT p.author_id FROM post p LEFT JOIN author a ON a.id = p.author_id => ?
  SELECT p.title, p.author_id, p.mood FROM author a LEFT JOIN post p ON p.author_id = a.id WHERE p.state = 1 => ! ! ?
  SELECT p.title FROM author a LEFT JOIN post p ON p.author_id = a.id WHERE p.state = 1 OR a.id = 1 => ?
  SELECT x.n, y.n FROM author a, LATERAL (SELECT a.id n) x LEFT JOIN LATERAL (SELECT a.id n) y ON false => ! ?
  SELECT bio FROM author WHERE bio IS NOT NULL => !
  SELECT bio FROM author WHERE NOT (bio IS NULL OR id = 1) => !
  SELECT bio FROM author WHERE lower(bio) = 'a' OR bio IN ('b', 'c') => !
  SELECT bio FROM author WHERE bio <> ALL ($1) => ?
  SELECT bio FROM author WHERE bio NOT IN (SELECT title FROM post) => ?
  SELECT bio FROM author WHERE bio IN (SELECT title FROM post) => !
  SELECT bio FROM author WHERE bio IS DISTINCT FROM 'a' AND coalesce(bio, '') = '' => ?
  SELECT (SELECT a.bio || count(*) FROM post WHERE a.bio IS NOT NULL) FROM author a => ?
  SELECT title, state, name FROM byline => ! ! ?
  SELECT bio FROM described => !
  SELECT id FROM snapshot => ?
  SELECT a, b, c FROM legacy => ? ? !
  SELECT email, code, email = 'a', twice FROM account => ! ? ! !
  WITH w AS (SELECT name, bio FROM author) SELECT * FROM w => ! ?
  WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r => !
  WITH RECURSIVE r(a, b, c, d) AS (SELECT 1, 1, 1, 1 UNION SELECT NULL, a, b, d FROM r) SELECT * FROM r => ? ? ? !
  WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n FROM r) CYCLE n SET seen USING path SELECT n, seen FROM r => ! ?
  WITH gone AS (DELETE FROM author WHERE bio > '' RETURNING name, bio) SELECT * FROM gone => ! !
  SELECT name, name FROM author UNION SELECT title, NULL FROM post => ! ?
  SELECT bio FROM author INTERSECT SELECT name FROM author => !
  SELECT name, bio FROM author EXCEPT SELECT bio, name FROM author => ! ?
  VALUES (1, 1), (2, NULL) => ! ?
  UPDATE author SET bio = NULL WHERE bio IS NOT NULL RETURNING name, bio, old.name => ! ? !
  INSERT INTO author (name) VALUES ('a') RETURNING id, old.id, new.id => ! ? !
  DELETE FROM author RETURNING id, old.id, new.id => ! ! ?
  UPDATE described SET bio = NULL RETURNING name, bio => ! ?
  INSERT INTO faked VALUES (1, 'a') RETURNING id, faked => ? ?
  MERGE INTO author a USING post p ON a.id = p.id WHEN MATCHED THEN DELETE RETURNING a.id, p.id, new.id, merge_action() => ! ! ? !
  MERGE INTO author a USING post p ON a.id = p.id WHEN NOT MATCHED BY SOURCE THEN DELETE RETURNING a.id, p.id => ! ?
  SELECT count(*), count(bio), min(id), sum(id), array_agg(id) FROM author => ! ! ? ? ?[!]
  SELECT min(id), max(bio), sum(id), array_agg(bio), string_agg(name, bio), stddev(id) FROM author GROUP BY rank => ! ? ! ![?] ! ?
  SELECT min(id) FILTER (WHERE id > 1), array_agg(bio) FILTER (WHERE bio IS NOT NULL) FROM author GROUP BY rank => ? ?[!]
  SELECT rank, name, min(id), grouping(name) FROM author GROUP BY rank, ROLLUP (name) => ! ? ? !
  SELECT rank, min(id) FROM author WHERE rank > 0 GROUP BY GROUPING SETS (rank, ()) => ? ?
  SELECT rank, name FROM author GROUP BY CUBE (rank, name) HAVING rank IS NOT NULL => ! ?
  SELECT coalesce(array_agg(p.title) FILTER (WHERE p.id IS NOT NULL), '{}') FROM author a LEFT JOIN post p ON true => ![!]
  SELECT array_agg(p.title), array_remove(array_agg(p.title), NULL) FROM author a LEFT JOIN post p ON true GROUP BY a.id => ![?] ![!]
  SELECT row_number() OVER (), sum(id) OVER (ORDER BY id), lag(id) OVER (), lag(id, 1, 0) OVER (), nth_value(id, 2) OVER () FROM author => ! ! ? ! ?
  SELECT min(id) OVER (ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING), first_value(id) OVER (ROWS CURRENT ROW EXCLUDE CURRENT ROW) FROM author => ? ?
  SELECT CASE WHEN bio IS NOT NULL THEN array_agg(bio) OVER () ELSE '{}' END FROM author => ![?]
  SELECT coalesce(bio, name), coalesce(bio, bio), nullif(name, ''), greatest(bio, name) FROM author => ! ? ? !
  SELECT CASE WHEN id = 1 THEN 1 END, CASE id WHEN 1 THEN 1 ELSE 2 END, CASE WHEN bio IS NULL THEN '' ELSE bio END FROM author => ? ! !
  SELECT 1, 'a', NULL::int, id + 1, -id, id::text, name || '!', name || bio, id > 1, bio > '', bio IS NULL FROM author => ! ! ? ! ! ! ! ? ! ? !
  SELECT lower(name), length(name), now(), current_date, concat(bio), lower(id), lower(int4range(1, NULL)) FROM author => ! ! ! ! ! ? ?
  SELECT data ->> 'a', data::int, data @> '1', data @@ '$.a', to_jsonb(id), substring(title, 'a'), substring(title, 1, 2) FROM post => ? ? ! ? ! ? !
  SELECT at::time, at::date, extract(epoch FROM at), extract(month FROM at), to_char(at, ''), array_length(tags, 1) FROM post => ? ! ! ? ? ?
  SELECT path '((0,0),(1,1))' + path '((0,0),(1,1))', xmlelement(name a), json_value('1', '$') => ? ? ?
  SELECT EXISTS (SELECT FROM post), (SELECT count(*) FROM post), (SELECT id FROM post), (SELECT count(*) FROM post GROUP BY id) => ! ! ? ?
  SELECT id IN (SELECT id FROM post), id IN (SELECT author_id FROM post), id IN (1, 2), id IN (1, NULL) FROM author => ! ? ! ?
  SELECT ARRAY(SELECT name FROM author), ARRAY(SELECT bio FROM author), ARRAY[1], ARRAY[[1], [NULL::int]], '{1,NULL}'::int[] => ![!] ![?] ![!] ![?] ![?]
  SELECT tags[1], tags[1:2], tags || title::text, tags || mood::text, tags::varchar[], title::text[] FROM post => ? ![!] ![!] ![?] ![!] ![?]
  SELECT unnest(tags) FROM post => !
  SELECT unnest(tags), generate_series(1, 2) FROM post => ? ?
  SELECT t.* FROM post, unnest(tags) WITH ORDINALITY t => ! !
  SELECT t.* FROM post, unnest(tags, tags) t => ? ?
  SELECT id, name FROM found('a') => ? ?
  SELECT $1::int, $2::int[], $3::int, $3 IS NULL => ! ![!] ? !
  CALL bump(1, NULL) => ?
`);

/** For each column its origins, then `+` if constants are mixed in, or `-` for none. */
export const resultOrigins = cases(`
  SELECT state, state + 1, state::int8, state::text, title::varchar(2), 1 FROM post => post.state - post.state - - -
  SELECT state, name FROM byline => post.state author.name
  WITH w AS (SELECT max(state) s, sum(state) t FROM post) SELECT * FROM w => post.state -
  SELECT coalesce(state, 0), CASE WHEN id = 1 THEN state END, coalesce(state, state + 1) FROM post => post.state+ post.state -
  SELECT coalesce(array_agg(state), '{}'), (array_agg(state))[1] FROM post => post.state post.state
  SELECT unnest(tags), tags[1], ARRAY(SELECT rank FROM author) FROM post => post.tags post.tags author.rank
  SELECT state, state FROM post UNION SELECT rank, 0.5 FROM author => post.state,author.rank -
  SELECT id FROM author a FULL JOIN post p USING (id) => author.id,post.id
  SELECT coalesce($1, state), coalesce($2::text::int2, state) FROM post => post.state -
  SELECT rank FROM found('a') => author.rank
  UPDATE post SET state = 1 RETURNING state, old.mood => post.state post.mood
`);

/** For each parameter its origins, or else its name in parentheses, then `?` if it takes NULL. */
export const parameterOrigins = cases(`
  SELECT FROM post WHERE state = $1 AND $2 < title AND id BETWEEN $3 AND $4 => post.state post.title post.id post.id
  SELECT FROM post WHERE state IN ($1, $2) AND state <> ALL ($3) AND $4 = ANY (tags) AND tags && $5 => post.state post.state post.state post.tags post.tags
  SELECT FROM post WHERE (state, id) > ($1, $2) AND (mood, title) = ($3, $4) => post.state post.id post.mood post.title
  SELECT FROM post WHERE $1 IN (SELECT rank FROM author) AND state IN (SELECT unnest($2::int2[])) => author.rank post.state
  SELECT FROM post p, author a WHERE p.state = $1 OR a.rank = $1 => post.state,author.rank
  SELECT FROM byline WHERE state = $1 LIMIT $2 OFFSET $3 => post.state (limit) (offset)
  SELECT FROM post WHERE state + 1 = $1 AND title LIKE '%' || $2 AND lower(title) = lower($3) AND data ? $4 => (state) (title) (title) (data)
  SELECT CASE state WHEN $1 THEN $2 ELSE mood END FROM post => post.state post.mood
  SELECT FROM post WHERE ($1 IS NULL OR state = $1) AND mood IS NOT DISTINCT FROM $2 => post.state? post.mood?
  SELECT FROM post WHERE mood = $1::text::mood => (mood)
  SELECT FROM found($1) => (needle)
  CALL bump($1, NULL) => (amount)
  INSERT INTO author (name, bio) VALUES ($1, $2), ($3, $4) => author.name author.bio? author.name author.bio?
  INSERT INTO author (name, bio) VALUES ($1::text, $1::text) => author.name,author.bio
  INSERT INTO author (name, bio, rank) SELECT $1, $2, $3 FROM post => author.name author.bio? author.rank
  INSERT INTO author (name, bio) SELECT * FROM unnest($1::text[], $2::text[]) => author.name author.bio
  INSERT INTO author (name, bio) SELECT unnest($1::text[]), unnest($2::text[]) => author.name author.bio
  INSERT INTO author (id, name) VALUES ($1, '') ON CONFLICT (id) DO UPDATE SET bio = $2 WHERE author.rank = $3 => author.id author.bio? author.rank
  UPDATE post SET mood = $1, title = coalesce($2, title), tags = array_append(tags, $3), state = state + $4 => post.mood? post.title? post.tags (state)
  UPDATE post SET mood = $1 WHERE mood <> $1 => post.mood
  UPDATE post SET (mood, state) = (SELECT $1::mood, $2::int2), tags[1] = $3 => post.mood? post.state post.tags
  UPDATE post SET mood = v.m FROM (VALUES ($1::int8, $2::mood)) v (i, m) WHERE id = v.i => post.id post.mood?
  UPDATE described SET bio = $1, name = $2 => author.bio? author.name
  WITH w AS (UPDATE post SET state = $1) SELECT 1 => post.state
  MERGE INTO author a USING (SELECT $1::int id) s ON a.id = s.id WHEN MATCHED THEN UPDATE SET bio = $2 WHEN NOT MATCHED THEN INSERT (name) VALUES ($3) => author.id author.bio? author.name
`);

/** The statement that is sent at run time, or `same`. */
export const rewrites = cases(`
  SELECT * /* all */ FROM author => SELECT id, name, bio, rank /* all */ FROM author
  SELECT*FROM author => SELECT id, name, bio, rank FROM author
  SELECT 'é🐘', 2 * id, public.author.* FROM author => SELECT 'é🐘', 2 * id, public.author.id, public.author.name, public.author.bio, public.author.rank FROM author
  SELECT * FROM "Odd (one)", (SELECT 1 n) s => SELECT "Odd (one)"."order", "Odd (one)"."a b", "Odd (one)"."true", "Odd (one)"."1é", s.n FROM "Odd (one)", (SELECT 1 n) s
  SELECT * FROM author a JOIN author b USING (name, rank) => SELECT a.name, a.rank, a.id, a.bio, b.id, b.bio FROM author a JOIN author b USING (name, rank)
  SELECT * FROM author a FULL JOIN (SELECT 1 id) b USING (id) => SELECT id, a.name, a.bio, a.rank FROM author a FULL JOIN (SELECT 1 id) b USING (id)
  SELECT * FROM author a, (SELECT 1 n, 2 n) s => SELECT a.id, a.name, a.bio, a.rank, s.* FROM author a, (SELECT 1 n, 2 n) s
  WITH w AS (SELECT * FROM author) SELECT * FROM w UNION TABLE author => WITH w AS (SELECT id, name, bio, rank FROM author) SELECT * FROM w UNION SELECT id, name, bio, rank FROM author
  SELECT a.*, count(*) FROM author a GROUP BY id => SELECT a.id, a.name, a.bio, a.rank, count(*) FROM author a GROUP BY id
  SELECT id, *, id FROM author GROUP BY id => SELECT id, id, name, bio, rank, id FROM author GROUP BY id
  SELECT ROW(a.*)::text, (a).* FROM author a => SELECT ROW(a.id, a.name, a.bio, a.rank)::text, (a).id, (a).name, (a).bio, (a).rank FROM author a
  SELECT (SELECT a FROM author a LIMIT 1).* => SELECT (SELECT a FROM author a LIMIT 1).id, (SELECT a FROM author a LIMIT 1).name, (SELECT a FROM author a LIMIT 1).bio, (SELECT a FROM author a LIMIT 1).rank
  SELECT x.* FROM author a, LATERAL (SELECT a.*) x => SELECT x.* FROM author a, LATERAL (SELECT a.id, a.name, a.bio, a.rank) x
  SELECT count(*), count(a.*), EXISTS (SELECT * FROM post), EXISTS (SELECT p.* FROM post p) FROM author a => same
  SELECT (a.*).id, to_json(a.*) FROM author a => same
  SELECT t.* FROM post, unnest(tags, tags) t => same
  SELECT FROM author a WHERE ROW(a.*) = (1, 'a', 'b', 2) => SELECT FROM author a WHERE ROW(a.id, a.name, a.bio, a.rank) = (1, 'a', 'b', 2)
  UPDATE author SET (id, name, bio, rank) = ROW(b.*) FROM author b => UPDATE author SET (id, name, bio, rank) = ROW(b.id, b.name, b.bio, b.rank) FROM author b
  MERGE INTO author USING author b ON false WHEN NOT MATCHED THEN INSERT VALUES (b.*) => MERGE INTO author USING author b ON false WHEN NOT MATCHED THEN INSERT (id, name, bio, rank) VALUES (b.id, b.name, b.bio, b.rank)
  INSERT INTO author AS b SELECT * FROM public.author AS b (x, y) => INSERT INTO author AS b (id, name, bio, rank) SELECT x, y, bio, rank FROM (SELECT id, name, bio, rank FROM public.author) AS b (x, y)
  DELETE FROM author RETURNING * => DELETE FROM author RETURNING id, name, bio, rank
  UPDATE author a SET rank = 1 FROM (SELECT 1 n) s RETURNING * => UPDATE author a SET rank = 1 FROM (SELECT 1 n) s RETURNING a.id, a.name, a.bio, a.rank, s.n
  INSERT INTO author VALUES ($1, $2) => INSERT INTO author (id, name) VALUES ($1, $2)
  INSERT INTO public.author AS a (SELECT * FROM author) => INSERT INTO public.author AS a (id, name, bio, rank) (SELECT id, name, bio, rank FROM author)
  WITH w AS (INSERT INTO "Odd (one)" VALUES (1)) INSERT INTO author (name) VALUES ('a') => WITH w AS (INSERT INTO "Odd (one)" ("order") VALUES (1)) INSERT INTO author (name) VALUES ('a')
  MERGE INTO author USING post p ON false WHEN NOT MATCHED THEN INSERT VALUES (DEFAULT, p.title) => MERGE INTO author USING post p ON false WHEN NOT MATCHED THEN INSERT (id, name) VALUES (DEFAULT, p.title)
  SELECT FROM post WHERE $1 IS NULL OR mood = $1 => SELECT FROM post WHERE $1::public.mood IS NULL OR mood = $1
  SELECT FROM post WHERE ($1 IS NULL OR $1 = ANY (tags)) AND (($2) ISNULL OR id = ANY ($2)) => SELECT FROM post WHERE ($1::text IS NULL OR $1 = ANY (tags)) AND (($2::int8[]) ISNULL OR id = ANY ($2))
  SELECT FROM post WHERE CASE WHEN $1 IS NOT NULL THEN at > $1 ELSE true END => SELECT FROM post WHERE CASE WHEN $1::timestamptz IS NOT NULL THEN at > $1 ELSE true END
  SELECT FROM post WHERE cardinality($1) = 0 OR state = ANY ($1) => SELECT FROM post WHERE cardinality($1::int2[]) = 0 OR state = ANY ($1)
  SELECT FROM post WHERE $1 = '{}' OR id = ANY ($1) => SELECT FROM post WHERE $1::int8[] = '{}' OR id = ANY ($1)
  SELECT FROM post WHERE $1 = 'calm' OR mood = $1 => SELECT FROM post WHERE $1::public.mood = 'calm' OR mood = $1
  SELECT FROM post WHERE mood = $1 OR $1 IS NULL => same
  SELECT FROM post WHERE $1 <= 0 OR price * 2 >= $1 => SELECT FROM post WHERE $1::numeric <= 0 OR price * 2 >= $1
  SELECT FROM post WHERE 0 = $1 OR price * 2 >= $1 => SELECT FROM post WHERE 0 = $1::numeric OR price * 2 >= $1
  SELECT FROM post WHERE id > coalesce($1, 0) => SELECT FROM post WHERE id > coalesce($1::int8, 0)
  SELECT FROM post WHERE id > CASE WHEN $1 IS NULL THEN 0 ELSE $1 END => SELECT FROM post WHERE id > CASE WHEN $1::int8 IS NULL THEN 0 ELSE $1 END
  UPDATE post SET price = greatest(nullif($1, 0), 1) => UPDATE post SET price = greatest(nullif($1::numeric, 0), 1)
  SELECT FROM post WHERE id > coalesce($1::int, 0) AND price > coalesce(CAST($2 AS int), 0) => same
  SELECT FROM post WHERE id > coalesce($1, 0) AND at > now() - make_interval(days => $1) => same
  WITH RECURSIVE t AS (SELECT 1 n UNION SELECT n FROM t) CYCLE n SET seen USING path SELECT * FROM t => WITH RECURSIVE t AS (SELECT 1 n UNION SELECT n FROM t) CYCLE n SET seen USING path SELECT n, seen, path FROM t
  SELECT concat($1, 'a'), $2 IS NULL => SELECT concat($1::text, 'a'), $2::text IS NULL
  INSERT INTO post (title) SELECT $1 WHERE NOT EXISTS (SELECT FROM post WHERE title = $1) => INSERT INTO post (title) SELECT $1::text WHERE NOT EXISTS (SELECT FROM post WHERE title = $1)
`);

/** The text at the fault's place, then after `|` a part of its message. */
export const faults = cases(`
  SELECT 'é🐘', nme FROM author => nme | column "nme" does not exist
  SELECT FROM post WHERE $1 IS NULL OR id = $1 OR nope => nope | column "nope" does not exist
  SELECT FROM post WHERE $1 IS NULL OR id => id | must be type boolean
  INSERT INTO author (name) VALUES ('a') ON CONFLICT (name) DO NOTHING => ON CONFLICT | no unique or exclusion constraint
  SELECT FROM author a FULL JOIN post p ON a.id < p.id => FULL | FULL JOIN is only supported
  SELECT FROM author a LEFT JOIN post p ON true FOR UPDATE => FOR UPDATE | nullable side
  /* a */ CREATE TABLE t (a int) => CREATE | CREATE cannot be used
  CREATE TABLE t AS SELECT 1 => CREATE | CREATE cannot be used
  DROP TABLE author => DROP | DROP cannot be used
  SELECT 1 INTO t => INTO | SELECT INTO creates a table
  COPY author TO STDOUT => COPY | COPY cannot be used
  SET work_mem = '1MB' => SET | SET cannot be used
  begin => begin | BEGIN cannot be used
  DO 'BEGIN END' => DO | DO cannot be used
  EXPLAIN ANALYZE DELETE FROM author => EXPLAIN | EXPLAIN cannot be used
  TRUNCATE post, nope => nope | relation "nope" does not exist
  TRUNCATE author => author | a foreign key of post refers to it
  LOCK nope.post => nope | relation "nope.post" does not exist
  REFRESH MATERIALIZED VIEW byline => byline | is not a materialized view
  SELECT FROM post WHERE $1 IS NULL OR $1 = 'é' OR nope($1) => nope | function nope(unknown) does not exist
  REFRESH MATERIALIZED VIEW CONCURRENTLY snapshot => snapshot | without a unique index
  INSERT INTO slot VALUES (1, 1) ON CONFLICT (place) DO UPDATE SET id = 2 => ON CONFLICT | slot_place_key, since it is deferrable
  WITH w AS (INSERT INTO slot VALUES (1, 1) ON CONFLICT DO NOTHING) SELECT 1 => ON CONFLICT | since it is deferrable
  CALL nope() => nope | does not exist
  SELECT 'é' FROM post ORDER BY id, $1::text DESC => $1 | sorts nothing
  SELECT array_agg(id ORDER BY $1), 1 FROM post => $1 | sorts nothing
  SELECT rank() OVER (ORDER BY $1) FROM post => $1 | sorts nothing
  SELECT (1, 'a', 'b', 2)::author => ::author | fills a row of public.author by position
  INSERT INTO author (bio) VALUES ($1) => INSERT | leaves out name, which
  INSERT INTO account DEFAULT VALUES => INSERT | leaves out email, code, which
  WITH w AS (INSERT INTO post (state) SELECT 1) SELECT 1 => INSERT | leaves out title
  MERGE INTO author USING post ON false WHEN NOT MATCHED THEN INSERT (bio) VALUES ('') => INSERT | leaves out name
  INSERT INTO post (title) VALUES ('é'), (NULL) => NULL | public.post.title cannot be NULL
  INSERT INTO post (title, state) SELECT 'a', NULL::int => NULL | public.post.state cannot be NULL
  INSERT INTO post (title, state) VALUES (DEFAULT, DEFAULT) => DEFAULT, | public.post.title has no default
  UPDATE post SET title = NULL => NULL | public.post.title cannot be NULL
`);

export const accepted = [
  'TRUNCATE author, post',
  'TRUNCATE author CASCADE',
  `NOTIFY news, '${'(x)'.repeat(60)}'`,
  'LISTEN news',
  'UNLISTEN *',
  'LOCK TABLE public.post IN SHARE MODE',
  'REFRESH MATERIALIZED VIEW snapshot',
  'REFRESH MATERIALIZED VIEW CONCURRENTLY keyed',
  'INSERT INTO slot (id, place) VALUES (1, 1) ON CONFLICT (id) DO NOTHING',
  'INSERT INTO stamped (id) VALUES (1)',
  "INSERT INTO post (title, mood) VALUES ('a', NULL), ('b', DEFAULT)",
  'SELECT FROM post ORDER BY CASE WHEN $1 THEN id END',
  'SELECT $1::int AS n ORDER BY n',
];
