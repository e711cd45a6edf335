CREATE SCHEMA IF NOT EXISTS "My Schema";
CREATE SCHEMA IF NOT EXISTS "order";

CREATE TABLE "My Schema"."Odd ""Name""; --" (
    "Id" SERIAL PRIMARY KEY,
    "a.b" TEXT NOT NULL DEFAULT E'\\ '' */ $$' UNIQUE
);

CREATE TABLE public.user (
    id INT4 PRIMARY KEY,
    "order" INT4 NOT NULL,
    "select" TEXT,
    class TEXT,
    event TEXT,
    "user" TEXT
);

CREATE TABLE "order".group (
    id INT4 PRIMARY KEY,
    user_id INT4 NOT NULL REFERENCES public.user(id),
    größe INT4 NOT NULL,
    名前 TEXT,
    "2fa" BOOL NOT NULL DEFAULT TRUE,
    first_name TEXT
);

CREATE TABLE public.enum (
    time INT4 NOT NULL,
    values INT4 NOT NULL CHECK (values >= 1)
);
