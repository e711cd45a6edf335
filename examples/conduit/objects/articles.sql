CREATE FUNCTION set_updated_at() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.updated_at := now();
    RETURN NEW;
END $$;

CREATE TRIGGER set_updated_at BEFORE UPDATE ON article
FOR EACH ROW WHEN (OLD IS DISTINCT FROM NEW) EXECUTE FUNCTION set_updated_at();

-- @noclass
CREATE VIEW article_stats AS
SELECT id AS article_id, (SELECT count(*) FROM favorite WHERE article_id = article.id) AS favorites_count
FROM article;
