CREATE SCHEMA IF NOT EXISTS ops;

DO $body1$ BEGIN
  CREATE TYPE ops.result AS ENUM ('fine', 'went_wrong', '$$ it''s odd');
EXCEPTION WHEN duplicate_object THEN NULL;
END $body1$;
COMMENT ON TYPE ops.result IS 'How it went.';

CREATE TABLE IF NOT EXISTS public.color (
  id INT2 PRIMARY KEY,
  name TEXT NOT NULL
);

INSERT INTO public.color (id, name) VALUES
  (-1, 'Red'),
  (0, 'Leaf green')
ON CONFLICT (id) DO UPDATE SET name = EXCLUDED.name;

CREATE TABLE IF NOT EXISTS ops.run (
  day DATE NOT NULL,
  number INT4 NOT NULL,
  level INT2 NOT NULL DEFAULT 2,
  levels INT2[] NOT NULL DEFAULT '{"1","2"}',
  outcome ops.result NOT NULL DEFAULT 'went_wrong',
  history ops.result[] NOT NULL DEFAULT '{"$$ it''s odd"}',
  color INT2 REFERENCES public.color(id) ON DELETE SET NULL,
  PRIMARY KEY (day, number)
);

CREATE TABLE IF NOT EXISTS ops.run_shade (
  run_day DATE NOT NULL,
  run_number INT4 NOT NULL,
  color_id INT2 NOT NULL REFERENCES public.color(id),
  PRIMARY KEY (run_day, run_number, color_id),
  FOREIGN KEY (run_day, run_number) REFERENCES ops.run(day, number) ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE IF NOT EXISTS public.answers (
  id INT4 PRIMARY KEY,
  name TEXT NOT NULL
);

INSERT INTO public.answers (id, name) VALUES
  (0, 'Yes'),
  (1, 'Null')
ON CONFLICT (id) DO UPDATE SET name = EXCLUDED.name;

CREATE TABLE IF NOT EXISTS public.poll (
  answer INT4 REFERENCES public.answers(id) DEFAULT 1,
  skipped INT4 REFERENCES public.answers(id)
);
