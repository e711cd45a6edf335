INSERT INTO app.account DEFAULT VALUES RETURNING id IS NOT NULL -- gives true
SELECT count(*) FROM pg_extension WHERE extname = 'uuid-ossp' -- gives 0
