INSERT INTO ops.run (day, number, color) VALUES ('2030-01-01', 1, 0) RETURNING concat_ws('|', level, levels, outcome, history[1]) -- gives 2|{1,2}|went_wrong|$$ it's odd
UPDATE ops.run SET color = 1 -- fails on run_color_fkey
UPDATE ops.run SET outcome = 'Fine' -- fails with 22P02
SELECT string_agg(id || name, '|' ORDER BY id) FROM public.color -- gives -1Red|0Leaf green
INSERT INTO ops.run_shade VALUES ('2030-01-01', 1, -1), ('2030-01-01', 1, -1) -- fails on run_shade_pkey
INSERT INTO public.poll DEFAULT VALUES RETURNING concat(answer, '|', skipped) -- gives 1|
SELECT count(*) FROM public.answers -- gives 2
