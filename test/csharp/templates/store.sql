-- name: Buy :one
INSERT INTO store.purchase (customer_id, stage, quantity, price) VALUES (@customer_id, @stage, @quantity, @price) RETURNING code;

-- name: Summary :one
SELECT store.product(quantity) AS product, array_agg(quantity ORDER BY id) AS quantities, store.twice(max(quantity)) AS doubled,
    count(*) FILTER (WHERE quantity ~~~ @near) AS near
FROM store.bought_by(@who);

-- name: WithSizes :many
SELECT id FROM store.purchase WHERE sizes && @sizes;

-- name: CustomerWithPurchases :one
SELECT home::int AS number, ARRAY(SELECT p FROM store.purchase p WHERE customer_id = c.id ORDER BY id) AS purchases
FROM store.customer c WHERE id = @id;

-- name: OpenStages :many
SELECT stage FROM store.open_purchases WHERE name = @name;

-- name: Bump :one
CALL store.bump(@n);

-- name: NextTicket :one
SELECT nextval('store.ticket');

-- name: Record :exec
INSERT INTO store.reading (day, value) VALUES (@day, @value) ON CONFLICT (day) DO UPDATE SET value = excluded.value;

-- name: Readings :many
SELECT value FROM store.reading_2030;

-- name: Logins :many
SELECT * FROM auth.users WHERE login = @login;

-- name: RefreshTotals :exec
REFRESH MATERIALIZED VIEW CONCURRENTLY store.totals;

-- name: AllOdd :one
SELECT * FROM store.odd;

-- name: TotalOf :one
SELECT * FROM store.totals WHERE customer_id = @id;

-- name: CustomerWithOpen :many
SELECT sqlc.embed(o), sqlc.embed(rival) AS rival
FROM public.customer rival, store.customer c LEFT JOIN store.open_purchases o USING (name) WHERE c.id = @id;
