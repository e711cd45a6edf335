CREATE EXTENSION IF NOT EXISTS btree_gin;
CREATE EXTENSION IF NOT EXISTS pg_trgm;

CREATE TABLE public.post (
    title TEXT NOT NULL,
    slug TEXT NOT NULL,
    tags TEXT[] NOT NULL,
    score INT4,
    deleted BOOL NOT NULL DEFAULT FALSE
);

CREATE INDEX post_title_idx ON public.post (title);
CREATE INDEX post_tags_idx ON public.post USING gin (tags);
CREATE INDEX post_score_idx ON public.post (score DESC NULLS LAST);
CREATE UNIQUE INDEX post_slug_50b4ae2c_idx ON public.post ((lower(slug))) WHERE NOT deleted;
CREATE INDEX post_title_8ded016e_idx ON public.post (title DESC);
CREATE INDEX post_search ON public.post USING gin (title gin_trgm_ops);
CREATE INDEX post_score_tags_idx ON public.post USING gin (score, tags);
CREATE INDEX post_slug_title_idx ON public.post (slug) INCLUDE (title);
