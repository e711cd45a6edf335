SELECT replace(obj_description('public.note'::regclass), E'\n', '|') -- gives First line with 'quotes' and a \ backslash.||Third line */ -- <b>
SELECT replace(col_description('public.note'::regclass, 1), E'\n', '|') -- gives Before.|After.
SELECT col_description('public.note'::regclass, 2) IS NULL -- gives true
SELECT obj_description('public.trailing'::regclass) -- gives About the table.
SELECT col_description('public.leading'::regclass, 2) -- gives About the name.
