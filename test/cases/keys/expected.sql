CREATE TABLE public.shelf (
    room INT4 NOT NULL,
    slot INT4 NOT NULL,
    label TEXT NOT NULL CONSTRAINT one_label UNIQUE DEFERRABLE INITIALLY DEFERRED,
    serial INT4 UNIQUE NULLS NOT DISTINCT,
    PRIMARY KEY (room, slot)
);

CREATE TABLE public.book (
    isbn TEXT NOT NULL,
    room INT4 NOT NULL,
    slot INT4 NOT NULL,
    CONSTRAINT book_id PRIMARY KEY (isbn),
    UNIQUE (slot, room),
    CONSTRAINT on_shelf FOREIGN KEY (slot, room) REFERENCES public.shelf(slot, room) ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE public.cover (
    isbn TEXT PRIMARY KEY REFERENCES public.book(isbn) ON DELETE RESTRICT
);
