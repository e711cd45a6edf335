CREATE SEQUENCE IF NOT EXISTS public.a_b_c_9ed40459_seq AS INT4;

CREATE TABLE IF NOT EXISTS public.a_b (
    c INT4 NOT NULL DEFAULT nextval('public.a_b_c_9ed40459_seq') CONSTRAINT a_b_c_9ed40459_key UNIQUE CONSTRAINT a_b_c_check CHECK (c >= 0)
);

ALTER SEQUENCE public.a_b_c_9ed40459_seq OWNED BY public.a_b.c;

CREATE INDEX IF NOT EXISTS a_b_c_52e9eec3_idx ON public.a_b (c);

CREATE TABLE IF NOT EXISTS public.a (
    b_c SERIAL NOT NULL CONSTRAINT a_b_c_fkey REFERENCES public.a_b(c) UNIQUE CONSTRAINT a_b_c_check CHECK (b_c >= 0)
);

CREATE INDEX IF NOT EXISTS a_b_c_idx ON public.a (b_c);

CREATE TABLE IF NOT EXISTS public.a_pkey (
    id INT4 NOT NULL
);

CREATE SEQUENCE IF NOT EXISTS public.a_very_long_table_name_that_leaves_little_room_a_c_635dfe93_seq AS INT8;

CREATE TABLE IF NOT EXISTS public.a_very_long_table_name_that_leaves_little_room (
    a_column_name_that_is_also_rather_long_indeed INT8 PRIMARY KEY DEFAULT nextval('public.a_very_long_table_name_that_leaves_little_room_a_c_635dfe93_seq'),
    größenverhältnis_über_äußere_wände INT4 NOT NULL CONSTRAINT a_very_long_table_name_that_leaves_little_room_gr_6eb1f65f_key UNIQUE
);

ALTER SEQUENCE public.a_very_long_table_name_that_leaves_little_room_a_c_635dfe93_seq OWNED BY public.a_very_long_table_name_that_leaves_little_room.a_column_name_that_is_also_rather_long_indeed;

DO $$ BEGIN
    ALTER TABLE public.a_b ADD CONSTRAINT a_b_c_fkey FOREIGN KEY (c) REFERENCES public.a(b_c);
EXCEPTION WHEN duplicate_object THEN NULL;
END $$;
