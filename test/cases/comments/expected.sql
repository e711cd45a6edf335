CREATE TABLE public.note (
    id INT4 PRIMARY KEY,
    body TEXT NOT NULL
);

COMMENT ON TABLE public.note IS E'First line with ''quotes'' and a \\ backslash.\n\nThird line */ -- <b>';
COMMENT ON COLUMN public.note.id IS E'Before.\nAfter.';
