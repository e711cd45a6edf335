// Finds what PostgreSQL refuses only when it plans a statement. EXPLAIN plans it, and runs nothing.
import { type Engine, SqlError } from '../../../engine/engine';
import type { EditedText } from '../../sql/edits';
import { isToken } from '../../sql/tokens';
import type { StatementFault } from '../facts';
import { faultOf, orRefusal, type Statement } from '../statement';

const explain = 'EXPLAIN (GENERIC_PLAN, COSTS OFF)\n';

/** The planner gives no position. These are the words that its errors are about, by their messages. */
const subjects: readonly (readonly [RegExp, readonly string[]])[] = [
  [/ON CONFLICT/, ['on', 'conflict']],
  [/^FULL JOIN/, ['full']],
  [/^FOR /, ['for']],
];

export async function planningFaults(
  engine: Engine,
  statement: Statement,
  portable: EditedText,
): Promise<StatementFault[]> {
  const { tree, tokens } = statement;
  if (tree.query.utilityStmt) return [];
  const answer = await orRefusal(engine.run(explain + portable.text));
  if (!(answer instanceof SqlError)) return [];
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
