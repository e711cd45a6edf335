CREATE SCHEMA IF NOT EXISTS sales;
CREATE EXTENSION IF NOT EXISTS "uuid-ossp";
CREATE TYPE sales.order_status AS ENUM ('placed', 'paid', 'shipped', 'cancelled');

CREATE SEQUENCE public.category_id_seq AS INT4;

CREATE TABLE public.category (
    id INT4 CONSTRAINT category_pkey PRIMARY KEY DEFAULT nextval('public.category_id_seq'),
    name TEXT NOT NULL CONSTRAINT category_name_key UNIQUE CONSTRAINT category_name_check CHECK (char_length(name) <= 60)
);

ALTER SEQUENCE public.category_id_seq OWNED BY public.category.id;

CREATE SEQUENCE public.product_id_seq AS INT8;

CREATE TABLE public.product (
    id INT8 CONSTRAINT product_pkey PRIMARY KEY DEFAULT nextval('public.product_id_seq'),
    category_id INT4 NOT NULL,
    sku TEXT NOT NULL CONSTRAINT product_sku_key UNIQUE CONSTRAINT product_sku_check CHECK (char_length(sku) >= 3 AND char_length(sku) <= 20),
    name TEXT NOT NULL CONSTRAINT product_name_check CHECK (char_length(name) <= 200),
    price NUMERIC(10,2) NOT NULL CONSTRAINT product_price_check CHECK (price >= 0),
    tags TEXT[] NOT NULL DEFAULT '{}',
    in_stock BOOL NOT NULL DEFAULT TRUE
);

ALTER SEQUENCE public.product_id_seq OWNED BY public.product.id;

CREATE INDEX product_category_id_idx ON public.product (category_id);

COMMENT ON TABLE public.product IS 'Something that the shop sells.';

CREATE TABLE sales.customer (
    id UUID CONSTRAINT customer_pkey PRIMARY KEY DEFAULT uuid_generate_v4(),
    name TEXT NOT NULL CONSTRAINT customer_name_check CHECK (char_length(name) <= 100),
    email TEXT NOT NULL CONSTRAINT customer_email_key UNIQUE,
    created_at TIMESTAMPTZ NOT NULL DEFAULT NOW()
);

CREATE SEQUENCE sales.order_id_seq AS INT8;

CREATE TABLE sales.order (
    id INT8 CONSTRAINT order_pkey PRIMARY KEY DEFAULT nextval('sales.order_id_seq'),
    customer_id UUID NOT NULL,
    status sales.order_status NOT NULL DEFAULT 'placed',
    placed_at TIMESTAMPTZ NOT NULL DEFAULT NOW(),
    note TEXT
);

ALTER SEQUENCE sales.order_id_seq OWNED BY sales.order.id;

CREATE INDEX order_customer_id_idx ON sales.order (customer_id);

CREATE TABLE sales.order_line (
    order_id INT8 NOT NULL,
    product_id INT8 NOT NULL,
    quantity INT4 NOT NULL DEFAULT 1 CONSTRAINT order_line_quantity_check CHECK (quantity >= 1),
    unit_price NUMERIC(10,2) NOT NULL,
    CONSTRAINT order_line_pkey PRIMARY KEY (order_id, product_id)
);

COMMENT ON COLUMN sales.order_line.unit_price IS 'The price when the order was placed.';

ALTER TABLE public.product ADD CONSTRAINT product_category_id_fkey FOREIGN KEY (category_id) REFERENCES public.category(id);
ALTER TABLE sales.order ADD CONSTRAINT order_customer_id_fkey FOREIGN KEY (customer_id) REFERENCES sales.customer(id);
ALTER TABLE sales.order_line ADD CONSTRAINT order_line_order_id_fkey FOREIGN KEY (order_id) REFERENCES sales.order(id) ON DELETE CASCADE;
ALTER TABLE sales.order_line ADD CONSTRAINT order_line_product_id_fkey FOREIGN KEY (product_id) REFERENCES public.product(id);
