CREATE TABLE public.employee (
    id INT4 PRIMARY KEY,
    department_id INT4 NOT NULL,
    boss_id INT4 REFERENCES public.employee(id)
);

CREATE TABLE public.department (
    id INT4 PRIMARY KEY,
    head_id INT4 REFERENCES public.employee(id)
);

CREATE TABLE public.node (
    code TEXT NOT NULL,
    parent TEXT
);

CREATE UNIQUE INDEX node_code_idx ON public.node (code);

ALTER TABLE public.employee ADD CONSTRAINT employee_department_id_fkey FOREIGN KEY (department_id) REFERENCES public.department(id);
ALTER TABLE public.node ADD CONSTRAINT node_parent_fkey FOREIGN KEY (parent) REFERENCES public.node(code);
