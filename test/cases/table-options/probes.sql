INSERT INTO public.payment (paid_at, amount) VALUES ('2026-01-05', 1) -- fails with 23514
CREATE TABLE public.payment_2026 PARTITION OF public.payment FOR VALUES FROM ('2026-01-01') TO ('2027-01-01')
INSERT INTO public.payment (paid_at, amount) VALUES ('2026-01-05', 1) RETURNING tableoid::regclass -- gives payment_2026
SELECT pg_get_partkeydef('public.visit'::regclass) -- gives LIST (lower(country) COLLATE "C")
SELECT pg_get_partkeydef('public.shard'::regclass) -- gives HASH (a, ((a + b)), "C" text_pattern_ops)
SELECT string_agg(relname, ' ' ORDER BY relname) FROM pg_class WHERE relpersistence = 'u' AND relkind = 'r' -- gives session session_roles
INSERT INTO public."BlogPost" ("Title", legacy_code) VALUES ('a', 1) RETURNING "CreatedAt" IS NOT NULL AND "ParentId" IS NULL -- gives true
INSERT INTO public."BlogPostRoles" ("BlogPostId", "RoleId") VALUES (1, 0)
INSERT INTO public."Profile" ("blogPostId", "htmlBody") VALUES (2, '') -- fails on Profile_blogPostId_fkey
INSERT INTO public.partition (partition, unlogged, unmanaged, naming, adopt) VALUES (1, 'naming', 0, '', true)
