// One query as a method of the class `Queries`.
import type { Query, QueryCommand } from '../../queries/model';
import { keyOf, type Table } from '../../schema/model';
import { quoteQualified } from '../../schema/names/quoting';
import { identifier, stringLiteral } from '../escaping';
import type { FileScope } from '../file-scope';
import { ValueAccess } from '../mapping/value-access';
import { NamePool } from '../name-pool';
import { copyColumns } from './copy-columns';
import { type QueryTypeNames, takesSequence } from './query-names';
import { parameterProperties } from './query-types';
import { reshaping } from './result-shape';
import { partType, rowReader } from './row-reader';
import { sqlLiteral } from './sql-literal';

/** What the methods of all query files are written from. */
export interface QueryContext {
  /** By `keyOf`. */
  readonly tables: ReadonlyMap<string, Table>;
  readonly paddedColumns: ReadonlySet<string>;
  /** The first names of the converters in use, which no parameter may hide. */
  readonly converterRoots: ReadonlySet<string>;
}

export interface QueryMethod {
  /** Plain text. */
  readonly summary: string;
  readonly signature: string;
  readonly body: string;
}

/** The SqlRunner's method, and the docs of a query without a comment. */
const commands: Readonly<Record<QueryCommand, readonly [runner: string, summary: string]>> = {
  one: ['QueryRow', 'The first row, or null.'],
  many: ['Query', 'The rows.'],
  stream: ['Stream', 'Each row as it arrives. A connection is held until the loop ends.'],
  exec: ['Execute', 'Runs the statement.'],
  execrows: ['CountRows', 'Runs the statement, and gives the number of rows.'],
  copyfrom: ['CopyInto', 'Streams the rows through COPY, all or none, and gives their number.'],
  batchexec: ['ExecuteBatch', 'Runs the statement for each item, in one round trip. All or none.'],
  batchone: ['QueryRowBatch', 'For each item the first row or null, in one round trip.'],
  batchmany: ['QueryBatch', 'For each item the rows, in one round trip.'],
};

const lineWidth = 120;
const margin = ' '.repeat(12);

function returnType(command: QueryCommand, row: string, scope: FileScope): string {
  const task = (result: string): string => scope.generic('System.Threading.Tasks', 'Task', result);
  const list = (item: string): string => scope.generic('System.Collections.Generic', 'List', item);
  switch (command) {
    case 'one':
      return task(row);
    case 'many':
    case 'batchone':
      return task(list(row));
    case 'batchmany':
      return task(list(list(row)));
    case 'stream':
      return scope.generic('System.Collections.Generic', 'IAsyncEnumerable', row);
    case 'execrows':
    case 'copyfrom':
      return task('long');
    default:
      return scope.library('System.Threading.Tasks', 'Task');
  }
}

function signatureOf(result: string, name: string, parameters: readonly string[]): string {
  const list = parameters.join(', ');
  if (`    public ${result} ${name}(${list}) =>`.length <= lineWidth) return `${result} ${name}(${list})`;
  const fits = `        ${list}) =>`.length <= lineWidth;
  return `${result} ${name}(\n        ${fits ? list : parameters.join(',\n        ')})`;
}

/** A collection expression, after `lead` on its line. */
function collection(items: readonly string[], lead = ''): string {
  const flat = `${lead}[${items.join(', ')}]`;
  if (margin.length + flat.length < lineWidth) return flat;
  const opening = lead ? `${lead.trimEnd()}\n${margin}[` : '[';
  return `${opening}${items.map((item) => `\n${margin}    ${item},`).join('')}\n${margin}]`;
}

/** The SQL, or a switch on the parameter `sort` among whole statements. */
function statement(query: Query, names: QueryTypeNames, sort: string, context: QueryContext, scope: FileScope): string {
  const reshape = reshaping(query, context.paddedColumns, scope) ?? String;
  if (!query.sort || !names.sort) return sqlLiteral(reshape(query.sql), margin);
  const type = scope.repository(names.sort, scope.hides(names.sort));
  const inner = `${margin}        `;
  const arms = query.sort.orders.map(
    ({ name, sql }) => `${margin}    ${type}.${identifier(name)} =>\n${inner}${sqlLiteral(reshape(sql), inner)},\n`,
  );
  const refusal = `throw new ${scope.library('System', 'ArgumentOutOfRangeException')}(nameof(${sort}))`;
  return `${sort} switch\n${margin}{\n${arms.join('')}${margin}    _ => ${refusal},\n${margin}}`;
}

/** The method's own parameters, and the runner's arguments that send them. */
interface Binding {
  readonly declared: readonly string[];
  readonly sent: readonly string[];
  /** For a sequence, the type of its items. */
  readonly item?: string;
}

function bindEach(query: Query, pool: NamePool, scope: FileScope): Binding {
  const named = query.parameters.map((value) => ({
    access: new ValueAccess(value, scope),
    name: pool.claim(value.name),
  }));
  return {
    declared: named.map(({ access, name }) => `${access.declaredType} ${identifier(name)}`),
    sent: [collection(named.map(({ access, name }) => access.parameter(identifier(name), pool.claim(`${name}Value`))))],
  };
}

function bindSequence(
  query: Query,
  record: string | undefined,
  pool: NamePool,
  context: QueryContext,
  scope: FileScope,
): Binding {
  const accesses = query.parameters.map((value) => new ValueAccess(value, scope));
  const item = record ?? accesses.map(({ declaredType }) => declaredType).join();
  const members = record ? parameterProperties(query, record).map((property) => `.${property}`) : [''];
  const sequence = pool.claim(query.copy ? 'rows' : 'batch');
  const declared = [`${scope.generic('System.Collections.Generic', 'IEnumerable', item)} ${sequence}`];
  if (query.copy) {
    const columns = copyColumns(query, context.tables.get(keyOf(query.copy.table)), item, members, scope);
    return { declared, sent: [sequence, collection(columns)], item };
  }
  const each = identifier(pool.claim(record ? 'values' : (query.parameters[0]?.name ?? 'value')));
  const sent = accesses.map((access, at) =>
    access.parameter(each + members[at], pool.claim(`${query.parameters[at]?.name}Value`)),
  );
  return { declared, sent: [sequence, collection(sent, `${each} => `)], item };
}

export function queryMethod(query: Query, names: QueryTypeNames, context: QueryContext, scope: FileScope): QueryMethod {
  const { command, result, copy } = query;
  const [runner, summary] = commands[command];
  const pool = new NamePool(['cancellationToken', '_db', '_', 'nameof', ...context.converterRoots]);
  const binding = takesSequence(query)
    ? bindSequence(query, names.parameters, pool, context, scope)
    : bindEach(query, pool, scope);
  const sort = query.sort ? identifier(pool.claim(query.sort.parameter)) : '';
  const token = `${scope.library('System.Threading', 'CancellationToken')} cancellationToken = default`;
  const parameters = [...binding.declared, ...(names.sort ? [`${names.sort} ${sort}`] : []), token];

  const read = !result || result.kind === 'record' ? (names.row ?? '') : partType(result, query, scope);
  const row = command.endsWith('one') && !read.endsWith('?') ? `${read}?` : read;
  // C# cannot infer a nullable type from the function that reads it.
  const isInferred = !result || result.kind === 'record' || (result.kind === 'model' && !result.nullable);
  const typeArguments = isInferred ? '' : `<${binding.item ? `${binding.item}, ` : ''}${row}>`;
  const runnerArguments = [
    copy ? stringLiteral(quoteQualified(copy.table)) : statement(query, names, sort, context, scope),
    ...binding.sent,
    ...(result ? [rowReader(result, query, read, scope, margin)] : []),
    'cancellationToken',
  ];
  return {
    summary: query.comment || summary,
    signature: signatureOf(returnType(command, row, scope), identifier(query.name), parameters),
    body: ` =>\n        _db.${runner}${typeArguments}(\n${margin}${runnerArguments.join(`,\n${margin}`)});\n`,
  };
}
