-- name: ListArticles :many
-- A page of articles without their bodies. A filter that is null lets all pass.
-- @sort Newest: a.created_at DESC, a.id DESC
-- @sort Popular: favorites_count DESC, a.id DESC
SELECT a.slug, a.title, a.description, a.created_at, a.updated_at, sqlc.embed(author) AS author,
    ARRAY(SELECT name FROM tag WHERE article_id = a.id ORDER BY name) AS tag_list,
    EXISTS (SELECT FROM favorite WHERE article_id = a.id AND account_id = @viewer_id) AS favorited,
    stats.favorites_count,
    follow.follower_id IS NOT NULL AS following,
    count(*) OVER () AS total
FROM article a
JOIN account author ON author.id = a.author_id
JOIN article_stats stats ON stats.article_id = a.id
LEFT JOIN follow ON follow.followed_id = author.id AND follow.follower_id = @viewer_id
WHERE (NOT @only_followed OR follow.follower_id IS NOT NULL)
    AND (sqlc.narg(tag) IS NULL OR a.id IN (SELECT article_id FROM tag WHERE name = sqlc.narg(tag)))
    AND (sqlc.narg(author) IS NULL OR author.username = sqlc.narg(author))
    AND (sqlc.narg(favorited_by) IS NULL OR a.id IN (
        SELECT article_id FROM favorite JOIN account fan ON fan.id = account_id
        WHERE fan.username = sqlc.narg(favorited_by)))
ORDER BY @sort
LIMIT @limit OFFSET @offset;

-- name: GetArticle :one
-- An article with its author and its tags.
SELECT sqlc.embed(article), sqlc.embed(author) AS author,
    ARRAY(SELECT sqlc.embed(tag) FROM tag WHERE article_id = article.id ORDER BY name) AS tags,
    EXISTS (SELECT FROM favorite WHERE article_id = article.id AND account_id = @viewer_id) AS favorited,
    stats.favorites_count,
    EXISTS (SELECT FROM follow WHERE followed_id = author.id AND follower_id = @viewer_id) AS following
FROM article
JOIN account author ON author.id = article.author_id
JOIN article_stats stats ON stats.article_id = article.id
WHERE slug = @slug;

-- name: UpdateArticle :exec
-- Changes the fields that are not null. A trigger sets updated_at.
UPDATE article
SET slug = @slug,
    title = coalesce(sqlc.narg(title), title),
    description = coalesce(sqlc.narg(description), description),
    body = coalesce(sqlc.narg(body), body)
WHERE id = @id;

-- name: AddTags :batchexec
INSERT INTO tag (article_id, name) VALUES (@article_id, @name) ON CONFLICT DO NOTHING;

-- name: Favorite :exec
INSERT INTO favorite (account_id, article_id)
SELECT @viewer_id, id FROM article WHERE slug = @slug
ON CONFLICT DO NOTHING;

-- name: Unfavorite :exec
DELETE FROM favorite
USING article
WHERE account_id = @viewer_id AND article_id = article.id AND slug = @slug;
