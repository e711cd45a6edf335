CREATE VIEW tag_usage AS
SELECT name, count(*) AS articles FROM tag GROUP BY name;

COMMENT ON VIEW tag_usage IS 'A tag, with the number of articles that have it.';
