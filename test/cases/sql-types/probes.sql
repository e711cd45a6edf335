INSERT INTO public.stored (email) VALUES ('a@b') RETURNING concat_ws('|', pg_typeof(id), code, raw, host, price::numeric) -- gives bigint|abc|{}|127.0.0.1|1.50
INSERT INTO public.stored (email) VALUES ('A@B') -- fails on stored_email_key
UPDATE public.stored SET code = 'abcd' -- fails with 22001
UPDATE public.stored SET price = -6 -- fails on stored_price_check
SELECT cached FROM public.stored -- fails with 42703
