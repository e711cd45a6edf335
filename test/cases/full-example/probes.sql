INSERT INTO public.team DEFAULT VALUES
INSERT INTO auth.users (email_address, payload, tags, team_id, mood, balance) VALUES ('a@b.c', '{}', '{x}', 1, 'not sure', 2) RETURNING concat_ws('|', balance, status, ticket, visibility, expires_at - created_at) -- gives 2.0000|it's new|1|0|30 days
UPDATE auth.users SET balance = DEFAULT, status = 'closed' RETURNING balance -- gives 0.0000
UPDATE auth.users SET status = 'open' -- fails with 23514
UPDATE auth.users SET balance = 1, email_address = 'a@b' -- fails on users_email_address_check
UPDATE auth.users SET balance = 1000001 -- fails on users_balance_check
UPDATE auth.users SET balance = 1, status = '' -- fails on users_status_check
INSERT INTO auth.users_roles SELECT id, 2 FROM auth.users RETURNING role_id -- gives 2
INSERT INTO auth.users_roles SELECT id, 3 FROM auth.users -- fails on users_roles_role_id_fkey
DELETE FROM public.team
SELECT team_id IS NULL FROM auth.users -- gives true
SELECT obj_description('auth.users'::regclass) -- gives A person who can sign in.
DELETE FROM auth.users
SELECT count(*) FROM auth.users_roles -- gives 0
