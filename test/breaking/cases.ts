// Changes to one table each, which is called `#` here. `queries` are the base's, and are named after the table.
// `objects` has the SQL before and, if it differs, after.

const keyed = (columns) => `# { id int pk, ${columns} }`;
const changed = (before, after, queries = undefined) => ({ before: keyed(before), after: keyed(after), queries });
const moods = (members, table = keyed('mood #_mood ix'), name = '#_mood native') =>
  `enum ${name} { ${members} }\n${table}`;
const roles = (members, columns = 'roles #_role flags') => `enum #_role table { ${members} }\n${keyed(columns)}`;

const onV = {
  'Read :many': 'SELECT v FROM #',
  'Find :many': 'SELECT id FROM # WHERE v = @v',
  'Set :exec': 'UPDATE # SET v = @v',
  'Ids :many': 'SELECT id FROM #',
  'Add :exec': 'INSERT INTO # (id, v) VALUES (@id, @v)',
  'CopyAdd :copyfrom': 'INSERT INTO # (id, v) VALUES (@id, @v)',
};
const onMood = {
  'Read :many': 'SELECT mood FROM #',
  'Find :many': 'SELECT id FROM # WHERE mood = @mood',
  'Sad :many': "SELECT id FROM # WHERE mood = 'sad'",
  'Cast :many': "SELECT id FROM # WHERE mood = 'happy'::#_mood",
};

const retype = (from, to, queries = undefined) => changed(`v ${from} ix`, `v ${to} using [NULL] ix`, queries);

const view = (columns, kind = 'VIEW') => `CREATE ${kind} #_list AS SELECT ${columns} FROM #;`;
const stored = (index) => `${view('id, v', 'MATERIALIZED VIEW')} CREATE ${index} #_list_id ON #_list (id);`;
const twice = (signature, body = 'n * 2') => `CREATE FUNCTION #_twice${signature} LANGUAGE sql AS 'SELECT ${body}';`;
const onObjects = (objects, queries = undefined) => ({ ...changed('v int', 'v int', queries), objects });
const onView = { 'Read :many': 'SELECT v FROM #_list', 'Ids :many': 'SELECT id FROM #_list' };
const onFunction = { 'Call :one': 'SELECT #_twice(@n) AS n' };

export const harmless = {
  view_extended: onObjects([view('id, v'), view('v, id, v + 1 AS next')], onView),
  view_rebuilt: { ...retype('string type [VARCHAR(5)]', 'string', onView), objects: [view('id, v')] },
  body_changed: onObjects([twice('(n int) RETURNS int'), twice('(n int) RETURNS int', 'n + n')], onFunction),
  argument_widened: onObjects([twice('(n int) RETURNS int'), twice('(n bigint) RETURNS bigint')], onFunction),
  nullable_column: changed('v int', 'v int, note string?', onV),
  defaulted_column: changed('v int', 'v int, rank int df [1], at DateTime df [now], twice int generated [v * 2]', onV),
  new_index: changed('v int', 'v int ix', onV),
  wider_varchar: changed('v string type [VARCHAR(5)]', 'v string type [VARCHAR(50)]', onV),
  varchar_to_text: retype('string type [VARCHAR(5)]', 'string', onV),
  text_to_citext: retype('string', 'string type [citext]', onV),
  wider_numeric: changed('v decimal type [NUMERIC(5,2)]', 'v decimal type [NUMERIC(9,2)]'),
  to_timestamptz: retype('DateTime', 'DateTime type [TIMESTAMPTZ]'),
  constant_default_gone: changed('v int df [1]', 'v int'),
  wider_serial: { before: '# { serial int pk ag, v int }', after: '# { serial long pk ag, v int }' },
  key_still_unique: { before: keyed('v int'), after: '# { id int uq, v int }' },
  let_go: { before: keyed('v int'), after: '# unmanaged { id int pk, v int }', queries: onV },
  new_member: { before: roles('A = 1', 'v #_role'), after: roles('A = 1, B = 2', 'v #_role') },
  member_renamed: { before: roles('A = 1'), after: roles('B = 1 was [A]') },
};

export const breaking = {
  view_dropped: onObjects([view('id, v'), ''], onView),
  view_narrowed: onObjects([view('id, v'), view('id')], onView),
  view_retyped: onObjects([view('id, v'), view('id, v::text')], onView),
  null_under_view: { ...changed('v int', 'v int?', onView), objects: [view('id, v')] },
  retyped_under_view: { ...retype('int', 'string', onView), objects: [view('id, coalesce(v, v) AS v')] },
  refresh_key_dropped: onObjects([stored('UNIQUE INDEX'), stored('INDEX')]),
  no_longer_stored: onObjects([stored('INDEX'), view('id, v')]),
  view_stands_in: {
    before: keyed('v int'),
    after: '#_new was [#] { id int pk, v int }',
    objects: ['', 'CREATE VIEW # AS SELECT id, v FROM #_new;'],
    queries: onV,
  },
  function_dropped: onObjects([twice('(n int) RETURNS int'), ''], onFunction),
  result_retyped: onObjects([twice('(n int) RETURNS int'), twice('(n int) RETURNS text', 'n::text')], onFunction),
  argument_retyped: onObjects([twice('(n int) RETURNS int'), twice('(n text) RETURNS int', '1')], onFunction),
  table_dropped: { before: keyed('v int'), after: '', queries: onV },
  table_renamed: { before: keyed('v int'), after: '#_new was [#] { id int pk, v int }', queries: onV },
  column_dropped: changed('v int ix, w int?', 'w int?', onV),
  column_renamed: changed('v int ix', 'w int? was [v] ix', onV),
  key_renamed: { before: keyed('v int'), after: '# { code int pk was [id], v int }' },
  generated_dropped: changed('v int, twice int generated [v * 2]', 'v int'),
  required_column: changed('v int', 'v int, w int fill [1]', onV),
  ambiguous_name: {
    before: `${keyed('v int')}\n#_other { code int pk, note string? }`,
    after: `${keyed('v int, note string?')}\n#_other { code int pk, note string? }`,
    queries: { 'Join :many': 'SELECT note FROM # JOIN #_other ON code = id' },
  },
  not_null: changed('v int? ix', 'v int fill [1] ix', onV),
  null_allowed: changed('v int ix, w int? ix', 'v int? ix, w int? ix', {
    ...onV,
    'All :many': 'SELECT * FROM #',
    'Safe :many': 'SELECT coalesce(v, 0) AS v FROM #',
  }),
  null_without_default: changed('filled DateTime df [now]', 'filled DateTime?'),
  default_gone: changed('filled DateTime df [now]', 'filled DateTime'),
  now_generated: changed('v int', 'v int generated [id * 2]', onV),
  no_longer_generated: changed('v int generated [id * 2]', 'v int'),
  identity_always: {
    before: '# { serial int pk identity, v int }',
    after: '# { serial int pk identity [always], v int }',
  },
  plain_to_identity: changed('v int', 'v int identity [always]', onV),
  key_moved: { before: keyed('v int'), after: '# { id int pk, v int pk }' },
  unique_dropped: changed('v int uq', 'v int', {
    'Merge :exec': 'INSERT INTO # (id, v) VALUES (@id, @v) ON CONFLICT (v) DO NOTHING',
  }),
  wider_integer: retype('int', 'long', onV),
  integer_to_text: retype('int', 'string', onV),
  text_to_uuid: retype('string', 'Guid', onV),
  wider_float: retype('float', 'double'),
  integer_to_float: retype('int', 'double'),
  money_to_integer: retype('decimal type [MONEY]', 'int'),
  date_to_timestamp: retype('DateOnly', 'DateTime'),
  json_to_jsonb: changed('v json type [JSON]', 'v json using [NULL]'),
  to_array: retype('int', 'int[]'),
  wider_elements: retype('int[]', 'long[]'),
  key_retyped: { before: keyed('v int'), after: '# { id string pk, v int }' },
  label_added: { before: moods('Happy, Sad'), after: moods('Happy, Sad, Odd'), queries: onMood },
  label_renamed: { before: moods('Happy, Sad'), after: moods('Happy, Blue was [Sad]'), queries: onMood },
  label_dropped: { before: moods('Happy, Sad'), after: moods('Happy'), queries: onMood },
  type_renamed: {
    before: moods('Happy, Sad', '# { id int pk, mood #_mood pk }'),
    after: moods('Happy, Sad', '# { id int pk, mood #_feeling pk }', '#_feeling native was [#_mood]'),
    queries: onMood,
  },
  enum_to_integer: {
    before: moods('Happy, Sad'),
    after: moods('Happy = 1, Sad', undefined, '#_mood'),
    queries: onMood,
  },
  flags_dropped: { before: roles('A = 1'), after: roles('A = 1', 'v int?') },
  member_dropped: {
    before: roles('A = 1, B = 2', 'v #_role ix, roles #_role flags'),
    after: roles('A = 1', 'v #_role ix, roles #_role flags'),
  },
  lookup_renamed: {
    before: roles('A = 1', 'v #_role'),
    after: `enum #_rank table was [#_role] { A = 1 }\n${keyed('v #_rank')}`,
    queries: { 'Names :many': 'SELECT name FROM #_role' },
  },
  unchecked_query: changed('v int, w int', 'v int', {
    'Read :many': '-- @unchecked\n-- @type w int\nSELECT w FROM #',
    'Other :many': '-- @unchecked\n-- @type v int\nSELECT v FROM #',
  }),
};
