// The C# type of a query's row, and the function that reads one.
import type { Part, Query, Result } from '../../queries/model';
import { keyOf, type Table } from '../../schema/model';
import type { FileScope } from '../file-scope';
import { type Accessed, ValueAccess } from '../mapping/value-access';
import { isReadAsText } from './result-shape';

/** The methods of PgRow that read a computed NUMERIC, by C# type. */
const roundingReaders: Readonly<Record<string, string | undefined>> = {
  decimal: 'Rounded',
  'decimal[]': 'RoundedItems',
  'decimal?[]': 'RoundedItemsOrNulls',
};

function valueAt(query: Query, ordinal: number): Accessed {
  const value = query.columns[ordinal];
  if (!value) throw new Error(`The query ${query.name} has no column ${ordinal}.`);
  return value;
}

/** A query knows a view by the names that it would like. */
function finallyNamed(table: Table, scope: FileScope): Table {
  return scope.names.views.get(keyOf(table))?.table ?? table;
}

export function partType(part: Part, query: Query, scope: FileScope): string {
  if (part.kind === 'value') return new ValueAccess(valueAt(query, part.ordinal), scope).declaredType;
  const model = scope.model(finallyNamed(part.table, scope).className);
  if (part.kind === 'list') return scope.generic('System.Collections.Generic', 'List', model);
  return part.nullable ? `${model}?` : model;
}

export function readValue(value: Accessed, ordinal: number, scope: FileScope, refusesNullElements = false): string {
  const access = new ValueAccess(value, scope);
  if (isReadAsText(value.type)) return access.read(ordinal, `${scope.plumbing('PgRow')}.Text(reader, ${ordinal})`);
  const rounding = value.isComputed && value.type.storage.name === 'numeric' && roundingReaders[access.receivedType];
  if (rounding) return access.read(ordinal, `${scope.plumbing('PgRow')}.${rounding}(reader, ${ordinal})`);
  const element = refusesNullElements && /^(string|byte\[\])\[\]$/.exec(access.receivedType)?.[1];
  if (!element) return access.read(ordinal);
  return access.read(ordinal, `${scope.plumbing('PgRow')}.WithoutNulls<${element}>(reader, ${ordinal})`);
}

function newModel(table: Table, values: readonly string[], scope: FileScope, margin: string): string {
  const assignments = table.columns.map(({ property }, at) => `${margin}    ${property} = ${values[at]},\n`);
  return `new ${scope.model(table.className)}\n${margin}{\n${assignments.join('')}${margin}}`;
}

/** The repository's `Read`, where it fits: the table's columns come first, in order, and none is read as text. */
function repositoryRead({ table, ordinals }: Part & { kind: 'model' }, scope: FileScope): string | undefined {
  if (!table.columns.every(({ type }, at) => ordinals[at] === at && !isReadAsText(type))) return undefined;
  const repository = scope.names.views.get(keyOf(table))?.repository ?? scope.names.repositoryOf.get(table.className);
  return repository && `${scope.repository(repository, scope.hides(repository))}.Read`;
}

function readPart(part: Part, query: Query, scope: FileScope, margin: string): string {
  if (part.kind === 'value') return readValue(valueAt(query, part.ordinal), part.ordinal, scope, true);
  const table = finallyNamed(part.table, scope);
  if (part.kind === 'list') {
    const fields = table.columns.map((column, at) => new ValueAccess(column, scope).read(at));
    return `${scope.plumbing('PgRow')}.Rows(reader, ${part.ordinal}, reader => ${newModel(table, fields, scope, margin)})`;
  }
  const read = repositoryRead(part, scope);
  const values = (): string[] => table.columns.map((column, at) => readValue(column, part.ordinals[at] ?? at, scope));
  const model = read ? `${read}(reader)` : newModel(table, values(), scope, margin);
  if (!part.nullable) return model;
  return `${scope.plumbing('PgRow')}.AreNull(reader, [${part.ordinals.join(', ')}]) ? null : ${model}`;
}

/** A `Func<NpgsqlDataReader, T>` that starts at `margin`. `record` names the type for a result that needs one. */
export function rowReader(result: Result, query: Query, record: string, scope: FileScope, margin: string): string {
  if (result.kind !== 'record') {
    const read = result.kind === 'model' && !result.nullable && repositoryRead(result, scope);
    return read || `reader => ${readPart(result, query, scope, margin)}`;
  }
  const inner = `${margin}    `;
  const members = result.members.map(({ part }) => `\n${inner}${readPart(part, query, scope, inner)}`);
  return `reader => new ${record}(${members.join(',')})`;
}
