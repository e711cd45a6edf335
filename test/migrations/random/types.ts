// Every column of the random schemas holds small whole numbers, each in its own type's way. So any column can be
// compared with what it should hold, and converted to any other type.

const storedAs = (template, sql, more = {}) => ({
  template,
  group: 'number',
  make: (number) => `(${number})::${sql}`,
  read: (value) => `${value}::numeric::int`,
  literal: (number) => String(number),
  ...more,
});
const text = (template, more) => storedAs(template, 'text', { isText: true, ...more });
const array = (template, sql) =>
  storedAs(template, sql, { make: (number) => `ARRAY[(${number})::${sql}]`, read: (value) => `${value}[1]::int` });
const day = (template, wall = (value) => value) => ({
  template,
  group: 'day',
  make: (number) => `make_date(2020, 1, ${number})`,
  read: (value) => `date_part('day', ${wall(value)})::int`,
  literal: (number) => `2020-01-0${number}${template === 'DateTimeOffset' ? 'T00:00:00Z' : ''}`,
});

/** Within a group, a change of type needs no `using`. */
export const plainTypes = {
  short: storedAs('short', 'int2', { isInteger: true }),
  int: storedAs('int', 'int4', { isInteger: true }),
  long: storedAs('long', 'int8', { isInteger: true }),
  decimal: storedAs('decimal', 'numeric'),
  whole: storedAs('decimal type [NUMERIC(6)]', 'numeric'),
  double: storedAs('double', 'float8'),
  string: text('string'),
  varchar: text('string type [VARCHAR(20)]'),
  char: text('char'),
  citext: text('string type [citext]', { read: (value) => `${value}::text::int`, isRare: true }),
  json: storedAs('json', 'text::jsonb', { read: (value) => `${value}::text::int`, group: 'json' }),
  ints: array('int[]', 'int4'),
  strings: array('string[]', 'text'),
  date: day('DateOnly'),
  dateTime: day('DateTime'),
  seconds: day('DateTime type [TIMESTAMP(0)]'),
  instant: day('DateTimeOffset', (value) => `${value} AT TIME ZONE 'UTC'`),
  guid: {
    template: 'Guid',
    group: 'guid',
    make: (number) => `lpad((${number})::text, 32, '0')::uuid`,
    read: (value) => `right(${value}::text, 1)::int`,
    literal: (number) => `00000000-0000-0000-0000-00000000000${number}`,
  },
};

export function labelOf(type, member) {
  return member.label ?? (type.kind === 'native' ? member.name.toLowerCase() : member.name);
}

/** The number that an enum column holds is the id of a member, which no edit changes. */
function enumType(type, isArray) {
  const constant = (member) =>
    type.kind === 'native' ? `'${labelOf(type, member).replaceAll("'", "''")}'` : member.value;
  const cast = type.kind === 'native' ? `::"${type.schema}"."${type.name}"` : '';
  const cases = (branch) => type.members.map(branch).join(' ');
  const element = (number) =>
    `(CASE ${number} ${cases((each) => `WHEN ${each.id} THEN ${constant(each)}`)} END)${cast}`;
  return {
    template: `${type.schema}.${type.name}${isArray ? '[]' : ''}`,
    group: `enum ${type.id}`,
    make: (number) => (isArray ? `ARRAY[${element(number)}]` : element(number)),
    read: (value) =>
      `CASE ${value}${isArray ? '[1]' : ''} ${cases((each) => `WHEN ${constant(each)} THEN ${each.id}`)} END`,
    literal: (number) => type.members.find(({ id }) => id === number)?.name,
    numbers: type.members.map(({ id }) => id),
  };
}

/** `key` names a plain type, or is `<enum id>` or `<enum id>[]`. Undefined once the enum is gone. */
export function typeOf(model, key) {
  const type = model.enums.find(({ id }) => id === Number.parseInt(key, 10));
  return type ? enumType(type, key.endsWith('[]')) : plainTypes[key];
}
