CREATE SCHEMA IF NOT EXISTS sales;
CREATE SCHEMA IF NOT EXISTS training;

CREATE EXTENSION IF NOT EXISTS "uuid-ossp";

CREATE TABLE public.name ();

CREATE TABLE sales.customer (
    id UUID PRIMARY KEY DEFAULT uuid_generate_v4(),
    name TEXT NOT NULL UNIQUE,
    created_date TIMESTAMP NOT NULL DEFAULT NOW(),
    age INT4
);

CREATE TABLE sales.listing (
    id SERIAL PRIMARY KEY,
    address_line1 TEXT NOT NULL CHECK (char_length(address_line1) <= 5),
    user_id BIGSERIAL NOT NULL,
    html_body TEXT NOT NULL DEFAULT 'it''s new'
);

CREATE TABLE training.session (
    string TEXT NOT NULL DEFAULT '  padded  ',
    index SMALLSERIAL NOT NULL,
    pk BOOL NOT NULL DEFAULT FALSE,
    listing_id INT4 NOT NULL REFERENCES sales.listing(id),
    seen TIMESTAMP NOT NULL DEFAULT (NOW() at time zone 'utc'),
    temp NUMERIC NOT NULL DEFAULT 25.584,
    ratio FLOAT4 NOT NULL DEFAULT -0.5,
    mass FLOAT8 NOT NULL DEFAULT 1e300,
    wait INTERVAL,
    photo BYTEA
);
