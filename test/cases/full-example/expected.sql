CREATE SCHEMA IF NOT EXISTS auth;

CREATE EXTENSION IF NOT EXISTS "uuid-ossp";

CREATE TYPE auth.mood AS ENUM ('happy', 'very_sad', 'not sure');

CREATE TABLE public.team (
    id BIGSERIAL PRIMARY KEY
);

CREATE TABLE auth.users (
    id UUID PRIMARY KEY DEFAULT uuid_generate_v4(),
    email_address TEXT NOT NULL UNIQUE CHECK (char_length(email_address) >= 5 AND char_length(email_address) <= 254),
    balance NUMERIC(12,4) NOT NULL DEFAULT 0 CHECK (balance >= 0 AND balance <= 1000000),
    status TEXT NOT NULL DEFAULT 'it''s new' CHECK (status <> ''),
    created_at TIMESTAMPTZ NOT NULL DEFAULT NOW(),
    expires_at TIMESTAMPTZ NOT NULL DEFAULT (now() + interval '30 days'),
    ticket BIGSERIAL NOT NULL,
    team_id INT8 REFERENCES public.team(id) ON DELETE SET NULL ON UPDATE CASCADE,
    visibility INT2 NOT NULL DEFAULT 0,
    mood auth.mood,
    settings JSONB,
    payload JSONB NOT NULL,
    tags TEXT[] NOT NULL,
    UNIQUE (team_id, email_address),
    CONSTRAINT users_db04f317_check CHECK (balance > 0 OR status = 'closed')
);

CREATE INDEX users_created_at_idx ON auth.users (created_at);
CREATE INDEX users_open_idx ON auth.users (status, created_at DESC) WHERE status <> 'closed';

COMMENT ON TABLE auth.users IS 'A person who can sign in.';

CREATE TABLE public.role (
    id INT4 PRIMARY KEY,
    name TEXT NOT NULL
);

INSERT INTO public.role (id, name) VALUES
    (1, 'Admin'),
    (2, 'Editor')
ON CONFLICT (id) DO UPDATE SET name = EXCLUDED.name;

CREATE TABLE auth.users_roles (
    users_id UUID NOT NULL REFERENCES auth.users(id) ON DELETE CASCADE ON UPDATE CASCADE,
    role_id INT4 NOT NULL REFERENCES public.role(id),
    PRIMARY KEY (users_id, role_id)
);
