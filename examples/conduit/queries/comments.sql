-- name: ListComments :many
-- An article's comments, oldest first, or only the one with this id.
SELECT sqlc.embed(comment), sqlc.embed(author) AS author,
    EXISTS (SELECT FROM follow WHERE followed_id = author.id AND follower_id = @viewer_id) AS following
FROM comment
JOIN account author ON author.id = comment.author_id
WHERE comment.article_id = @article_id AND (sqlc.narg(id) IS NULL OR comment.id = sqlc.narg(id))
ORDER BY comment.id;
