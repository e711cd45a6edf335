CREATE TABLE public.bounds (
    wide FLOAT8 CHECK (wide >= -0.10000000149011612 AND wide <= 0.10000000149011612),
    "inner" FLOAT8 CHECK ("inner" >= 0.1 AND "inner" <= 0.7),
    digits NUMERIC CHECK (digits >= -0.12345679 AND digits <= 0.12345679),
    tiny NUMERIC CHECK (tiny >= 0.000000123456789 AND tiny <= 1.2345679e-7),
    fine NUMERIC CHECK (fine <= 0.3),
    day DATE CHECK ((day >= '0001-01-01' OR day = '-infinity') AND (day <= '9999-12-31' OR day = 'infinity')),
    date DATE CHECK ((date >= '0001-01-01' OR date = '-infinity') AND (date <= '9999-12-31' OR date = 'infinity')),
    wall TIMESTAMP CHECK ((wall >= '0001-01-01 00:00:00' OR wall = '-infinity') AND (wall <= '9999-12-31 23:59:59.999999' OR wall = 'infinity')),
    instant TIMESTAMPTZ CHECK ((instant >= '0001-01-01 00:00:00+00' OR instant = '-infinity') AND instant <= '2100-01-01 00:00:00+00')
);
