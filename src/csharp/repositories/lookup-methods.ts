// A repository's `GetBy..` methods, for its unique keys, foreign keys and indexes.
import type { Column, Index, Table } from '../../schema/model';
import { storageTypes } from '../../schema/types/storage-types';
import type { ColumnAccess } from '../mapping/column-access';
import { sqlText } from '../sql-string';
import { selectFrom } from './read-methods';
import { expressionBody, listOf, type Method, type RepositoryContext, runnerCall } from './repository-context';

interface Lookup {
  readonly columns: readonly string[];
  readonly unique: boolean;
  readonly nullsNotDistinct?: boolean;
}

/** Only an index's leading plain columns can be looked up by value. */
function indexLookups({ parts, unique, nullsNotDistinct, where }: Index): Lookup[] {
  const firstExpression = parts.findIndex((part) => part.column === undefined);
  const leading = firstExpression < 0 ? parts : parts.slice(0, firstExpression);
  const columns = [...new Set(leading.flatMap((part) => part.column ?? []))];
  return [
    { columns, unique: unique && !where && firstExpression < 0, nullsNotDistinct },
    { columns: columns.slice(0, 1), unique: false },
  ];
}

/** One for each list of columns, and a unique one where any constraint makes those columns unique. */
function lookupsOf(table: Table): Lookup[] {
  const candidates: Lookup[] = [
    ...table.uniques.map(({ columns, nullsNotDistinct }) => ({ columns, unique: true, nullsNotDistinct })),
    ...table.foreignKeys.map(({ columns }) => ({ columns, unique: false })),
    ...table.indexes.flatMap(indexLookups),
  ];
  const asSet = (columns: readonly string[]): string => columns.toSorted().join('\0');
  const uniques = new Map(candidates.filter(({ unique }) => unique).map((lookup) => [asSet(lookup.columns), lookup]));
  if (table.primaryKey) uniques.set(asSet(table.primaryKey.columns), { ...table.primaryKey, unique: true });
  const lookups = new Map<string, Lookup>();
  for (const { columns } of candidates) {
    if (columns.length > 0) lookups.set(columns.join('\0'), { unique: false, ...uniques.get(asSet(columns)), columns });
  }
  return [...lookups.values()];
}

/** A point or a polygon, for one, can be indexed and yet has no `=`. Nothing is known of a type made elsewhere. */
function hasEquality({ type, name }: Column, table: Table): boolean {
  const known = storageTypes.get(type.storage.name);
  if (known) return known.indexMethods.includes('btree');
  const isIn = ({ method, parts }: Index): boolean => method !== 'btree' && parts.some(({ column }) => column === name);
  return type.value.kind === 'enum' || !table.indexes.some(isIn);
}

/** Spelt out because IS NOT DISTINCT FROM uses no index. */
function condition({ sql, column, comparedAs }: ColumnAccess, at: number, findsNull: boolean): string {
  const equal = `${sql} = $${at + 1}${sqlText(comparedAs)}`;
  return column.nullable && findsNull ? `(${equal} OR (${sql} IS NULL AND $${at + 1} IS NULL))` : equal;
}

export function lookupMethods(context: RepositoryContext): Method[] {
  return lookupsOf(context.table).flatMap(({ columns: names, unique, nullsNotDistinct }) => {
    const columns = context.named(names);
    if (!columns.every(({ column }) => hasEquality(column, context.table))) return [];
    const name = context.methodNames.claim(`GetBy${columns.map(({ column }) => column.property).join('And')}`);
    const { declared, sent } = context.arguments(columns);
    const conditions = columns.map((access, at) => condition(access, at, !unique || nullsNotDistinct === true));
    const order = unique || context.key.length === 0 ? [] : [`ORDER BY ${listOf(context.key)}`];
    const clauses = [selectFrom(context), `WHERE ${conditions.join(' AND ')}`, ...order];
    const values = columns.length > 1 ? 'these values' : 'this value';
    return {
      by: names,
      summary: unique ? `The row with ${values}, or null.` : `The rows with ${values}.`,
      signature: context.signature(
        context.task(unique ? `${context.model}?` : context.collection('List')),
        name,
        declared,
      ),
      body: expressionBody(runnerCall(unique ? 'QueryRow' : 'Query', clauses, sent, 'Read')),
    };
  });
}
