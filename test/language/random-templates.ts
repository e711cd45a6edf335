// Templates made from parts that are mostly valid together, with names chosen to collide.

/** The same seed gives the same template. */
export function randomTemplate(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) / 2 ** 24;
  };
  const pick = (items) => items[Math.floor(random() * items.length)];
  const maybe = (chance, text) => (random() < chance ? ` ${text}` : '');
  const some = (items, most) => [
    ...new Set(Array.from({ length: 1 + Math.floor(random() * most) }, () => pick(items))),
  ];

  const tables = some(tableNames, 3).map((name) => ({
    name: `${pick(['', '', '', 'sales.', 'user.'])}${name}`,
    columns: some(columnNames, 4).map((column) => ({ name: column, ...pick(types) })),
  }));
  const enums = [
    `enum Level${maybe(0.4, pick([': byte', ': short', ': long']))} { Low, High = 7 }`,
    `enum ${pick(['', 'sales.'])}Mood native${maybe(0.1, `name [${pick(objectNames)}]`)} { Happy, Odd ['it''s, "odd" \\'] }`,
    `enum Role${maybe(0.3, ': long')} table { Admin = 1, Editor }`,
  ];
  const named = () => maybe(0.15, `name [${pick(objectNames)}]`);
  const value = (column) => pick(random() < 0.95 ? column.values : pick(types).values);
  const indexOptions = () =>
    maybe(0.2, 'unique') + maybe(0.2, `using [${pick(['gin', 'hash', 'brin', 'gist', 'spgist'])}]`) + named();
  const actions = () =>
    maybe(0.3, `${pick(['ondelete', 'onupdate'])} [${pick(['cascade', 'set null', 'set default', 'restrict'])}]`) +
    maybe(0.1, 'deferred');

  const columnLine = (column, index) => {
    const isArray = random() < 0.12;
    const stored = column.stored && random() < 0.4 ? ` type [${pick(column.stored)}${isArray ? '[]' : ''}]` : '';
    const isNumber = /^(short|int|long)$/.test(column.type);
    const isOrdered = /^(short|int|long|float|double|decimal|Date|Time)/.test(column.type);
    column.declared = `${column.type}${isArray ? '[]' : ''}${stored}`;
    return [
      maybe(0.1, '/// it\'s <a> "note" \\ */\n'),
      `${column.name} ${column.declared}`,
      index === 0 && random() < 0.7 ? ` pk${named()}` : maybe(0.3, 'null') || maybe(0.03, 'pk'),
      maybe(isNumber ? 0.3 : 0.01, pick(['ag', 'ag', 'identity', 'identity [always]']) + named()) ||
        maybe(0.35, `df [${value(column)}]`),
      maybe(0.2, `uq${named()}${maybe(0.1, 'deferrable')}`),
      maybe(0.15, `ix${maybe(0.2, 'desc')}${indexOptions()}`),
      maybe(isOrdered ? 0.15 : 0.005, `${pick(['min', 'max'])} [${value(column)}]`),
      maybe(column.type === 'string' ? 0.2 : 0.005, pick(['[40]', '[0..90]', '[1..]', 'collate [C]'])),
      maybe(0.05, `ck [${pick(['true', '1 < 2'])}]${named()}`),
    ].join('');
  };
  const bodies = tables.map(({ columns }) => columns.map(columnLine));
  const texts = tables.map((table, index) => {
    const list = () =>
      some(table.columns, 2)
        .map(({ name }) => name)
        .join(', ');
    const target = pick(tables);
    const key = random() < 0.8 ? target.columns[0] : pick(target.columns);
    const lines = [
      ...bodies[index],
      maybe(
        0.5,
        `link ${random() < 0.9 ? key.declared : pick(types).type}${maybe(0.6, 'null')} fk ${target.name}(${key.name})${actions()}${named()}`,
      ),
      maybe(0.1, 'roles Role flags'),
      maybe(0.15, `uq (${list()})${named()}`),
      maybe(0.2, `ix (${list()})${maybe(0.2, `include (${list()})`)}${maybe(0.2, 'where [true]')}${indexOptions()}`),
      maybe(0.04, `pk (${list()})`),
      maybe(0.04, `fk (${list()}) ${table.name}(${list()})${actions()}`),
    ];
    return `${table.name} {\n${lines.filter(Boolean).join(pick(['\n', ',\n']))}\n}`;
  });
  return [...texts, ...enums].join('\n');
}

const long = 'longName'.repeat(5);
const tableNames = [
  'a',
  'a_b',
  'aB_c',
  'a_pkey',
  'a_b_c_key',
  'order',
  'task',
  'system',
  'guid',
  'größe',
  'list',
  '_a',
  long,
  `${long}Two`,
];
const columnNames = [
  'id',
  'b',
  'c',
  'b_c',
  'user',
  'class',
  'event',
  'time',
  'values',
  'pk',
  'string',
  'a',
  'task',
  '名前',
  '1st',
  'toString',
  'update',
  long,
];
const objectNames = [
  'a_pkey',
  'a_b_c_key',
  'a_b_c_seq',
  'a_id_seq',
  'a_b_check',
  'a_link_fkey',
  'a_b_idx',
  'one',
  'Two',
  'select',
  'a',
  "it's",
];
const integers = {
  values: ['0', '-1', '32767', '70000', '-2147483648'],
  stored: ['SMALLINT', 'int', 'BIGINT', 'NUMERIC(5)'],
};
const floats = {
  values: ['0.1', '-0', '1e-30', '1e300', 'NaN', '-Infinity', '.5'],
  stored: ['REAL', 'double precision', 'NUMERIC(6,2)'],
};
const types = [
  { type: 'int', ...integers },
  { type: 'int', ...integers },
  { type: 'short', ...integers },
  { type: 'long', ...integers },
  { type: 'float', ...floats },
  { type: 'double', ...floats },
  {
    type: 'decimal',
    values: ['0', '-12.50', '999.999', '79228162514264337593543950335'],
    stored: ['NUMERIC(5,2)', 'MONEY', 'DECIMAL(3,3)'],
  },
  {
    type: 'string',
    values: ['', 'a b', "'it''s \\'", '{}', '"q"', '😀'],
    stored: ['VARCHAR(3)', 'CHAR(2)', 'citext', 'JSONB', 'JSON', 'name'],
  },
  {
    type: 'string',
    values: ['null'],
    stored: [
      'inet',
      'tsvector',
      'XML',
      'point',
      'box',
      'bit(3)',
      'tstzrange',
      'int4multirange',
      'timetz',
      'ltree',
      'hstore',
      'oid',
    ],
  },
  { type: 'char', values: ['x', "''''", '\\', 'é'], stored: ['TEXT', 'VARCHAR(1)', 'CHAR'] },
  { type: 'bool', values: ['true', 'False'] },
  { type: 'Guid', values: ['random', '00000000-0000-0000-0000-00000000000A'] },
  {
    type: 'DateTime',
    values: ['now', 'utcnow', 'today', '0001-01-01', '9999-12-31 23:59:59.999999'],
    stored: ['TIMESTAMPTZ', 'DATE', 'TIMESTAMP(0)'],
  },
  {
    type: 'DateTimeOffset',
    values: ['now', 'today', '2030-01-01 00:00Z', '0001-01-01 05:00+03'],
    stored: ['TIMESTAMPTZ(3)'],
  },
  { type: 'DateOnly', values: ['today', 'utcnow', '2024-02-29'] },
  { type: 'TimeOnly', values: ['now', 'utcnow', '23:59:59.999999'], stored: ['TIME(0)'] },
  { type: 'TimeSpan', values: ['0:00', '-3.04:05:06.7', '10675199 days', '25:00'], stored: ['TIME', 'INTERVAL(2)'] },
  { type: 'byte[]', values: ['', '0x00ff'] },
  { type: 'json', values: ['{}', '\'{"a": "\\u0041"}\'', '1e308', '\'"\\u0000"\''], stored: ['JSON'] },
  { type: 'json<List<int>>', values: ['[1]'], stored: ['JSON'] },
  { type: 'Level', values: ['Low', 'high'], stored: ['SMALLINT', 'BIGINT'] },
  { type: 'Mood', values: ['Happy', 'Odd'] },
  { type: 'Role', values: ['Editor'] },
];
