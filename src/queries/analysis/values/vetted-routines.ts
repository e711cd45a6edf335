// The functions and operators of PostgreSQL and its extensions whose results are known not to be NULL. STRICT says
// only the reverse, so each was vetted with all its overloads; `calls.ts` has those that depend on their arguments.

function names(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}

/** Not NULL whatever their arguments are, unless those are passed with VARIADIC. */
export const neverNullFunctions = names(`
  concat json_build_array json_build_object jsonb_build_array jsonb_build_object num_nonnulls num_nulls pg_typeof
  quote_nullable`);

/** The same, but with the bounds of a range as its optional arguments. */
export const rangeConstructors = names('daterange int4range int8range numrange tsrange tstzrange');

/** Not NULL unless their first argument is. */
export const firstArgumentFunctions = names('concat_ws format');

/** Not NULL unless an argument is. */
export const nullOnlyForNullFunctions = names(`
  abs cbrt ceil ceiling degrees div exp floor gcd lcm ln log log10 mod pi pow power radians random round sign sqrt trunc
  acos asin atan atan2 cos cot sin tan width_bucket

  ascii bit_length btrim char_length character_length chr convert_from convert_to decode encode initcap left length
  like_escape lpad ltrim md5 normalize octet_length overlay position quote_ident quote_literal regexp_count regexp_like
  regexp_replace repeat replace reverse right rpad rtrim sha224 sha256 sha384 sha512 similar_to_escape split_part
  starts_with strpos substr to_hex translate hashtext hashtextextended

  age clock_timestamp date_bin date_trunc isfinite justify_days justify_hours justify_interval make_date make_interval
  make_time make_timestamp make_timestamptz now statement_timestamp timezone to_date to_timestamp transaction_timestamp

  bool date float4 float8 int2 int4 int8 numeric text timestamp timestamptz

  array_to_json json_array_length json_strip_nulls json_typeof jsonb_array_length jsonb_insert jsonb_pretty jsonb_set
  jsonb_strip_nulls jsonb_typeof jsonb_path_query_array row_to_json to_json to_jsonb

  array_to_string cardinality isempty lower_inc lower_inf upper_inc upper_inf family host masklen

  phraseto_tsquery plainto_tsquery setweight to_tsquery to_tsvector ts_headline ts_rank ts_rank_cd websearch_to_tsquery

  current_database gen_random_uuid nextval currval lastval setval pg_backend_pid pg_current_xact_id txid_current
  pg_try_advisory_lock pg_try_advisory_lock_shared pg_try_advisory_xact_lock pg_try_advisory_xact_lock_shared
  pg_advisory_unlock pg_advisory_unlock_shared uuidv4 uuidv7 version

  crypt digest gen_random_bytes gen_salt hmac nlevel similarity word_similarity uuid_generate_v1 uuid_generate_v1mc
  uuid_generate_v3 uuid_generate_v4 uuid_generate_v5 uuid_nil`);

/** They give no NULL among their rows. For a NULL argument they give no rows. */
export const neverNullSetFunctions = names(`
  generate_series generate_subscripts json_array_elements json_object_keys jsonb_array_elements jsonb_object_keys
  jsonb_path_query regexp_split_to_table`);

/** The fields that `extract` gives for an infinite date too. Any other is NULL there. */
export const fieldsOfInfinity = names('century decade epoch isoyear julian millennium year');

/** They give an interval of years, months and days. */
export const monthFunctions = names('age justify_days justify_interval');

/** Both sides hold the same kind of value, or an array of it. */
export const comparisons = names('= <> < <= > >=');
export const arrayComparisons = names('@> <@ &&');

/** Not NULL unless an operand is, but for the geometric types. */
export const nullOnlyForNullOperators = names(`
  = <> < <= > >= + - * / % ^ |/ ||/ @ & | # << >> <<= >>= || ~ ~* !~ !~* ~~ ~~* !~~ !~~* ^@ @> <@ && &< &> -|- ? ?| ?& #-
  <-> <=> <#>`);

/** They give one of the values that they are given. */
export const pickingAggregates = names('any_value first_value last_value max min');

/** Not NULL where at least one row has a first argument that is not. */
export const summingAggregates = names(
  'avg bit_and bit_or bit_xor bool_and bool_or every range_agg range_intersect_agg string_agg sum',
);

/** Not NULL where there is at least one row. */
export const collectingAggregates = names('json_agg json_object_agg jsonb_agg jsonb_object_agg');

export const neverNullAggregates = names('count cume_dist dense_rank percent_rank rank regr_count row_number');
