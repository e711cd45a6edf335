CREATE TABLE public.limits (
    code TEXT CHECK (char_length(code) >= 2 AND char_length(code) <= 3) CONSTRAINT limits_code_b7184568_check CHECK (code = upper(code)) CONSTRAINT not_xx CHECK (code <> 'XX'),
    blob BYTEA CHECK (octet_length(blob) <= 2),
    ratio FLOAT4 CHECK (ratio >= 0 AND ratio <= '0.1'),
    since DATE CONSTRAINT recent CHECK (since >= '2020-01-01'),
    low INT4,
    high INT4 CONSTRAINT limits_high_check CHECK (high >= low),
    CONSTRAINT limits_eb4559a3_check CHECK ((ARRAY[1, 2])[1] = 1 AND coalesce(code, ']') <> ';--')
);
