// Decides whether Npgsql can read a query's rows as they come, and else wraps the statement in one that casts them.
import type { Part, Query, Result } from '../../queries/model';
import { selectFromResult } from '../../queries/sql/select-from-result';
import { codeTokens, isToken, nameOfToken } from '../../queries/sql/tokens';
import type { ColumnType, Table } from '../../schema/model';
import { quoteName } from '../../schema/names/quoting';
import type { FileScope } from '../file-scope';
import { type Accessed, padsPastDecimal, ValueAccess } from '../mapping/value-access';
import { binaryIsText } from '../mapping/wire-forms';

export function partsOf(result: Result | undefined): readonly Part[] {
  if (!result) return [];
  return result.kind === 'record' ? result.members.map(({ part }) => part) : [result];
}

/** An array that a `@type` comment asks for as one string. */
function isArrayAsText({ array, sql }: ColumnType): boolean {
  return !array && sql.endsWith('[]');
}

/** `PgRow.Text` reads it with no cast. */
export function isReadAsText(type: ColumnType): boolean {
  return !type.array && !isArrayAsText(type) && binaryIsText(type);
}

/** Each value of a row by its ordinal, as the query or the model that it belongs to has it. Lists are left out. */
export function valuesOf(query: Query): Map<number, Accessed> {
  const values = new Map<number, Accessed>();
  const add = (ordinal = -1, value?: Accessed): unknown => value && values.set(ordinal, value);
  for (const part of partsOf(query.result)) {
    if (part.kind === 'value') add(part.ordinal, query.columns[part.ordinal]);
    if (part.kind === 'model') for (const [at, column] of part.table.columns.entries()) add(part.ordinals[at], column);
  }
  return values;
}

/** The names of the columns whose padding is too long for a `decimal`. */
export function paddedColumns(tables: readonly Table[]): Set<string> {
  const columns = tables.flatMap((table) => table.columns);
  return new Set(columns.filter(({ type }) => padsPastDecimal(type.storage)).map(({ name }) => name));
}

/** Fields go by name, since a migrated table may have them in any order. `IS NOT NULL` would test each field. */
function listOfRecords(column: string, table: Table, scope: FileScope): string {
  const fields = table.columns.map((field) => {
    const sql = `(item).${quoteName(field.name)}`;
    // Inside a record, a domain keeps its own type, which the data source may not know.
    const { isDomain, storage, array } = field.type;
    return (
      new ValueAccess(field, scope).castOf(sql) ?? (isDomain ? `${sql}::${storage.name}${array ? '[]' : ''}` : sql)
    );
  });
  return `ARRAY(
        SELECT ROW(${fields.join(', ')})
        FROM (SELECT unnest(${column})) AS items (item)
        WHERE item IS DISTINCT FROM NULL
    )`;
}

/** What to select for a value, so that `readValue` can read it. */
export function selected(column: string, value: Accessed, mayBePadded: boolean, scope: FileScope): string {
  const { type } = value;
  if (isReadAsText(type)) return column;
  if (isArrayAsText(type)) return `${column}::text`;
  const isUnbounded = type.storage.name === 'numeric' && type.storage.modifiers.length === 0;
  const isPadded = padsPastDecimal(type.storage) || (mayBePadded && isUnbounded);
  return new ValueAccess(value, scope).castOf(column, isPadded) ?? column;
}

/** PostgreSQL allows no CALL in a WITH. */
export function canBeWrapped({ sql }: Query): boolean {
  return !isToken(codeTokens(sql)[0], 'call');
}

/** What turns each of the query's statements into the one to run. Undefined when they can run as they are. */
export function reshaping(
  query: Query,
  padded: ReadonlySet<string>,
  scope: FileScope,
): ((sql: string) => string) | undefined {
  const columns = query.columns.map((_, at) => `c${at + 1}`);
  const items = [...columns];
  // A sum of such a column is padded like it, and its type does not say so.
  const mayBePadded = padded.size > 0 && codeTokens(query.sql).some((token) => padded.has(nameOfToken(token) ?? ''));
  for (const [ordinal, value] of valuesOf(query)) {
    // An unchecked `string` is cast in case it is no text. Where that cannot be done, it is taken at its word.
    if (value.type.storage.name === 'text' && !isArrayAsText(value.type) && !canBeWrapped(query)) continue;
    items[ordinal] = selected(`c${ordinal + 1}`, value, mayBePadded, scope);
  }
  const lists = partsOf(query.result).filter((part) => part.kind === 'list');
  for (const { ordinal, table } of lists) items[ordinal] = listOfRecords(`c${ordinal + 1}`, table, scope);
  if (items.every((item, at) => item === columns[at])) return undefined;
  // A list takes several lines, and shares none of them.
  const startsLine = (at: number): boolean => lists.some(({ ordinal }) => ordinal === at || ordinal === at - 1);
  const selectList = items.map((item, at) => (at === 0 ? item : `,${startsLine(at) ? '\n    ' : ' '}${item}`)).join('');
  return (sql) => selectFromResult(sql, columns, selectList);
}
