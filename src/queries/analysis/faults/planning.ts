// Finds what PostgreSQL refuses only when it plans a statement. EXPLAIN plans it, and runs nothing.
import { type Engine, SqlError } from '../../../engine/engine';
import type { EditedText } from '../../sql/edits';
import { isToken } from '../../sql/tokens';
import type { Catalog } from '../catalog/catalog';
import type { StatementFault } from '../facts';
import { faultOf, orRefusal, type Statement } from '../statement';
import { withoutCasts } from '../tree/expressions';
import { JoinType, type TreeNode } from '../tree/query-nodes';
import { deferredArbiterFault, type PlanNode } from './deferred-arbiters';

const explain = 'EXPLAIN (GENERIC_PLAN, COSTS OFF, VERBOSE, FORMAT JSON)\n';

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
function mayBeRefused(catalog: Catalog, node: TreeNode): boolean {
  if (node.tag === 'QUERY') {
    const target = catalog.relations.get(node.rtable?.[node.resultRelation - 1]?.relid);
    const isReadOnly = target?.kind === 'm' || target?.kind === 'S';
    return Boolean(isReadOnly || node.onConflict || node.rowMarks || node.groupingSets);
  }
  return node.tag === 'RANGETBLENTRY' ? node.jointype === JoinType.full : isFolded(node);
}

/**
 * An internal error is a bug in this version's planner. For its estimates it also runs functions, which may want a
 * setting or a row that only the application's session has. Neither says anything about the statement.
 */
function isAboutEngine({ message, fields }: SqlError): boolean {
  const isInFunction = /\bfunction\b/.test(fields.context ?? '');
  return fields.code === 'XX000' || isInFunction || message.startsWith('unrecognized configuration parameter');
}

async function planningFault(engine: Engine, sql: string): Promise<StatementFault | undefined> {
  const answer = await orRefusal(engine.run(explain + sql));
  if (answer instanceof SqlError) return isAboutEngine(answer) ? undefined : faultOf(answer);
  // A rule may leave a statement with no plan, or with several.
  const plans = JSON.parse(answer.rows[0]?.[0] ?? '[]') as readonly { readonly Plan?: PlanNode }[];
  return deferredArbiterFault(engine, { Plans: plans.flatMap(({ Plan }) => Plan ?? []) });
}

export async function planningFaults(
  engine: Engine,
  catalog: Catalog,
  statement: Statement,
  portable: EditedText,
): Promise<StatementFault[]> {
  const { tree, tokens } = statement;
  if (tree.query.utilityStmt || !tree.nodes.some((node) => mayBeRefused(catalog, node))) return [];
  const fault = await planningFault(engine, portable.text);
  if (!fault) return [];
  if (fault.offset !== undefined) return [{ ...fault, offset: portable.originalOffset(fault.offset - explain.length) }];
  const words = subjects.find(([pattern]) => pattern.test(fault.message))?.[1];
  const subject = words && tokens.find((_, at) => words.every((word, index) => isToken(tokens[at + index], word)));
  const isConflict = fault.code === '42P10' && words?.includes('conflict');
  const hint = isConflict
    ? 'Name exactly the columns of a primary key or unique index, and its WHERE if it has one.'
    : undefined;
  return [{ ...fault, hint: fault.hint ?? hint, offset: subject?.start }];
}
