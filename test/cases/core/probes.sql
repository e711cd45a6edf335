INSERT INTO sales.customer (name) VALUES ('Ada') RETURNING id IS NOT NULL AND age IS NULL -- gives true
INSERT INTO sales.customer (name) VALUES ('Ada') -- fails on customer_name_key
INSERT INTO public.name DEFAULT VALUES
INSERT INTO sales.listing (address_line1) VALUES ('12345') RETURNING concat_ws('|', id, user_id, html_body) -- gives 1|1|it's new
INSERT INTO sales.listing (address_line1) VALUES ('123456') -- fails on listing_address_line1_check
INSERT INTO training.session (listing_id) VALUES (1) RETURNING concat_ws('|', string, index, pk, temp, ratio, mass) -- gives   padded  |1|f|25.584|-0.5|1e+300
INSERT INTO training.session (listing_id) VALUES (9) -- fails on session_listing_id_fkey
SET TIME ZONE 'Asia/Tokyo'
INSERT INTO training.session (listing_id) VALUES (1) RETURNING seen = now() AT TIME ZONE 'UTC' -- gives true
