// Refuses `ORDER BY $1`. PostgreSQL takes it, and sorts by a constant.
import type { StatementFault } from '../facts';
import type { Statement } from '../statement';
import { type Expression, ParamKind, type SortClause, type TargetEntry } from '../tree/expression-nodes';
import { withoutCasts } from '../tree/expressions';
import type { TreeNode } from '../tree/query-nodes';

/** A result column may be a parameter and be sorted by, as where each part of a UNION has its own. */
function keysOf(entries: readonly TargetEntry[] | undefined, clauses: readonly SortClause[] | undefined): Expression[] {
  const isKey = ({ ressortgroupref, resjunk }: TargetEntry): boolean =>
    resjunk && (clauses?.some(({ tleSortGroupRef }) => tleSortGroupRef === ressortgroupref) ?? false);
  return entries?.filter(isKey).map(({ expr }) => expr) ?? [];
}

function sortKeys(node: TreeNode): Expression[] {
  if (node.tag === 'AGGREF') return keysOf(node.args, node.aggorder);
  if (node.tag !== 'QUERY') return [];
  const inWindows = node.windowClause?.flatMap(({ orderClause = [] }) => orderClause) ?? [];
  return keysOf(node.targetList, [...(node.sortClause ?? []), ...inWindows]);
}

export function orderByFaults({ tree, offsetOf }: Statement): StatementFault[] {
  return tree.nodes
    .flatMap(sortKeys)
    .map(withoutCasts)
    .flatMap((key) => (key.tag === 'PARAM' && key.paramkind === ParamKind.external ? key : []))
    .map(({ location }) => ({
      message: 'ORDER BY a parameter sorts nothing: its value is the same for every row, and is not read as a column.',
      hint: 'Declare the orders above the query, as in `-- @sort Newest: created_at DESC`, and write `ORDER BY @sort`.',
      offset: offsetOf(location),
    }));
}
