-- All that a database can throw at `import`. hostile.test.ts says what must become of it.
CREATE SCHEMA "Odd Schema";
CREATE SCHEMA sales;
CREATE SCHEMA "Sales";
CREATE SCHEMA tools;
CREATE SCHEMA vacant;
COMMENT ON SCHEMA sales IS 'Money';
CREATE EXTENSION citext;
CREATE EXTENSION btree_gist;
CREATE EXTENSION earthdistance CASCADE;
CREATE EXTENSION fuzzystrmatch;
CREATE EXTENSION pg_trgm SCHEMA tools;
CREATE EXTENSION "uuid-ossp" SCHEMA tools;

-- Names
CREATE TABLE "order" ("user" int PRIMARY KEY, "class" text, "order" int, order_value int, "pk" int, "ck" int, "null" int);
CREATE TABLE "Order" (
  "ID" serial PRIMARY KEY, id int UNIQUE, "userId" int, user_id int UNIQUE, userid int UNIQUE, "user id" int, "User-Id" int,
  "2fa" bool, "%" int, "_" int, "__x" int, "it's ""q"" ]" text CHECK ("it's ""q"" ]" <> ']'), "größe" int, "名前" text,
  "😀" text, "𝒳" int, " padded " int, U&"a\00A0b" int, "a;b" int CHECK ("a;b" > 0), "é" int, U&"e\0301" int, "XMIN" int, a_b_c int
);
CREATE TABLE sales."order" (id int PRIMARY KEY REFERENCES "Order" ("ID"), a int REFERENCES "Order" (id),
  b int REFERENCES "Order" (user_id), c int REFERENCES "Order" (userid));
CREATE TABLE "Sales"."order" (id int PRIMARY KEY REFERENCES sales."order");
CREATE TABLE "Sales".note (id int REFERENCES "Sales"."order");
CREATE TABLE "Odd Schema"."../up/{x}" (id int PRIMARY KEY, parent int REFERENCES "Odd Schema"."../up/{x}");
CREATE TABLE con (id int REFERENCES "Odd Schema"."../up/{x}");
CREATE TABLE enum (extension int);
CREATE TABLE extension (enum int);
CREATE TABLE extensions ();
CREATE TABLE "1st" (id int);
CREATE TABLE "?" (id int);
CREATE TABLE system (guid uuid PRIMARY KEY, task text, equals int, to_string text, get_type text, insert int, delete int);
CREATE TABLE system_repository (id int PRIMARY KEY);
CREATE TABLE a_name_that_takes_every_one_of_the_sixty_three_bytes_it_is_give (
  a_column_name_that_also_takes_all_of_the_sixty_three_bytes_it_h serial PRIMARY KEY, b int UNIQUE CHECK (b > 0));
CREATE TABLE U&"line\000Abreak" (id int PRIMARY KEY);
CREATE TABLE breaks (id int REFERENCES U&"line\000Abreak", U&"tab\0009bed" int);
COMMENT ON TABLE breaks IS E'First\n\n  */ </summary> \\ ''third''';
COMMENT ON COLUMN breaks.id IS E'Bell\x07';

-- Types
CREATE TYPE mood AS ENUM ('happy', 'very_sad', 'Not Sure', '', '1', '+', '-', 'HAPPY', 'it''s', 'null');
COMMENT ON TYPE mood IS 'How it feels';
CREATE TYPE "String" AS ENUM ('a');
CREATE TYPE sales.mood AS ENUM ('rich', 'poor');
CREATE TYPE tools.grip AS ENUM ('firm');
CREATE TYPE hollow AS ENUM ();
CREATE TYPE pair AS (a int, b int);
CREATE TYPE floatrange AS RANGE (subtype = float8);
CREATE DOMAIN positive AS int NOT NULL DEFAULT 1 CHECK (VALUE > 0);
CREATE DOMAIN short_text AS varchar(10) COLLATE "POSIX";
CREATE DOMAIN code AS short_text;
CREATE COLLATION mine (locale = 'C');
CREATE TABLE kinds (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  mood mood NOT NULL DEFAULT 'Not Sure', moods mood[] DEFAULT '{happy}', nothing mood DEFAULT 'null', str "String",
  wealth sales.mood DEFAULT 'poor' CHECK (wealth IN ('rich', 'poor')), grip tools.grip,
  letter char, letters char(3), padded bpchar, tiny "char" DEFAULT 'x', ident name, class regclass, mail citext CHECK (mail <> ''),
  price money, doc xml, raw json DEFAULT '{"a":  1}', place point, net inet DEFAULT '10.0.0.1', span tstzrange,
  bits bit(3) DEFAULT B'101', clock timetz, exact time(3), stamp timestamp(0), wait interval(2), grid int[][], tags varchar(5)[],
  shape cube, blobs bytea[], sorted text COLLATE "C",
  level positive, label code DEFAULT 'x' CHECK (label <> 'y'), levels positive[], days interval day to second,
  own text COLLATE mine, void hollow, couple pair, stretch floatrange,
  first int GENERATED ALWAYS AS ((couple).a) STORED,
  CONSTRAINT ordered CHECK ((couple).a < (couple).b), CONSTRAINT casts CHECK (id::positive > 0), CONSTRAINT one UNIQUE (couple)
);
CREATE INDEX by_own ON kinds (own);
ALTER TABLE kinds ALTER letter SET (n_distinct = 26);
CREATE INDEX by_stretch ON kinds USING gist (stretch);
CREATE INDEX by_mine ON kinds (sorted COLLATE mine);

-- Defaults and sequences
CREATE FUNCTION answer() RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT 42';
CREATE SEQUENCE loose;
CREATE SEQUENCE idle;
CREATE TABLE defaults (
  id uuid PRIMARY KEY DEFAULT tools.uuid_generate_v4(), other uuid DEFAULT gen_random_uuid(),
  fixed uuid DEFAULT '00000000-0000-0000-0000-000000000001',
  negative int DEFAULT -5, big bigint DEFAULT 9007199254740993, rounded int DEFAULT 1.5, ratio float8 DEFAULT 'NaN',
  signed float8 DEFAULT '-0',
  huge numeric DEFAULT 1e40, over numeric(3, 1) DEFAULT 1.25, cut text DEFAULT 'abc'::varchar(2),
  word text DEFAULT 'now', empty text DEFAULT '', quoted text DEFAULT ' it''s ] [ ', lines text DEFAULT E'a\n\\b', slash text DEFAULT '\d',
  spaced text DEFAULT U&'a\00A0b  c', long varchar(2) DEFAULT 'abc', blank char DEFAULT '', bytes bytea DEFAULT '\xcafe',
  never timestamptz DEFAULT 'infinity', epoch timestamptz DEFAULT '1970-01-01 00:00:00+00', old date DEFAULT '0044-03-15 BC',
  late date DEFAULT 'now'::text::date, utc timestamp DEFAULT (now() AT TIME ZONE 'utc'),
  a_day interval DEFAULT '24 hours', a_month interval DEFAULT '1 month', a_week interval DEFAULT '7 days',
  list text[] DEFAULT '{a,"b c"}', gaps text[] DEFAULT '{a,NULL,"b,c"}', square int[] DEFAULT '{{1,2},{3,4}}',
  choice int DEFAULT CASE WHEN random() < 2 THEN 1 ELSE 2 END,
  computed int DEFAULT answer(), doubled int GENERATED ALWAYS AS (negative * 2) STORED, magic int GENERATED ALWAYS AS (answer()) STORED,
  ticket bigint NOT NULL DEFAULT nextval('loose'), twin bigint NOT NULL DEFAULT nextval('loose'),
  by_text bigint DEFAULT nextval('loose'::text),
  stepped int GENERATED BY DEFAULT AS IDENTITY (START 10 INCREMENT 5),
  renamed int GENERATED BY DEFAULT AS IDENTITY (SEQUENCE NAME "Counter"), small smallserial
);

-- Constraints
CREATE TABLE word (id text PRIMARY KEY);
CREATE TABLE amount (id numeric PRIMARY KEY);
CREATE TABLE parent (id bigint PRIMARY KEY, a int NOT NULL, b text NOT NULL, loner int, CONSTRAINT both_ways UNIQUE (b, a));
CREATE UNIQUE INDEX ON parent (loner);
ALTER TABLE parent ADD CONSTRAINT again UNIQUE (id);
CREATE TABLE child (
  id int PRIMARY KEY DEFERRABLE, parent_id int REFERENCES parent ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED,
  a int, b varchar(9), loner int REFERENCES parent (loner), seat int UNIQUE DEFERRABLE, size int CHECK (size >= 1 AND size <= 9) DEFAULT 0,
  during tsrange, FOREIGN KEY (a, b) REFERENCES parent (a, b) MATCH FULL, FOREIGN KEY (parent_id) REFERENCES parent,
  CHECK (true), CHECK (a > 0), CHECK (a < 9), CHECK (a <> size), CONSTRAINT wise CHECK (a <> answer()),
  CONSTRAINT busy EXCLUDE USING gist (a WITH =, during WITH &&), CONSTRAINT wide UNIQUE (a) INCLUDE (b)
);
ALTER TABLE child ADD CONSTRAINT later CHECK (seat > 0) NOT VALID;
ALTER TABLE parent ADD FOREIGN KEY (a) REFERENCES child (a);
CREATE TABLE measure (value float8 PRIMARY KEY, lat float8, lon float8);
CREATE TABLE stubborn (a bigint NOT NULL REFERENCES parent ON DELETE SET NULL, b char REFERENCES word, c int REFERENCES amount);

-- Indexes
CREATE OPERATOR CLASS backwards FOR TYPE int USING btree AS
  OPERATOR 1 >, OPERATOR 2 >=, OPERATOR 3 =, OPERATOR 4 <=, OPERATOR 5 <, FUNCTION 1 btint4cmp(int, int);
CREATE TABLE indexed (a int, b text, c varchar(9), d jsonb, "E f" int);
CREATE INDEX ON indexed (a);
CREATE INDEX ON indexed (a);
CREATE INDEX ON indexed (a DESC NULLS LAST, b COLLATE "C" text_pattern_ops DESC, "E f" NULLS FIRST) INCLUDE (c);
CREATE INDEX ON indexed (lower(c), (a + 1), ((d ->> 'a, b)')::int)) WHERE c IN ('x', 'y') AND NOT (a = 1);
CREATE INDEX ON indexed ((CASE WHEN a > 0 THEN b ELSE 'z' END) COLLATE "C", (b || c));
CREATE INDEX ON indexed USING gin (d jsonb_path_ops);
CREATE INDEX ON indexed USING gist (a);
CREATE INDEX ON indexed USING hash (b);
CREATE INDEX ON measure USING gist (ll_to_earth(lat, lon));
CREATE INDEX fuzzy ON indexed USING gist (b tools.gist_trgm_ops (siglen = 32)) WHERE (b OPERATOR(tools.<->) 'x') < 0.5;
CREATE INDEX packed ON indexed (c) WITH (fillfactor = 50);
CREATE INDEX reversed ON indexed (a backwards);
CREATE INDEX answered ON indexed (a) WHERE a > answer();

-- Other kinds of table, and what is no table
CREATE UNLOGGED TABLE scratch (id serial PRIMARY KEY);
CREATE TABLE heir (extra int) INHERITS (scratch);
CREATE TABLE event (id int, day date, PRIMARY KEY (id, day)) PARTITION BY RANGE (day);
CREATE TABLE event_rest PARTITION OF event DEFAULT;
CREATE TABLE remark (id int, day date, FOREIGN KEY (id, day) REFERENCES event,
  CONSTRAINT into_partition FOREIGN KEY (id, day) REFERENCES event_rest);
ALTER TABLE remark ENABLE ROW LEVEL SECURITY;
ALTER TABLE word FORCE ROW LEVEL SECURITY, SET (toast.autovacuum_enabled = false);
ALTER TABLE con DISABLE TRIGGER ALL;
ALTER INDEX measure_ll_to_earth_idx ALTER 1 SET STATISTICS 500;
ALTER SEQUENCE "Counter" SET UNLOGGED;
GRANT SELECT ON remark, "Counter" TO PUBLIC;
GRANT USAGE ON SCHEMA sales TO PUBLIC;
REVOKE USAGE ON TYPE "String" FROM PUBLIC;
ALTER DEFAULT PRIVILEGES GRANT SELECT ON SEQUENCES TO PUBLIC;
CREATE LANGUAGE dialect HANDLER plpgsql_call_handler;
CREATE POLICY mine ON remark USING (id > 0);
CREATE RULE keep AS ON DELETE TO remark DO INSTEAD NOTHING;
CREATE TRIGGER quiet BEFORE UPDATE ON remark FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
CREATE STATISTICS together ON id, day FROM remark;
CREATE VIEW recent AS SELECT * FROM event;
CREATE MATERIALIZED VIEW totals AS SELECT count(*) FROM event;
CREATE PROCEDURE tidy() LANGUAGE sql AS 'SELECT 1';

-- Rows, for the generated C# to copy
INSERT INTO "Order" (id, "it's ""q"" ]", "名前", "😀") VALUES (1, 'a', 'b', 'c');
INSERT INTO kinds (str, grip, letter, letters, padded, ident, class, mail, price, doc, place, span, clock, exact, stamp, wait,
  grid, tags, shape, blobs, sorted, levels, days, own)
VALUES ('a', 'firm', 'x', 'ab', 'a ', 'n', 'pg_class', 'A@b', 1.5, '<a/>', '(1,2)', '[2030-01-01,)', '09:00+02', '09:00:00.123',
  '2030-01-01', '1.25 seconds', '{1,2}', '{a}', '(1, 2)', '{"\\x01"}', 's', '{1}', '1 day', 'o');
INSERT INTO event VALUES (1, '2030-01-01');
