CREATE DOMAIN store.email AS text CHECK (VALUE LIKE '%@%');
CREATE DOMAIN store.positive AS int CHECK (VALUE > 0);
CREATE DOMAIN store.labels AS text[];
CREATE DOMAIN store.amount AS numeric(10,2);
CREATE DOMAIN store.moment AS timestamptz;
CREATE TYPE store.address AS (street text, number int);
CREATE SEQUENCE store.ticket START 100;
CREATE TABLE store.reading_2030 PARTITION OF store.reading FOR VALUES FROM ('2030-01-01') TO ('2031-01-01');

CREATE FUNCTION store.fill_code() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.code := coalesce(NEW.code, 'P' || NEW.quantity);
    RETURN NEW;
END $$;
CREATE TRIGGER fill_code BEFORE INSERT ON store.purchase FOR EACH ROW EXECUTE FUNCTION store.fill_code();

CREATE FUNCTION store.twice(n store.positive) RETURNS store.positive LANGUAGE sql IMMUTABLE AS 'SELECT n * 2';
CREATE FUNCTION store.bought_by(who bigint) RETURNS SETOF store.purchase LANGUAGE sql STABLE
    AS 'SELECT * FROM store.purchase WHERE customer_id = who';
CREATE PROCEDURE store.bump(INOUT n int) LANGUAGE sql AS 'SELECT n + 1';
CREATE AGGREGATE store.product(bigint) (SFUNC = int8mul, STYPE = bigint, INITCOND = 1);
CREATE FUNCTION store.is_near(int, int) RETURNS bool LANGUAGE sql IMMUTABLE RETURN abs($1 - $2) < 2;
CREATE OPERATOR public.~~~ (FUNCTION = store.is_near, LEFTARG = int, RIGHTARG = int);
CREATE FUNCTION store.house_number(store.address) RETURNS int LANGUAGE sql IMMUTABLE RETURN ($1).number;
CREATE CAST (store.address AS int) WITH FUNCTION store.house_number(store.address);

CREATE VIEW store.open_purchases AS
SELECT p.id, p.stage, p.quantity, p.sizes, c.name, c.mood, c.prefs, c.secret, u.login
FROM store.purchase p JOIN store.customer c ON c.id = p.customer_id LEFT JOIN auth.users u ON u.login = c.name
WHERE p.stage = 1;
COMMENT ON VIEW store.open_purchases IS 'Purchases that are <not> paid.';
COMMENT ON COLUMN store.open_purchases.login IS 'Of the customer''s account.';

-- What each customer has bought.
-- @class CustomerTotal
-- @notnull customer_id
-- @type stats json<Dictionary<string, int>>
CREATE MATERIALIZED VIEW store.totals AS
SELECT customer_id, count(*) AS purchases, avg(quantity) / 7 AS share, array_agg(quantity) AS quantities,
    jsonb_build_object('most', max(quantity)) AS stats
FROM store.purchase GROUP BY customer_id;
CREATE UNIQUE INDEX totals_key ON store.totals (customer_id);
CREATE INDEX totals_purchases ON store.totals (purchases DESC);

CREATE VIEW store.odd AS
SELECT 1, 2 AS "zip code", 3 AS zip_code, 4 AS odd, 5 AS class, 6 AS "ToString", 7 AS "{x}""*/", 8 AS "%", 9 AS "2nd",
    10 AS finalize, 11 AS odd_value, 12 AS guid, md5('')::uuid AS "Task",
    age(date '2030-03-01', date '2030-01-01') AS months, ARRAY[ARRAY[1], ARRAY[2]] AS grid, point(1, 2) AS spot,
    'pg_class'::regclass AS relation, 'x'::"char" AS letter, ROW('Elm', 3)::store.address AS address,
    ARRAY['calm', NULL]::public.mood[] AS moods, ARRAY[1, NULL] AS gaps, inet '10.0.0.1' AS host,
    (SELECT r FROM store.reading r WHERE false) AS whole_row;

CREATE VIEW public.recent AS SELECT 'public' AS place;
CREATE VIEW store.recent AS SELECT 'store' AS place;
CREATE VIEW public.customer AS SELECT 'table' AS rival;
CREATE VIEW public.stage AS SELECT 'enum' AS rival;
CREATE VIEW public.queries AS SELECT 'class' AS rival;
CREATE VIEW public.summary_row AS SELECT 'record' AS rival;
CREATE VIEW public.prefs AS SELECT 'own' AS rival;
CREATE VIEW public.recent_repository AS SELECT 'repository' AS rival;
CREATE VIEW public."?" AS SELECT;
CREATE MATERIALIZED VIEW public.task AS SELECT 1 AS system;
CREATE VIEW public.system AS SELECT now() AS date_time_offset;
CREATE VIEW public.read AS SELECT 1 AS count;

-- @noclass
CREATE VIEW public.receipt AS SELECT 1 AS number;

CREATE TYPE spot AS (aisle int, side text);
CREATE DOMAIN cool_spot AS spot;
