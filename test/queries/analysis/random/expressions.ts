// Random expressions of a given type. `place` has the columns in reach, and says what else may stand there.

export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  const pick = (items) => items[below(items.length)];
  return { below, pick, chance: (share) => next() < share, choose: (...makers) => pick(makers)() };
}

/** `$1` is never NULL, and `$2` is run both with and without a value. */
const leaves = {
  int: ['1', '2', '0', 'NULL::int', '$1::int', '$2::int'],
  text: ["'x'::text", "''::text", 'NULL::text'],
  bool: ['true', 'false', 'NULL::bool'],
  array: ["'{}'::int[]", "'{1,2}'::int[]", "'{1,NULL}'::int[]", 'NULL::int[]'],
};

const frames = [
  '',
  'ROWS 1 PRECEDING',
  'ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING',
  'ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING',
  'ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING',
  'ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW',
  'RANGE CURRENT ROW EXCLUDE TIES',
  'GROUPS UNBOUNDED PRECEDING EXCLUDE GROUP',
];

/** `{type}` is an operand, and `{T}` one of the expression's own type. */
const general = [
  'coalesce({T}, {T})',
  'nullif({T}, {T})',
  'greatest({T}, {T})',
  'CASE WHEN {bool} THEN {T} END',
  'CASE WHEN {bool} THEN {T} ELSE {T} END',
  'CASE WHEN {bool} THEN {T} WHEN {bool} THEN {T} ELSE {T} END',
  'CASE {int} WHEN {int} THEN {T} ELSE {T} END',
];

const forms = {
  int: `({int} + {int}); (- {int}); abs({int}); length({text}); ({array})[1]; cardinality({array}); ({int})::int8::int;
    array_length({array}, 1); array_position({array}, {int}); ({bool})::int; (to_jsonb({int}) ->> 'a')::int`,
  text: `({text} || {text}); lower({text}); ({int})::text; concat({text}, {int}); concat_ws({text}, {text}); ({text})::varchar::text;
    substring({text}, 'v1'); substring({text}, 1, 2); array_to_string({array}, ','); format({text}, {int})`,
  bool: `({int} = {int}); ({int} < {int}); ({text} <> {text}); ({int} IS NULL); ({int} IS NOT NULL); ({text} IS NOT NULL);
    ({array} IS NOT NULL); ({bool} AND {bool}); ({bool} OR {bool}); (NOT {bool}); ({bool} IS TRUE); ({bool} IS NOT TRUE);
    ({bool} IS FALSE); ({bool} IS NOT FALSE); ({int} IS DISTINCT FROM {int}); ({int} IN ({int}, 2)); ({int} NOT IN (1, {int}));
    ({int} = ANY ({array}::int[])); ({int} <> ALL ({array}::int[])); ({array} && {array}); ({int} BETWEEN {int} AND 999);
    (({int}, {int}) < ({int}, {int})); (({int}, {text}) IS NULL); (({int}, {text}) IS NOT NULL)`,
  array: `ARRAY[{int}, {int}]; ({array} || {array}); ({array} || {int}); array_prepend({int}, {array}); ({array})[1:{int}];
    array_remove({array}, NULL); array_remove({array}, {int}); array_replace({array}, {int}, {int}); ({array})::int8[]::int[]`,
};

const aggregates = {
  int: ['count(*)', 'count({int})', 'min({int})', 'max({int})', 'sum({int})', 'avg({int})', 'stddev({int})'],
  text: ['min({text})', 'string_agg({text}, {text})', 'jsonb_agg({int})'],
  bool: ['bool_or({bool})', 'every({bool})'],
  array: ['array_agg({int})', 'max({array})'],
};

export const sqlTypes = { int: 'int', text: 'text', bool: 'bool', array: 'int[]' };

function filled(form, type, make) {
  return form.replace(/\{(T|int|text|bool|array)\}/g, (_, operand) => make(operand === 'T' ? type : operand));
}

function aggregateCall(context, type, place, depth) {
  const operand = (each) => expression(context, each, place, depth - 1);
  const condition = () => expression(context, 'bool', { columns: place.columns }, depth - 1);
  const filter = context.random.chance(0.35) ? ` FILTER (WHERE ${condition()})` : '';
  return filled(context.random.pick(aggregates[type]), type, operand) + filter;
}

function windowCall(context, type, place, depth) {
  const { random } = context;
  const inner = { ...place, hasWindows: false };
  const operand = (each) => expression(context, each, inner, depth - 1);
  const own = ['lag({T})', 'lead({T}, 1, {T})', 'first_value({T})', 'last_value({T})', 'nth_value({T}, 2)'];
  const call = random.chance(0.5)
    ? aggregateCall(context, type, inner, depth)
    : filled(random.pick(type === 'int' ? [...own, 'row_number()', 'rank()', 'ntile(2)'] : own), type, operand);
  return `(${call} OVER (ORDER BY ${operand('int')} + 0 ${random.pick(frames)}))::${sqlTypes[type]}`;
}

function subquery(context, type, place, depth) {
  const { random } = context;
  const inner = (...types) => context.query(types, place.columns, Math.min(depth - 1, 1));
  const operand = () => expression(context, 'int', place, 0);
  if (type === 'array' && random.chance(0.7)) return `ARRAY(${inner('int')})`;
  if (type === 'bool')
    return random.choose(
      () => `EXISTS (${inner('int')})`,
      () => `(${operand()} ${random.pick(['IN', 'NOT IN', '< ALL'])} (${inner('int')}))`,
      () => `((${operand()}, ${operand()}) IN (${inner('int', 'int')}))`,
    );
  if (random.chance(0.4)) return `(SELECT * FROM (${inner(type)}) one LIMIT 1)`;
  const alias = context.alias();
  const rows = { columns: [...place.columns, { sql: `${alias}.c1`, type: 'int' }] };
  const call = aggregateCall(context, type, { columns: [{ sql: `${alias}.c1`, type: 'int' }] }, 1);
  const value = random.chance(0.7) ? `(${call})::${sqlTypes[type]}` : expression(context, type, place, 0);
  const having = random.pick([' HAVING count(*) > 1', ' HAVING count(*) >= 0', '', '']);
  const from = `(${inner('int')}) ${alias} WHERE ${expression(context, 'bool', rows, 1)}`;
  return `(SELECT ${value} FROM ${from}${having || (value.startsWith('(') ? '' : ' GROUP BY ()')})`;
}

export function expression(context, type, place, depth) {
  const { random } = context;
  if (place.rows && random.chance(0.35))
    return `(${aggregateCall(context, type, { columns: place.rows }, Math.max(depth, 1))})::${sqlTypes[type]}`;
  if (depth <= 0 || (type !== 'bool' && random.chance(0.4))) {
    // A few columns are favoured, so that a condition and a result often speak of the same one.
    const ofType = place.columns.filter((column) => column.type === type);
    const favoured = ofType.filter(({ isFavoured }) => isFavoured);
    const choices = favoured.length > 0 && random.chance(0.7) ? favoured : ofType;
    if (choices.length > 0 && random.chance(0.88)) return random.pick(choices).sql;
    if (type !== 'bool' || random.chance(0.15)) return random.pick(leaves[type]);
    return filled(random.pick(['({int} IS NULL)', '({int} IS NOT NULL)', '({int} > 1)']), type, (each) =>
      expression(context, each, place, 0),
    );
  }
  if (place.hasWindows && random.chance(0.2)) return windowCall(context, type, place, depth);
  if (!place.rows && random.chance(0.1) && context.spend()) return subquery(context, type, place, depth);
  const form = random.pick(random.chance(type === 'bool' ? 0.08 : 0.45) ? general : forms[type].split(/;\s+/));
  return filled(form, type, (each) => expression(context, each, place, depth - 1));
}
