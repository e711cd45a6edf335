import { identifier, lowerFirst } from '../escaping';
import type { ColumnAccess } from '../mapping/column-access';
import { NamePool } from '../name-pool';
import { sqlText } from '../sql-string';
import {
  argumentMargin,
  expressionBody,
  listOf,
  type Method,
  pairsOf,
  type RepositoryContext,
  runnerCall,
} from './repository-context';

/** A key as one value: its column's type, or a tuple whose `members` are written with their dot. */
interface KeyValue {
  readonly type: string;
  readonly members: readonly string[];
}

function keyValue(key: readonly ColumnAccess[]): KeyValue {
  if (key.length === 1) return { type: key.map(({ type }) => type).join(), members: [''] };
  // Lower case keeps clear of the names that a tuple reserves, such as `Rest` and `Item2`.
  const pool = new NamePool([]);
  const names = key.map(({ column }) => identifier(pool.claim(lowerFirst(column.property))));
  return {
    type: `(${key.map(({ type }, at) => `${type} ${names[at]}`).join(', ')})`,
    members: names.map((name) => `.${name}`),
  };
}

export function selectFrom({ tableSql }: RepositoryContext): string {
  return `SELECT {Columns} FROM ${tableSql}`;
}

function tableMethods(context: RepositoryContext): Method[] {
  const list = context.task(context.collection('List'));
  const select = selectFrom(context);
  const count = `SELECT count(*) FROM ${context.tableSql}`;
  return [
    {
      summary: 'Every row, in no particular order.',
      signature: context.signature(list, 'GetAll', []),
      body: expressionBody(`_db.Query($"${select}", [], Read, cancellationToken)`),
    },
    {
      summary: 'Every row as it arrives. A connection is held until the loop ends.',
      signature: context.signature(context.collection('IAsyncEnumerable'), 'Stream', []),
      body: expressionBody(`_db.Stream($"${select}", [], Read, cancellationToken)`),
    },
    {
      summary: 'The rows that match an interpolated string of SQL, whose holes become parameters.',
      signature: context.signature(list, 'Where', [`${context.scope.plumbing('SqlFilter')} filter`]),
      body: expressionBody(`_db.Query($"${select} WHERE {filter}", filter.Parameters(), Read, cancellationToken)`),
    },
    {
      summary: 'The number of rows.',
      signature: context.signature(context.task('long'), 'Count', []),
      body: expressionBody(runnerCall('QueryOne', [count], [], 'reader => reader.GetInt64(0)')),
    },
  ];
}

/** `unnest` cannot tell the type of an array that arrives as text. Bare, `bit` would mean `bit(1)`. */
function typedArray(access: ColumnAccess, at: number): string {
  const { name } = access.column.type.storage;
  if (access.comparedAs) return `$${at + 1}${sqlText(access.comparedAs)}[]`;
  return access.travelsAsText ? `$${at + 1}::${sqlText(name === 'bit' ? '"bit"' : name)}[]` : `$${at + 1}`;
}

function getMany(context: RepositoryContext, { type, members }: KeyValue): Method {
  const { key } = context;
  const isComposite = key.length > 1;
  // In FROM, `unnest` would take a value of a composite type apart.
  const rows = key.some(({ comparedAs }) => comparedAs)
    ? key.map((access, at) => `unnest(${typedArray(access, at)})`).join(', ')
    : `* FROM unnest(${key.map(typedArray).join(', ')})`;
  const match = isComposite
    ? `(${listOf(key)}) IN (SELECT ${rows})`
    : `${listOf(key)} = ANY(${key[0]?.comparedAs ? typedArray(key[0], 0) : '$1'})`;
  const arrays = key.map((access, at) => access.arrayParameter(isComposite ? 'all' : 'keys', members[at] ?? ''));
  const call = runnerCall('Query', [selectFrom(context), `WHERE ${match}`, `ORDER BY ${listOf(key)}`], arrays, 'Read');
  return {
    summary: 'The rows with these keys, in key order.',
    signature: context.signature(context.task(context.collection('List')), 'GetMany', [
      `${context.collection('IEnumerable', type)} keys`,
    ]),
    body: isComposite
      ? `\n    {\n        var all = keys.ToArray();\n        return ${call};\n    }\n`
      : expressionBody(call),
  };
}

function getPage(context: RepositoryContext, { type, members }: KeyValue): Method {
  const { key, scope } = context;
  const margin = `${argumentMargin}    `;
  const order = `ORDER BY ${listOf(key)} LIMIT $1`;
  const last = key.map(({ comparedAs }, at) => `$${at + 2}${sqlText(comparedAs)}`).join(', ');
  const after = key.length > 1 ? `(${listOf(key)}) > (${last})` : `${listOf(key)} > ${last}`;
  const limit = `${scope.plumbing('PgValue')}.Parameter(limit, ${scope.library('NpgsqlTypes', 'NpgsqlDbType')}.Integer)`;
  const sent = [limit, ...key.map((access, at) => access.parameter(`key${members[at]}`))];
  return {
    summary: 'A page of rows in key order: the first, or the one after the last key of the page before.',
    signature: context.signature(context.task(context.collection('List')), 'GetPage', [
      'int limit',
      `${type}? after = null`,
    ]),
    body: expressionBody(`after is { } key
            ? ${runnerCall('Query', [selectFrom(context), `WHERE ${after}`, order], sent, 'Read', margin)}
            : ${runnerCall('Query', [selectFrom(context), order], [limit], 'Read', margin)}`),
  };
}

function keyMethods(context: RepositoryContext): Method[] {
  const { key } = context;
  const { declared, sent } = context.arguments(key);
  const byKey = `WHERE ${pairsOf(key, ' AND ')}`;
  const exists = [`SELECT EXISTS (SELECT FROM ${context.tableSql}`, `${byKey})`];
  const value = keyValue(key);
  return [
    {
      summary: 'The row with this key, or null.',
      signature: context.signature(context.task(`${context.model}?`), 'Get', declared),
      body: expressionBody(runnerCall('QueryRow', [selectFrom(context), byKey], sent, 'Read')),
    },
    {
      summary: 'Whether a row has this key.',
      signature: context.signature(context.task('bool'), 'Exists', declared),
      body: expressionBody(runnerCall('QueryOne', exists, sent, 'reader => reader.GetBoolean(0)')),
    },
    // PostgreSQL has no array of arrays in which to send many such keys.
    ...(key.some(({ column }) => column.type.array) ? [] : [getMany(context, value)]),
    // An hstore can be a key, and yet has no `>`.
    ...(key.some(({ column }) => column.type.storage.name === 'hstore') ? [] : [getPage(context, value)]),
  ];
}

export function readMethods(context: RepositoryContext): Method[] {
  return [...(context.key.length > 0 ? keyMethods(context) : []), ...tableMethods(context)];
}
