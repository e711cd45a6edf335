-- name: ListPurchases :many
SELECT u.id, u.quantity, u.note, p.name AS buyer, p.email, r.name AS product, r.price
FROM public.purchase u
JOIN public.person p ON p.id = u.person_id
JOIN public.product r ON r.id = u.product_id
WHERE u.person_id = @person_id
ORDER BY u.id;

-- name: GetPerson :one
SELECT * FROM public.person WHERE id = @id;

-- name: GetPeople :batchone
SELECT * FROM public.person WHERE id = @id;
