INSERT INTO public.limits (code, blob, ratio, since, low, high) VALUES ('ÄÖÜ', '\x0102', 0.1, '2020-01-01', 1, 1)
UPDATE public.limits SET code = 'A' -- fails on limits_code_check
UPDATE public.limits SET code = 'ab' -- fails with 23514
UPDATE public.limits SET code = 'XX' -- fails on not_xx
UPDATE public.limits SET code = ';--' -- fails with 23514
UPDATE public.limits SET blob = '\x010203' -- fails on limits_blob_check
UPDATE public.limits SET ratio = 0.11 -- fails on limits_ratio_check
UPDATE public.limits SET since = '2019-12-31' -- fails on recent
UPDATE public.limits SET high = 0 -- fails on limits_high_check
