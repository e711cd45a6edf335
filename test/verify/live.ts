// A history with one of everything, and a database that has had it.
import { expect } from 'vitest';
import { textQuery } from '../../src/database/verify/read-database';
import { marked, ownedDatabase } from '../apply/harness';
import { generated } from './project';

export const template = `
extension [citext]
enum Mood native { Glad, Sad, Calm }
customer {
  id long pk ag
  name string type [varchar(40)] ck [name IN ('ann', 'bob') OR name LIKE 'c%']
  email string type [citext] null uq
  mood Mood df [Glad]
  joined DateTimeOffset df sql [now()]
}
/// Work to do.
task {
  id int pk identity
  customerId long fk customer(id)
  title string
  points int df [1] ck [points >= 0]
  twice int generated [points * 2]
  note string null
  ix(title) where [points > 0]
}`;

const byHand = `
CREATE DOMAIN code AS varchar(5) NOT NULL CHECK (VALUE IN ('a', 'b'));
CREATE TYPE pair AS (a int, b code);
CREATE SEQUENCE tickets START 100;
CREATE VIEW scores AS SELECT id, points, extract(year FROM current_date) AS year, trim(title) AS title FROM task;
CREATE VIEW best AS SELECT * FROM scores WHERE points > ALL (SELECT 1 UNION SELECT 2) ORDER BY points DESC;
CREATE MATERIALIZED VIEW moods AS SELECT mood, count(*), now() AT TIME ZONE 'UTC' AS at FROM customer GROUP BY mood;
CREATE UNIQUE INDEX moods_mood ON moods (mood);
CREATE VIEW owners AS SELECT name, email, title FROM customer JOIN task USING (id) WHERE email = 'a' AND name IN ('a', 'b');
CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql SET search_path = public AS $$
BEGIN NEW.title := trim(NEW.title); RETURN NEW; END $$;
CREATE FUNCTION total(least_points int DEFAULT 0) RETURNS bigint LANGUAGE sql STABLE
BEGIN ATOMIC SELECT sum(points) FROM task WHERE points > least_points; END;
CREATE PROCEDURE forget(who citext, INOUT gone int) LANGUAGE sql AS 'SELECT 1';
CREATE TRIGGER tidy BEFORE INSERT OR UPDATE OF title ON task FOR EACH ROW WHEN (NEW.title <> '') EXECUTE FUNCTION tidy();
CREATE TABLE event (at timestamptz NOT NULL, what text) PARTITION BY RANGE (at);
CREATE TABLE event_2020 PARTITION OF event FOR VALUES FROM ('2020-01-01') TO ('2021-01-01');
CREATE INDEX event_at ON event (at);
CREATE FUNCTION uuidv7() RETURNS uuid LANGUAGE sql RETURN gen_random_uuid();
CREATE TABLE attic (what text, id uuid DEFAULT uuidv7(), list text[], UNIQUE (what, list), CHECK (what > ''));
CREATE INDEX ON attic ((what || 'a'), lower(what), (list[1]));
CREATE INDEX ON attic ((what::varchar), (COALESCE(what, '')));
CREATE VIEW plain AS SELECT true, 'a'::text, now()::date, substring(what FROM 2), (SELECT 1 AS one) FROM attic, (VALUES (1)) v;
CREATE RULE keep AS ON DELETE TO attic DO INSTEAD UPDATE attic SET what = NULL WHERE what = OLD.what;
ALTER TABLE task ENABLE ROW LEVEL SECURITY;
CREATE POLICY mine ON task TO CURRENT_USER USING (EXISTS (SELECT FROM customer WHERE name = current_user));
GRANT ALL ON task TO pg_monitor;
GRANT SELECT, UPDATE (name) ON customer TO pg_monitor, CURRENT_USER;
GRANT SELECT ON scores TO pg_monitor;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA public TO pg_monitor;
REVOKE EXECUTE ON FUNCTION total FROM PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO pg_monitor;
COMMENT ON VIEW scores IS 'Points';
INSERT INTO customer (name) VALUES ('ann');
INSERT INTO task (customer_id, title) VALUES (1, 'one');`;

export async function everything(config = {}, files = {}) {
  const project = await generated(template, config, files);
  project.add(byHand);
  project.add(marked('CREATE INDEX CONCURRENTLY by_note ON task (lower(note));'));
  return project;
}

/** `setUp` runs as a superuser, and the files as an owner who is none. */
export async function migrated(files, setUp = '') {
  const database = await ownedDatabase();
  await database.admin.run(setUp.replaceAll('$name', database.name));
  expect(await database.apply(files)).toBe(files.length);
  return { ...database, query: textQuery(await database.session()) };
}
