CREATE EXTENSION IF NOT EXISTS citext;

CREATE TABLE public.stored (
    id BIGSERIAL PRIMARY KEY,
    email citext NOT NULL UNIQUE,
    code VARCHAR(3) COLLATE "C" NOT NULL DEFAULT 'abc',
    raw JSONB NOT NULL DEFAULT '{}',
    host inet NOT NULL DEFAULT '127.0.0.1',
    labels character varying(5)[],
    seen timestamp(3) with time zone,
    price MONEY NOT NULL DEFAULT CAST(1.5 AS MONEY) CHECK (price >= CAST(-5 AS MONEY))
);
