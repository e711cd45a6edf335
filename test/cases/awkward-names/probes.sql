INSERT INTO public.user (id, "order") VALUES (1, 2) RETURNING "order" -- gives 2
INSERT INTO "order".group (id, user_id, größe) VALUES (1, 1, 3) RETURNING "2fa" -- gives true
INSERT INTO public.enum (time, values) VALUES (1, 0) -- fails on enum_values_check
INSERT INTO "My Schema"."Odd ""Name""; --" DEFAULT VALUES RETURNING "a.b" -- gives \ ' */ $$
