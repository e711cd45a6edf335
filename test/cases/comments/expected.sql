CREATE TABLE public.leading (
    id INT4 NOT NULL,
    name TEXT NOT NULL
);

COMMENT ON COLUMN public.leading.name IS 'About the name.';

CREATE TABLE public.note (
    id INT4 PRIMARY KEY,
    body TEXT NOT NULL
);

COMMENT ON TABLE public.note IS E'First line with ''quotes'' and a \\ backslash.\n\nThird line */ -- <b>';
COMMENT ON COLUMN public.note.id IS E'Before.\nAfter.';

CREATE TABLE public.trailing (
    id INT4 NOT NULL
);

COMMENT ON TABLE public.trailing IS 'About the table.';
