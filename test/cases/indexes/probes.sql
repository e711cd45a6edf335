INSERT INTO public.post (title, slug, tags, deleted) VALUES ('t', 'a', '{}', true), ('t', 'a', '{}', false)
INSERT INTO public.post (title, slug, tags) VALUES ('t', 'A', '{}') -- fails with 23505
SELECT indexdef FROM pg_indexes WHERE indexname = 'post_score_idx' -- gives CREATE INDEX post_score_idx ON public.post USING btree (score DESC NULLS LAST)
