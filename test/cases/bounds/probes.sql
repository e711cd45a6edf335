INSERT INTO public.bounds VALUES (-0.1, 0.1, -0.123456789, 0.000000123456789, 0, '0001-01-01', '0001-01-01', '0001-01-01', '0001-01-01 00:00Z')
UPDATE public.bounds SET wide = 0.1, "inner" = 0.7, digits = 0.123456789, fine = 0.29999999999999999999, day = '9999-12-31'
UPDATE public.bounds SET day = '0001-12-31 BC' -- fails on bounds_day_check
UPDATE public.bounds SET day = '10000-01-01' -- fails on bounds_day_check
