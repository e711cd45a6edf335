// Finds what PostgreSQL refuses only when it plans a statement. EXPLAIN plans it, and runs nothing.
import { type Engine, SqlError } from '../../../engine/engine';
import type { EditedText } from '../../sql/edits';
import { isToken } from '../../sql/tokens';
import type { StatementFault } from '../facts';
import { faultOf, orRefusal, type Statement } from '../statement';
import { withoutCasts } from '../tree/expressions';
import { JoinType, type TreeNode } from '../tree/query-nodes';

const explain = 'EXPLAIN (GENERIC_PLAN, COSTS OFF)\n';

/** The planner gives no position. These are the words that its errors are about, by their messages. */
const subjects: readonly (readonly [RegExp, readonly string[]])[] = [
  [/ON CONFLICT/, ['on', 'conflict']],
  [/^FULL JOIN/, ['full']],
  [/^FOR /, ['for']],
];

/** The planner works such a node out, and may fail: `1 / 0`, or a literal that is too long for its column. */
function isFolded(node: TreeNode): boolean {
  const isCall = node.tag === 'FUNCEXPR' || node.tag === 'OPEXPR';
  const operands = isCall
    ? node.args
    : node.tag === 'COERCEVIAIO' || node.tag === 'COERCETODOMAIN'
      ? [node.arg]
      : undefined;
  return operands?.every((operand) => withoutCasts(operand).tag === 'CONST') ?? false;
}

/** Planning costs as much as all the rest, so it is kept for the statements that it can refuse. */
function mayBeRefused(node: TreeNode): boolean {
  if (node.tag === 'QUERY') return Boolean(node.onConflict || node.rowMarks || node.groupingSets);
  return node.tag === 'RANGETBLENTRY' ? node.jointype === JoinType.full : isFolded(node);
}

export async function planningFaults(
  engine: Engine,
  statement: Statement,
  portable: EditedText,
): Promise<StatementFault[]> {
  const { tree, tokens } = statement;
  if (tree.query.utilityStmt || !tree.nodes.some(mayBeRefused)) return [];
  const answer = await orRefusal(engine.run(explain + portable.text));
  // An internal error is a bug in this version's planner, and says nothing about the statement.
  if (!(answer instanceof SqlError) || answer.fields.code === 'XX000') return [];
  const fault = faultOf(answer);
  if (fault.offset !== undefined) return [{ ...fault, offset: portable.originalOffset(fault.offset - explain.length) }];
  const words = subjects.find(([pattern]) => pattern.test(fault.message))?.[1];
  const subject = words && tokens.find((_, at) => words.every((word, index) => isToken(tokens[at + index], word)));
  const isConflict = fault.code === '42P10' && words?.includes('conflict');
  const hint = isConflict
    ? 'Name exactly the columns of a primary key or unique index, and its WHERE if it has one.'
    : undefined;
  return [{ ...fault, hint: fault.hint ?? hint, offset: subject?.start }];
}
