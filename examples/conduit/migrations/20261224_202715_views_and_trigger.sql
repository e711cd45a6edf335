-- Finds the extensions in whichever schema they are installed.
DO $$ BEGIN
    PERFORM set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''),
        string_agg(extnamespace::regnamespace::text, ', ')), true)
    FROM pg_extension WHERE extname IN ('citext');
END $$;

DO $$ BEGIN PERFORM set_config('search_path', concat_ws(', ', 'public', nullif(current_setting('search_path'), '')), true); END $$;

CREATE FUNCTION set_updated_at() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.updated_at := now();
    RETURN NEW;
END $$;

CREATE VIEW article_stats AS
SELECT id AS article_id, (SELECT count(*) FROM favorite WHERE article_id = article.id) AS favorites_count
FROM article;

CREATE VIEW tag_usage AS
SELECT name, count(*) AS articles FROM tag GROUP BY name;

CREATE TRIGGER set_updated_at BEFORE UPDATE ON article
FOR EACH ROW WHEN (OLD IS DISTINCT FROM NEW) EXECUTE FUNCTION set_updated_at();

COMMENT ON VIEW public.tag_usage IS 'A tag, with the number of articles that have it.';

-- lazy-elephant: checksum as planned fb668c350d89c5a5
