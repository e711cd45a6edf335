INSERT INTO public.shelf VALUES (1, 1, 'a', NULL), (1, 2, 'b', 2)
INSERT INTO public.shelf VALUES (1, 1, 'c', 3) -- fails on shelf_pkey
INSERT INTO public.shelf VALUES (2, 1, 'c', NULL) -- fails on shelf_serial_key
UPDATE public.shelf SET label = CASE label WHEN 'a' THEN 'b' ELSE 'a' END
INSERT INTO public.book VALUES ('x', 1, 2)
INSERT INTO public.book VALUES ('x', 1, 1) -- fails on book_id
INSERT INTO public.book VALUES ('y', 1, 2) -- fails on book_slot_room_key
INSERT INTO public.book VALUES ('y', 2, 1) -- fails on on_shelf
UPDATE public.shelf SET room = 5
SELECT room FROM public.book -- gives 5
INSERT INTO public.cover VALUES ('x')
DELETE FROM public.shelf -- fails on cover_isbn_fkey
