SET TIME ZONE 'America/New_York'
SET DateStyle = 'ISO, DMY'
INSERT INTO public.defaults DEFAULT VALUES RETURNING concat_ws('|', letter, "least", small, "on", missing, key) -- gives é|-9223372036854775808|7|t|NaN|0a0a0a0a-0000-0000-0000-000000000001
SELECT concat_ws('|', day, opens, stamp, instant, utc) FROM public.defaults -- gives 2024-02-29|09:30:00|0001-01-01 00:00:00.000001|2029-12-31 18:00:00-05|2030-01-01 07:00:00-05
SELECT concat_ws('|', grace, term, magic, bag, "none", empty, nothing, brackets) FROM public.defaults -- gives -1 days -02:03:04.5|30 days|\xcafe|{"a": [1]}|{}||a]b[
SELECT array_to_string(words, '|', 'NULL') FROM public.defaults -- gives a, b|c|say "hi" \|null
INSERT INTO public.defaults DEFAULT VALUES RETURNING seen = now() AND today = current_date AND late > now() -- gives true
SELECT count(DISTINCT token) FROM public.defaults -- gives 2
