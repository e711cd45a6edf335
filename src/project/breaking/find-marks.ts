// The way in to the BREAKING marks. It loads the rest, and reads the base's code, only for migrations that may earn one.
import type { Change } from '../../migrations/record-format';
import type { RecordedMigration } from '../../migrations/replay/history';
import { keyOf } from '../../schema/model';
import { hasErrors, messageOf } from '../../syntax/diagnostic';
import { MigrationFolder } from '../migrations/migration-folder';
import type { FileChange, Plan, ProjectPlan } from '../plan/plan-types';
import type { BranchChange, BranchFindings } from './breaking-marks';
import { notJudged } from './marks';

/** The migrations that the plan would write into the project's folder. */
export function pendingIn({ config }: ProjectPlan, changes: readonly FileChange[]): RecordedMigration[] {
  const files = changes.flatMap(({ kind, role, path, after }): [string, string][] =>
    kind === 'missing' && role !== 'output' ? [[path, after]] : [],
  );
  return new MigrationFolder(config.migrations ?? '', new Map(files)).readRecords([]);
}

/** Even a new nullable column can make a name in a query ambiguous, and a new overload a call. */
function mayBreak(changes: readonly Change[]): boolean {
  const created = new Set(changes.flatMap((change) => (change.do === 'create table' ? keyOf(change.table) : [])));
  return changes.some((change) => {
    if (change.do === 'create object') return /^(function|procedure|aggregate)$/.test(change.object.kind);
    if (change.do === 'add constraint') return change.constraint.kind === 'unique' && !!change.constraint.deferral;
    if (change.do === 'add column') return !created.has(keyOf(change.table));
    return !/^(create|comment|note|expect) /.test(change.do);
  });
}

export async function findMarks(plan: Plan, change: BranchChange): Promise<BranchFindings> {
  const isWorthIt = change.handWritten.length > 0 || mayBreak(change.added.flatMap(({ record }) => record.changes));
  // After an error there is no new schema to judge by.
  if (!isWorthIt || hasErrors(plan.diagnostics)) return { diagnostics: [] };
  try {
    return await (await import('./breaking-marks')).judgeBranch(change);
  } catch (thrown) {
    return { diagnostics: [notJudged(messageOf(thrown))] };
  }
}
