INSERT INTO public.a VALUES (-1) -- fails on a_b_c_check
INSERT INTO public.a_b VALUES (-1) -- fails on a_b_c_check
INSERT INTO public.a DEFAULT VALUES -- fails on a_b_c_fkey
