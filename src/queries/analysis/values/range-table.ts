// The columns of what a query reads from: tables, subqueries, CTEs, functions and VALUES.
import { baseType } from '../catalog/types';
import { typeOf } from '../tree/expressions';
import { type CommonTable, EntryKind, type RangeEntry } from '../tree/query-nodes';
import { fieldsOfRow, relationColumns } from './relations';
import { evaluate, evaluateAll, type Level, levelAbove, type Scope } from './scope';
import { computedFrom, noValue, oneOf, passedOn, unknownValue, type Value } from './value';

function summaryOf(columns: readonly Value[]): string {
  return JSON.stringify(
    columns.map(({ origins, parameters, nullable, nullableElements, hasConstants, isComputed }) => [
      [origins.length, parameters.length],
      [nullable, nullableElements, hasConstants, isComputed],
    ]),
  );
}

/** A recursive CTE first sees itself without rows, then with those of the last round, until nothing is added. */
export function commonTableColumns(level: Level, table: CommonTable): readonly Value[] {
  const known = level.commonTables.get(table);
  if (known) return known;
  let assumed = (table.ctequery.targetList ?? []).map(() => noValue);
  for (;;) {
    level.commonTables.set(table, assumed);
    const columns = level.evaluation.query(table.ctequery, { level, proofs: level.inherited });
    const widened = assumed.map((value, index) => oneOf([value, columns[index] ?? unknownValue]));
    if (!table.cterecursive || summaryOf(widened) === summaryOf(assumed)) {
      level.commonTables.set(table, columns);
      return columns;
    }
    assumed = widened;
  }
}

function functionColumns({ functions = [], funcordinality }: RangeEntry, scope: Scope): Value[] {
  const { catalog } = scope.level.evaluation;
  const columns = functions.flatMap(({ funcexpr, funccolcount }) => {
    const value = evaluate(funcexpr, scope);
    const type = baseType(catalog, typeOf(funcexpr));
    const isRow = funccolcount !== 1 || type?.category === 'C' || type?.category === 'P';
    // The functions that end sooner than another are filled up with NULLs.
    if (!isRow) return passedOn(value, value.nullable || functions.length > 1);
    const fields = fieldsOfRow(catalog, type);
    return Array.from({ length: funccolcount }, (_, index) => fields[index] ?? unknownValue);
  });
  return funcordinality ? [...columns, computedFrom([], false)] : columns;
}

function valuesColumns({ values_lists: lists = [] }: RangeEntry, scope: Scope): Value[] {
  const rows = lists.map((row) => evaluateAll(row, scope));
  return (rows[0] ?? []).map((_, index) => oneOf(rows.map((row) => row[index] ?? unknownValue)));
}

function readColumns(level: Level, entry: RangeEntry, index: number): readonly Value[] {
  const { evaluation, query } = level;
  const scope: Scope = { level, proofs: level.inherited };
  switch (entry.rtekind) {
    case EntryKind.relation:
      return relationColumns(evaluation, entry.relid ?? 0, index === query.resultRelation);
    case EntryKind.subquery:
      return entry.subquery ? evaluation.query(entry.subquery, scope) : [];
    case EntryKind.function:
      return functionColumns(entry, scope);
    case EntryKind.values:
      return valuesColumns(entry, scope);
    case EntryKind.cte: {
      const owner = levelAbove(level, entry.ctelevelsup ?? 0);
      const table = owner.query.cteList?.find(({ ctename }) => ctename === entry.ctename);
      return table ? commonTableColumns(owner, table) : [];
    }
    case EntryKind.group:
      return evaluateAll(entry.groupexprs, { level, proofs: level.afterWhere });
    default:
      return [];
  }
}

/** The columns of a range table entry, before any join or condition of its query. A join has none of its own. */
export function entryColumns(level: Level, index: number): readonly Value[] {
  const known = level.entries.get(index);
  const entry = level.query.rtable?.[index - 1];
  if (known || !entry) return known ?? [];
  const columns = readColumns(level, entry, index);
  level.entries.set(index, columns);
  return columns;
}
