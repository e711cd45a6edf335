// A template with every pair of C# type and storage, plain, nullable and as arrays, and C# that fills its rows.
import { scalarTypes } from '../../src/schema/types/scalar-types';
import { storageTypes } from '../../src/schema/types/storage-types';

const text = (...values) => values.map((value) => JSON.stringify(value));
const json = text('{"a": [1, "\\"é\\\\"]}', 'null');

/** By `type storage`, or else by type. A type without samples fails the suite. */
const samples = {
  Guid: ['Guid.Parse("0e984725-c51c-4bf4-9960-e1c80e27aba0")', 'Guid.Empty'],
  string: text('it\'s "é" \\ {😀},\n', '', 'NULL', '\\N', '\t\r\n\\.\n'),
  'string json': json,
  'string jsonb': json,
  'string xml': text('<a b="c">é</a>', 'text'),
  char: ["'é'", "' '"],
  bool: ['true', 'false'],
  short: ['short.MinValue', 'short.MaxValue'],
  int: ['int.MinValue', 'int.MaxValue'],
  'int int2': ['-32768', '32767'],
  long: ['long.MinValue', 'long.MaxValue'],
  'long int2': ['-32768', '32767'],
  'long int4': ['int.MinValue', 'int.MaxValue'],
  float: ['0.1f', '16777216f', 'float.MaxValue', 'float.NaN', 'float.NegativeInfinity'],
  double: ['0.1 + 0.2', '1e300', 'double.NaN', 'double.PositiveInfinity'],
  'double float4': ['1.5', 'double.NaN'],
  decimal: ['-0.0000000000000000000000000001m', 'decimal.MaxValue'],
  'decimal money': ['-12.34m', '0m'],
  DateTime: ['new DateTime(2030, 1, 31, 9, 30, 1, 2, 3, DateTimeKind.Utc)', 'DateTime.MinValue', 'DateTime.MaxValue'],
  'DateTime date': ['new DateTime(2030, 1, 31, 0, 0, 0, DateTimeKind.Local)', 'DateTime.UnixEpoch'],
  DateTimeOffset: ['new DateTimeOffset(2030, 1, 31, 9, 30, 1, TimeSpan.FromHours(-9.5))', 'DateTimeOffset.MinValue'],
  DateOnly: ['new DateOnly(2030, 1, 31)', 'DateOnly.MaxValue', 'DateOnly.MinValue', 'new DateOnly(33, 2, 1)'],
  TimeOnly: ['new TimeOnly(23, 59, 59, 999, 999)', 'TimeOnly.MinValue'],
  TimeSpan: ['-new TimeSpan(400, 1, 2, 3, 4, 5)', 'TimeSpan.Zero', 'new TimeSpan(-10)', 'new TimeSpan(49, 0, 1)'],
  'TimeSpan time': ['new TimeSpan(13, 2, 3)', 'TimeSpan.Zero', 'TimeSpan.FromDays(1)'],
  'byte[]': ['new byte[] { 0, 255 }', 'new byte[0]'],
  json,
};

const bounds = {
  int4: '[1,5)',
  int8: '[1,5)',
  num: '[1.5,2]',
  ts: '["2030-01-31 09:30:00",)',
  tstz: '["2030-01-31 09:30:00+13",)',
  date: '[2030-01-31,)',
};

/** As PostgreSQL prints them. */
const textSamples = {
  citext: ['MiXed "é" \\', 'NULL'],
  timetz: ['09:30:00+02'],
  name: ['a name'],
  oid: ['42'],
  pg_lsn: ['16/B374D848'],
  inet: ['10.0.0.1', '10.0.0.1/8', '::1'],
  cidr: ['10.0.0.0/8', '10.0.0.1/32'],
  macaddr: ['08:00:2b:01:02:03'],
  macaddr8: ['08:00:2b:01:02:03:04:05'],
  bit: ['101'],
  varbit: ['10', ''],
  tsvector: ["'a':1 'b'"],
  tsquery: ["'a' & 'b'"],
  jsonpath: ['$."a"[*]'],
  point: ['(1,2)'],
  box: ['(3,4),(1,2)', '(1,1),(0,0)'],
  polygon: ['((0,0),(1,1),(1,0))'],
  circle: ['<(1,2),3>'],
  line: ['{1,2,3}'],
  lseg: ['[(0,0),(1,1)]'],
  path: ['[(0,0),(1,1)]'],
  hstore: ['"a"=>"b"'],
  ltree: ['a.b'],
  ...Object.fromEntries(
    Object.entries(bounds).flatMap(([bound, range]) => [
      [`${bound}range`, [range, 'empty']],
      [`${bound}multirange`, [`{${range}}`]],
    ]),
  ),
};

const isOrdered = (storage) => storageTypes.get(storage).indexMethods.includes('btree');

const pairs = [
  ...Object.entries(scalarTypes).flatMap(([type, { storage: choices }]) =>
    choices.map((storage) => ({
      type,
      sql: storage === 'bpchar' ? (type === 'char' ? 'CHAR' : 'CHAR(2)') : storage,
      values:
        type === 'string' && storage === 'bpchar' ? text('ab', 'é ') : (samples[`${type} ${storage}`] ?? samples[type]),
      ordered: isOrdered(storage),
      copies: !(/^(float|double)$/.test(type) && storage === 'numeric'),
    })),
  ),
  ...[...storageTypes]
    .filter(([, { npgsqlDbType }]) => !npgsqlDbType)
    .map(([storage]) => ({
      type: 'string',
      sql: storage === 'bit' ? 'BIT(3)' : storage,
      values: text(...textSamples[storage]),
      ordered: isOrdered(storage),
      copies: storage === 'citext',
    })),
  ...[
    { type: 'decimal', sql: 'NUMERIC(65,30)', values: ['1.5m', '0m', '1m / 3', '10m / 3', 'decimal.MaxValue'] },
    { type: 'Tiny', values: ['Tiny.Most', 'Tiny.None'] },
    { type: 'Tiny', sql: 'int8', values: ['Tiny.Most'] },
    { type: 'Huge', values: ['Huge.Least', 'Huge.Most'] },
    { type: 'Plain', sql: 'int2', values: ['Plain.B', '(Plain)77'] },
    { type: 'Label', values: ['Label.Odd', 'Label.Null'] },
    { type: 'json<Shop.Spot>', values: ['new Shop.Spot(1, 2)', 'default(Shop.Spot)'] },
    { type: 'json<List<Shop.Item>>', values: ['new List<Shop.Item> { new("é") }'] },
    { type: 'json<Dictionary<string, Guid>>', sql: 'json', values: ['new() { ["a"] = Guid.Empty }'], ordered: false },
  ].map((pair) => ({ ordered: true, copies: true, ...pair })),
  { type: 'string', sql: 'public.percent', values: text('42'), ordered: true, copies: false },
].map((pair, at) => ({ ...pair, at }));

const declared = ({ type, sql }, suffix = '') => `${type}${suffix}${sql ? ` type [${sql}${suffix}]` : ''}`;

function valueTable(name, chosen) {
  const columns = chosen.flatMap((pair) => [
    `one${pair.at} ${declared(pair)}`,
    `maybe${pair.at} ${declared(pair)} null${pair.ordered ? ' ix' : ''}`,
    `many${pair.at} ${declared(pair, '[]')}`,
    `any${pair.at} ${declared(pair, '[]')} null`,
  ]);
  const row = (index) =>
    chosen.flatMap(({ at, values }) => {
      const [one, all] = [values[index % values.length], `[${values.join(', ')}]`];
      const required = [`One${at} = ${one}`, `Many${at} = ${index === 1 ? '[]' : all}`];
      return index === 1 ? required : [...required, `Maybe${at} = ${one}`, `Any${at} = ${all}`];
    });
  const rows = [0, 1, 2, 3, 4].map((index) => `new() { ${row(index).join(',\n')} }`);
  return {
    names: columns.map((column) => column.split(' ')[0]),
    template: `${name} {\nid int pk\n${columns.join('\n')}\n}`,
    rows: `public static ${name}[] ${name}s() => [${rows.join(',\n')}];`,
  };
}

/** Composite keys, since a table for each type would take too long to compile. */
function keyTable(name, chosen) {
  const row = chosen.map(({ at, values }) => `Key${at} = ${values[0]}`);
  return {
    template: `${name} {\n${chosen.map((pair) => `key${pair.at} ${declared(pair)} pk`).join('\n')}\n}`,
    rows: `public static ${name} ${name}() => new() { ${row.join(', ')} };`,
  };
}

const keyable = pairs.filter(({ type, sql, ordered }) => ordered && sql !== 'hstore' && !/^(float|double)$/.test(type));
const tables = [
  valueTable(
    'CopiedRow',
    pairs.filter(({ copies }) => copies),
  ),
  valueTable(
    'TextRow',
    pairs.filter(({ sql }) => sql !== 'money'),
  ),
  valueTable(
    'InsertedRow',
    pairs.filter(({ sql }) => sql === 'money' || sql === 'inet'),
  ),
  ...[0, 1, 2].map((part) =>
    keyTable(
      `KeyRow${part}`,
      keyable.filter((_, at) => at % 3 === part),
    ),
  ),
];

/** Queries that send and read each column of the value tables, in each way that a query can. */
function queries() {
  const [binary, text] = tables.map(({ names }) => names);
  const insert = (table, names) =>
    `INSERT INTO ${table} (id, ${names}) VALUES (@id, ${names.map((name) => `@${name}`)})`;
  const gathered = text
    .filter((name) => name.startsWith('maybe'))
    .map((name) => `array_agg(${name} ORDER BY id) AS ${name}`);
  return Object.entries({
    'AddTextRows :batchexec': insert('text_row', text),
    'CopyTextRows :copyfrom': insert('text_row', text),
    'CopyBinaryRows :copyfrom': insert('copied_row', binary),
    'GetTextRows :batchone': 'SELECT * FROM text_row WHERE id = @id',
    'GetTextValues :one': `SELECT ${text} FROM text_row WHERE id = @id`,
    'ListTextRows :one': 'SELECT array_agg(sqlc.embed(t) ORDER BY id) FROM text_row t WHERE id = ANY(@ids)',
    'GatherTextValues :one': `SELECT ${gathered} FROM text_row WHERE id = ANY(@ids)`,
  })
    .map(([name, sql]) => `-- name: ${name}\n${sql};\n`)
    .join('\n');
}

export const typeMatrix = {
  queries: queries(),
  prelude: 'CREATE DOMAIN public.percent AS int CHECK (VALUE <= 100);\n',
  template: `enum Tiny : byte { None, Most = 255 }
enum Huge : long { Least = -9223372036854775808, Most = 9223372036854775807 }
enum Plain { A, B }
enum Label native { Odd ['a "b", {c}\\'], Null ['NULL'] }
${tables.map(({ template }) => template).join('\n')}`,
  samples: `using System;
using System.Collections.Generic;
using Types;

static class Samples
{
${tables.map(({ rows }) => rows).join('\n')}
}`,
};
