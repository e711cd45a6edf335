CREATE SCHEMA "Odd Schema";
CREATE SCHEMA tools;
CREATE EXTENSION btree_gist;
CREATE EXTENSION citext WITH SCHEMA tools;
CREATE COLLATION tools.nocase (PROVIDER = icu, LOCALE = 'und-u-ks-level2', DETERMINISTIC = false);
CREATE TYPE mood AS ENUM ('sad', 'it''s ok');
CREATE FUNCTION is_fine(t text) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$ SELECT t <> '' $$;
CREATE DOMAIN label AS varchar(20) COLLATE "C" DEFAULT 'none' NOT NULL CONSTRAINT fine CHECK (is_fine(VALUE));
ALTER DOMAIN label ADD CONSTRAINT short CHECK (length(VALUE) < 10) NOT VALID;
CREATE TYPE pair AS (a label, "B b" text COLLATE "C", m mood[]);
CREATE TYPE floats AS RANGE (SUBTYPE = float8, SUBTYPE_DIFF = float8mi);
CREATE SEQUENCE ticket AS integer START 100 INCREMENT 10 CACHE 2 CYCLE;
CREATE SEQUENCE spare;
CREATE TABLE person (
  id serial PRIMARY KEY,
  doubled int GENERATED ALWAYS AS (age * 2) STORED,
  age int CHECK (age > 0),
  email tools.citext NOT NULL UNIQUE WITH (fillfactor = 80),
  nick text COLLATE tools.nocase,
  labels label[],
  ticket int DEFAULT nextval('ticket'),
  born timestamptz DEFAULT '2020-02-03 04:05:06+02',
  both_of pair
) WITH (fillfactor = 70, toast.autovacuum_enabled = false);
ALTER SEQUENCE spare OWNED BY person.age;
ALTER TABLE person ALTER nick SET STORAGE EXTERNAL, ALTER nick SET STATISTICS 500, ALTER nick SET COMPRESSION pglz,
  ALTER age SET (n_distinct = 50), CLUSTER ON person_pkey, REPLICA IDENTITY USING INDEX person_email_key,
  ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE INDEX by_lower ON person (lower(nick) DESC) INCLUDE (age) WITH (fillfactor = 50) WHERE age > 3;
ALTER INDEX by_lower ALTER COLUMN 1 SET STATISTICS 300;
CREATE UNLOGGED TABLE "Odd Schema"."a ""b" (
  "select" bigint GENERATED ALWAYS AS IDENTITY (START 5 INCREMENT 2),
  person_id int,
  during tsrange,
  EXCLUDE USING gist (person_id WITH =, during WITH &&) DEFERRABLE
);
ALTER TABLE "Odd Schema"."a ""b" ADD FOREIGN KEY (person_id) REFERENCES person ON DELETE CASCADE NOT VALID, REPLICA IDENTITY FULL;
CREATE TABLE payment (
  id bigserial, person_id int REFERENCES person, paid date NOT NULL, note text DEFAULT 'x' CHECK (note <> ''),
  PRIMARY KEY (id, paid)
) PARTITION BY RANGE (paid);
CREATE INDEX ON payment (person_id);
CREATE TABLE payment_old PARTITION OF payment (note DEFAULT 'old' NOT NULL, CONSTRAINT small CHECK (id < 1000))
  FOR VALUES FROM (MINVALUE) TO ('2020-01-01') WITH (fillfactor = 90);
CREATE INDEX a_second ON payment_old (person_id);
CREATE TABLE payment_rest PARTITION OF payment DEFAULT PARTITION BY HASH (id);
CREATE TABLE payment_rest_0 PARTITION OF payment_rest FOR VALUES WITH (MODULUS 1, REMAINDER 0);
CREATE TABLE refund (payment_id bigint, paid date, FOREIGN KEY (payment_id, paid) REFERENCES payment);
CREATE TABLE animal (name text CONSTRAINT named CHECK (name <> ''));
CREATE TABLE dog (name text CONSTRAINT named CHECK (name <> ''), breed text);
ALTER TABLE dog INHERIT animal;
CREATE VIEW adults WITH (security_barrier) AS SELECT id, nick, age FROM person WHERE age > 17 WITH LOCAL CHECK OPTION;
ALTER VIEW adults ALTER age SET DEFAULT 18;
CREATE VIEW totals AS SELECT p.id, p.email, count(*) FROM person p JOIN payment_old o ON o.person_id = p.id GROUP BY p.id;
CREATE MATERIALIZED VIEW a_snapshot WITH (fillfactor = 60) AS SELECT id FROM totals;
CREATE UNIQUE INDEX ON a_snapshot (id);
CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = public AS $$ BEGIN RETURN NEW; END $$;
CREATE FUNCTION people(VARIADIC ids int[] DEFAULT '{}') RETURNS SETOF person LANGUAGE sql AS 'SELECT * FROM public.person';
CREATE FUNCTION oldest(OUT age int, OUT n bigint) LANGUAGE sql BEGIN ATOMIC SELECT max(age), count(*) FROM adults; END;
CREATE PROCEDURE clean(IN days int, INOUT gone int) LANGUAGE plpgsql AS $$ BEGIN gone := days; END $$;
CREATE FUNCTION joined(text, text) RETURNS text LANGUAGE sql IMMUTABLE RETURN $1 || $2;
CREATE AGGREGATE join_all(text) (SFUNC = joined, STYPE = text, INITCOND = '', PARALLEL = SAFE);
CREATE AGGREGATE rows_seen(*) (SFUNC = int8inc, STYPE = int8, INITCOND = '0');
CREATE AGGREGATE middle(float8 ORDER BY float8) (SFUNC = ordered_set_transition, STYPE = internal, FINALFUNC = percentile_cont_float8_final);
CREATE TRIGGER touch BEFORE UPDATE OF age ON person FOR EACH ROW WHEN (OLD.nick IS NULL) EXECUTE FUNCTION touch('a');
CREATE CONSTRAINT TRIGGER late AFTER INSERT ON person DEFERRABLE FOR EACH ROW EXECUTE FUNCTION touch();
CREATE TRIGGER touch AFTER INSERT ON payment FOR EACH ROW EXECUTE FUNCTION touch();
CREATE TRIGGER instead INSTEAD OF INSERT ON totals FOR EACH ROW EXECUTE FUNCTION touch();
ALTER TABLE person ENABLE ALWAYS TRIGGER touch;
ALTER TABLE payment_old DISABLE TRIGGER touch;
CREATE RULE keep AS ON DELETE TO refund DO INSTEAD NOTHING;
ALTER TABLE refund DISABLE RULE keep;
CREATE POLICY "own rows" ON person TO sink_reader USING (nick = current_user);
CREATE POLICY paid_up ON person AS RESTRICTIVE FOR UPDATE USING (true) WITH CHECK (EXISTS (SELECT FROM payment WHERE person_id = person.id));
CREATE FUNCTION same(mood, text) RETURNS boolean LANGUAGE sql IMMUTABLE RETURN $1::text = $2;
CREATE OPERATOR === (FUNCTION = same, LEFTARG = mood, RIGHTARG = text, RESTRICT = eqsel);
CREATE OPERATOR CLASS backwards FOR TYPE int USING btree AS OPERATOR 1 >, OPERATOR 3 =, FUNCTION 1 btint4cmp(int, int);
CREATE OPERATOR FAMILY numbers USING hash;
CREATE OPERATOR CLASS small FOR TYPE int2 USING hash FAMILY numbers AS OPERATOR 1 =, FUNCTION 1 hashint2(int2);
ALTER OPERATOR FAMILY numbers USING hash ADD OPERATOR 1 = (int2, int4);
CREATE CAST (text AS mood) WITH INOUT AS ASSIGNMENT;
CREATE TEXT SEARCH DICTIONARY plain (TEMPLATE = simple, ACCEPT = false);
CREATE TEXT SEARCH CONFIGURATION words (COPY = english);
ALTER TEXT SEARCH CONFIGURATION words ALTER MAPPING FOR word, hword WITH plain, english_stem;
CREATE INDEX by_words ON animal USING gin (to_tsvector('words', name));
CREATE STATISTICS related (dependencies) ON age, ticket FROM person;
ALTER STATISTICS related SET STATISTICS 200;
CREATE FUNCTION noticed() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN END $$;
CREATE EVENT TRIGGER noticed ON sql_drop WHEN TAG IN ('DROP CAST') EXECUTE FUNCTION noticed();
ALTER EVENT TRIGGER noticed DISABLE;
CREATE PUBLICATION feed FOR TABLE person (id, email, age) WHERE (age > 1), refund WITH (publish = 'insert');
CREATE FOREIGN DATA WRAPPER nowhere;
CREATE SERVER far FOREIGN DATA WRAPPER nowhere OPTIONS (region 'north');
CREATE FOREIGN TABLE remote (id int OPTIONS (column_name 'Id') NOT NULL) SERVER far OPTIONS (table_name 'Remote');
COMMENT ON SCHEMA tools IS 'Tools';
COMMENT ON TABLE person IS E'It''s a \\ person\nof two lines';
COMMENT ON COLUMN person.age IS 'Years';
COMMENT ON COLUMN adults.age IS 'Years';
COMMENT ON COLUMN pair.a IS 'First';
COMMENT ON COLUMN payment_old.note IS 'Old';
COMMENT ON INDEX person_pkey IS 'Its index';
COMMENT ON CONSTRAINT person_pkey ON person IS 'Its key';
COMMENT ON CONSTRAINT fine ON DOMAIN label IS 'Fine';
COMMENT ON SEQUENCE person_id_seq IS 'Numbers';
COMMENT ON AGGREGATE rows_seen(*) IS 'Counts';
COMMENT ON PROCEDURE clean IS 'Cleans';
COMMENT ON TRIGGER touch ON person IS 'Touches';
COMMENT ON POLICY "own rows" ON person IS 'Own';
COMMENT ON OPERATOR === (mood, text) IS 'Same';
COMMENT ON CAST (text AS mood) IS 'Reads';
GRANT USAGE ON SCHEMA "Odd Schema" TO sink_reader;
REVOKE USAGE ON SCHEMA public FROM PUBLIC;
GRANT ALL ON refund TO sink_reader;
GRANT ALL ON dog TO sink_reader;
REVOKE TRUNCATE ON dog FROM sink_reader;
GRANT SELECT, UPDATE (age) ON person TO sink_reader;
GRANT SELECT (id) ON adults TO "Sink Writer" WITH GRANT OPTION;
GRANT USAGE ON SEQUENCE person_id_seq TO "Sink Writer";
REVOKE DELETE ON animal FROM CURRENT_USER;
REVOKE ALL ON FUNCTION touch(), join_all(text), tools.citext_hash(tools.citext) FROM PUBLIC;
GRANT EXECUTE ON PROCEDURE clean TO sink_reader;
REVOKE USAGE ON DOMAIN label FROM PUBLIC;
GRANT USAGE ON FOREIGN SERVER far TO sink_reader;
ALTER DEFAULT PRIVILEGES IN SCHEMA tools GRANT SELECT ON TABLES TO sink_reader;
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
ALTER DEFAULT PRIVILEGES FOR ROLE "Sink Writer" GRANT ALL ON SEQUENCES TO sink_reader;
CREATE TABLE coded (code varchar(2) CHECK (code IN ('a', 'b''')), is_a boolean GENERATED ALWAYS AS (code IN ('a', 'c')) STORED);
CREATE INDEX ON coded (is_a) WHERE code NOT IN ('x', 'y');
CREATE POLICY known ON coded USING (code IN ('a', 'b'));
CREATE VIEW known AS SELECT code FROM coded WHERE code IN ('a', 'b');
