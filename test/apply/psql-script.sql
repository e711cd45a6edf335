\set ON_ERROR_STOP on
\echo 'it''s; \\ no SQL' \\ CREATE TABLE t (n serial, v text);
CREATE TABLE "odd;""name" ("a;b" text DEFAULT 'x;\', U&"d\0061t;" int, begin int, atomic int, stdin int);
COMMENT ON TABLE t IS 'A line that looks like a command:
\connect other
\.
-- and no comment;';
INSERT INTO t (v) VALUES (E'it\'s;'), ('ends in \'), (U&'\0041;'), (U&'!0041\' UESCAPE '!'), (N'n\'), (B'01'), (X'1F');
INSERT INTO t (v) VALUES ($$ ; $a$ $$), ($a$ $$ ; $A$ $a$), ($é$;$é$) /* one; /* two; */ \q ' */ -- three; '
;
INSERT INTO t (v) SELECT 'first' \; INSERT INTO t (v) SELECT 1\:\:text;
INSERT INTO t (v)
\echo in the middle
SELECT 'sent by g' \g
SELECT begin atomic FROM "odd;""name";
COPY (SELECT stdin FROM "odd;""name") TO stdout;

COPY t (v) FROM stdin; INSERT INTO t (v) VALUES ('on the line of a COPY');
it's; -- data
\\.
\N
/* $$ tab\there
\.
COPY t (v) FROM STDIN WITH (FORMAT csv); copy t (v) from stdin; -- Two on one line.
"two
lines; ""quoted"""
\.
second
\.
COPY t (v) FROM stdin;
\.

SET standard_conforming_strings = off;
SET escape_string_warning = off;
INSERT INTO t (v) VALUES ('off\'; still'), (N'n\';'), ('\\');
RESET standard_conforming_strings;
INSERT INTO t (v) VALUES ('on again\');
SELECT pg_catalog.set_config('standard_conforming_strings', 'off', false);
INSERT INTO t (v) VALUES ('off\'; again');
SET standard_conforming_strings TO 'on';

CREATE TABLE log (v text);
CREATE RULE twice AS ON INSERT TO "odd;""name" DO ALSO (INSERT INTO log VALUES ('a;'); INSERT INTO log VALUES (')'));
CREATE OR REPLACE FUNCTION sign_of(x int) RETURNS text LANGUAGE sql
BEGIN ATOMIC
  SELECT CASE WHEN x > 0 THEN CASE x WHEN 1 THEN 'one;' END END;
  SELECT (CASE WHEN x < 0 THEN 'end' ELSE 'begin' END);
END;
CREATE PROCEDURE note(v text) BEGIN ATOMIC INSERT INTO log VALUES (v); END;
CREATE FUNCTION plain() RETURNS int RETURN CASE WHEN true THEN 1 END;
CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $body$
BEGIN
  NEW.v := NEW.v || $$;$$ || '\'; -- COMMIT;
  RETURN NEW;
END $body$;
CREATE TRIGGER touch BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION touch();
CREATE TYPE mood AS ENUM ('a;', 'b''', 'c\');
CREATE TABLE p (a int, bytes bytea, j jsonb, m mood[]) PARTITION BY RANGE (a);
CREATE TABLE p1 PARTITION OF p DEFAULT;
INSERT INTO p VALUES (1, '\x5c2e0a', '{"a": "\\.\n;"}', ARRAY['c\']::mood[]);
CREATE MATERIALIZED VIEW counts AS SELECT count(*), (ARRAY[1, 2])[1:2] FROM t;
CREATE POLICY few ON log USING (v <> ';');
INSERT INTO "odd;""name" DEFAULT VALUES;
CALL note(sign_of(-1))
