INSERT INTO public.line (price) VALUES (4) RETURNING concat_ws('|', id, position, ticket, doubled) -- gives 1|1|1|8
INSERT INTO public.line (id, price) VALUES (9, 4) -- fails with 428C9
SELECT pg_get_serial_sequence('public.line', 'ticket') -- gives public.tickets
