// Evaluates a whole statement: the values of its results, and what it does with its parameters.
import type { Catalog } from '../catalog/catalog';
import { ParamKind } from '../tree/expression-nodes';
import { Command, type Query } from '../tree/query-nodes';
import type { Tree } from '../tree/read-tree';
import { expressionValue } from './expression';
import { ParameterNotes } from './parameter-notes';
import { queryColumns } from './query';
import type { Evaluation } from './scope';
import type { Value } from './value';

export interface StatementValues {
  /** It may be shorter than the results: nothing is known of the others. */
  readonly columns: readonly Value[];
  readonly notes: ParameterNotes;
  takesNull(number: number): boolean;
}

/** Each recursive CTE inside another multiplies the rounds. Past this many queries, nothing is known of the rest. */
const queryLimit = 20_000;

/** The arguments of a CALL are evaluated as if it were selected, without a result. */
function withCallSelected(query: Query): Query {
  const expr = query.utilityStmt?.funcexpr;
  if (!expr) return query;
  const entry = { tag: 'TARGETENTRY', expr, resno: 1, ressortgroupref: 0, resjunk: true } as const;
  return { ...query, commandType: Command.select, targetList: [entry] };
}

/** `nullable` is by parameter, from 0. Where it says nothing, the statement's use of the parameter decides. */
export type EvaluateStatement = (tree: Tree, nullable: readonly (boolean | undefined)[]) => StatementValues;

/** Without `hasRealViews`, a materialized view is a stub, whose query proves nothing. */
export function createEvaluator(catalog: Catalog, hasRealViews = false): EvaluateStatement {
  const views = new Map<string, readonly Value[]>();

  function viewValues(oid: number, isOfEarlierRows: boolean): readonly Value[] {
    const [tree, key] = [catalog.views.get(oid), `${oid} ${isOfEarlierRows}`];
    if (tree && !views.has(key)) {
      // PostgreSQL lets views refer to each other, and refuses only to read them.
      views.set(key, []);
      views.set(key, start(() => true, isOfEarlierRows).query(tree.query));
    }
    return views.get(key) ?? [];
  }

  function storedView(oid: number): readonly Value[] {
    const values = viewValues(oid, true);
    return hasRealViews ? values : values.map((value) => ({ ...value, nullable: true, nullableElements: true }));
  }

  function start(isNullableParameter: (number: number) => boolean, isOfEarlierRows = false): Evaluation {
    let queries = 0;
    const evaluation: Evaluation = {
      catalog,
      notes: new ParameterNotes(),
      isNullableParameter,
      expression: expressionValue,
      query: (query, outer) => (++queries > queryLimit ? [] : queryColumns(evaluation, query, outer)),
      view: (oid) => viewValues(oid, isOfEarlierRows),
      storedView,
      isOfEarlierRows,
    };
    return evaluation;
  }

  return (tree, nullable) => {
    const query = withCallSelected(tree.query);
    const uses = tree.nodes.flatMap((node) =>
      node.tag === 'PARAM' && node.paramkind === ParamKind.external ? node : [],
    );
    const first = start((number) => nullable[number - 1] ?? false);
    const columns = first.query(query);
    const { notes } = first;
    const locations = new Map<number, number[]>();
    for (const { paramid, location } of uses) locations.set(paramid, [...(locations.get(paramid) ?? []), location]);
    const takesNull = (number: number): boolean => notes.takesNull(number, locations.get(number) ?? []);
    const isSettled =
      columns.length === 0 || uses.every(({ paramid }) => nullable[paramid - 1] !== undefined || !takesNull(paramid));
    if (isSettled) return { columns, notes, takesNull };
    return { columns: start((number) => nullable[number - 1] ?? takesNull(number)).query(query), notes, takesNull };
  };
}
