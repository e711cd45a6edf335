DO $$ BEGIN
    CREATE TYPE public.unlogged AS ENUM ('partition', 'naming');
EXCEPTION WHEN duplicate_object THEN NULL;
END $$;

CREATE TABLE IF NOT EXISTS public."BlogPost" (
    "Id" SERIAL PRIMARY KEY,
    "CreatedAt" TIMESTAMP NOT NULL DEFAULT NOW(),
    "ParentId" INT4 REFERENCES public."BlogPost"("Id"),
    "Title" TEXT NOT NULL CHECK (char_length("Title") <= 20) CONSTRAINT "BlogPost_Title_d72ab9bb_check" CHECK ("Title" <> ''),
    legacy_code INT4,
    UNIQUE ("ParentId", "Title")
);

CREATE INDEX IF NOT EXISTS "BlogPost_CreatedAt_idx" ON public."BlogPost" ("CreatedAt");

CREATE TABLE IF NOT EXISTS public.role (
    id INT4 PRIMARY KEY,
    name TEXT NOT NULL
);

INSERT INTO public.role (id, name) VALUES
    (0, 'Admin')
ON CONFLICT (id) DO UPDATE SET name = EXCLUDED.name;

CREATE TABLE IF NOT EXISTS public."BlogPostRoles" (
    "BlogPostId" INT4 NOT NULL REFERENCES public."BlogPost"("Id") ON DELETE CASCADE ON UPDATE CASCADE,
    "RoleId" INT4 NOT NULL REFERENCES public.role(id),
    PRIMARY KEY ("BlogPostId", "RoleId")
);

CREATE TABLE IF NOT EXISTS public."Profile" (
    "blogPostId" INT4 PRIMARY KEY REFERENCES public."BlogPost"("Id"),
    "htmlBody" TEXT
);

CREATE TABLE IF NOT EXISTS public.adopt ();

CREATE TABLE IF NOT EXISTS public.partition (
    partition INT4 PRIMARY KEY,
    unlogged public.unlogged NOT NULL,
    unmanaged INT4 NOT NULL,
    naming TEXT NOT NULL,
    adopt BOOL NOT NULL
);

CREATE TABLE IF NOT EXISTS public.naming (
    partition INT4 NOT NULL REFERENCES public.partition(partition)
);

CREATE TABLE IF NOT EXISTS public.payment (
    id BIGSERIAL NOT NULL,
    paid_at DATE NOT NULL,
    amount NUMERIC NOT NULL,
    PRIMARY KEY (id, paid_at)
) PARTITION BY RANGE (paid_at);

CREATE INDEX IF NOT EXISTS payment_amount_idx ON public.payment (amount);
CREATE UNIQUE INDEX IF NOT EXISTS payment_amount_paid_at_idx ON public.payment (amount, paid_at);

CREATE TABLE IF NOT EXISTS public.refund (
    payment INT8 NOT NULL,
    paid_at DATE NOT NULL,
    FOREIGN KEY (payment, paid_at) REFERENCES public.payment(id, paid_at)
);

CREATE SEQUENCE IF NOT EXISTS public.session_numbers AS INT4;

CREATE UNLOGGED TABLE IF NOT EXISTS public.session (
    id INT4 PRIMARY KEY DEFAULT nextval('public.session_numbers')
);

ALTER SEQUENCE public.session_numbers OWNED BY public.session.id;
DO $$ BEGIN IF current_setting('server_version_num')::int >= 150000 THEN EXECUTE 'ALTER SEQUENCE public.session_numbers SET UNLOGGED'; END IF; END $$;

CREATE UNLOGGED TABLE IF NOT EXISTS public.session_roles (
    session_id INT4 NOT NULL REFERENCES public.session(id) ON DELETE CASCADE ON UPDATE CASCADE,
    role_id INT4 NOT NULL REFERENCES public.role(id),
    PRIMARY KEY (session_id, role_id)
);

CREATE TABLE IF NOT EXISTS public.shard (
    a INT4 NOT NULL,
    b INT4 NOT NULL,
    "C" TEXT NOT NULL
) PARTITION BY HASH (a, (a + b), "C" text_pattern_ops);

CREATE TABLE IF NOT EXISTS public.visit (
    country TEXT NOT NULL
) PARTITION BY LIST (lower(country) COLLATE "C");
