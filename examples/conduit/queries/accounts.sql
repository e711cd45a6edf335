-- name: UpdateAccount :one
-- Changes the fields that are not null.
UPDATE account
SET username = coalesce(sqlc.narg(username), username),
    email = coalesce(sqlc.narg(email), email),
    password_hash = coalesce(sqlc.narg(password_hash), password_hash),
    bio = coalesce(sqlc.narg(bio), bio),
    image = coalesce(sqlc.narg(image), image)
WHERE id = @id
RETURNING *;

-- name: GetProfile :one
SELECT username, bio, image,
    EXISTS (SELECT FROM follow WHERE followed_id = account.id AND follower_id = @viewer_id) AS following
FROM account
WHERE username = @username;

-- name: Follow :exec
INSERT INTO follow (follower_id, followed_id)
SELECT @viewer_id, id FROM account WHERE username = @username
ON CONFLICT DO NOTHING;

-- name: Unfollow :exec
DELETE FROM follow
USING account
WHERE follower_id = @viewer_id AND followed_id = account.id AND username = @username;
