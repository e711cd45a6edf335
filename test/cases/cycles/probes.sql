INSERT INTO public.employee VALUES (1, 1, NULL) -- fails on employee_department_id_fkey
INSERT INTO public.department VALUES (1, 1) -- fails on department_head_id_fkey
INSERT INTO public.node VALUES ('a', 'b') -- fails on node_parent_fkey
