// Sentences that the log, the annotations and the comments share.

import type { ReviewedMigration } from '../../project/migrations/migration-review';
import type { FileChange } from '../../project/plan/plan-types';
import { counted, hazardLabel } from '../../project/report';
import { errorsAmong } from '../../syntax/diagnostic';
import { hasHazards, type Verdict } from '../verdict';
import { npxMendCommand } from './mend-command';

export const updateBranchAdvice =
  'Some of these files are up to date on this branch, and stale only once it is merged with its base. ' +
  'Update the branch first: merge the base into it, or rebase.';

const timestamp = /(?<=^|\/)\d{8}_\d{6}(?=[^/]*$)/;

export function headline(verdict: Verdict): string {
  const { stale, pushed, diagnostics } = verdict;
  const errors = errorsAmong(diagnostics).length;
  if (stale.length > 0) return `${counted(stale.length, 'generated file')} ${stale.length > 1 ? 'are' : 'is'} stale`;
  if (errors > 0) return counted(errors, 'error');
  if (pushed) return `regenerated ${counted(pushed.changes.length, 'file')} in ${pushed.commit}`;
  return `generated files are up to date${hasHazards(verdict) ? ', but a migration has hazards' : ''}`;
}

export function remedy({ needsBase }: Verdict, directory: string): string {
  const command = `\`${npxMendCommand(directory)}\` and commit the result.`;
  return needsBase ? `${updateBranchAdvice} Then run ${command}` : `Run ${command}`;
}

export function stateOf({ kind, role }: FileChange): string {
  if (kind === 'missing') return role === 'output' ? 'missing' : `missing ${role}`;
  return kind === 'changed' ? 'out of date' : 'no longer generated';
}

/** A migration that is yet to be written has no time, and showing the clock's would change a comment on every run. */
export function timeless(change: FileChange): FileChange {
  const stamp = timestamp.exec(change.path)?.[0];
  if (!stamp || change.role === 'output' || change.kind !== 'missing') return change;
  const hide = (text: string): string => text.replaceAll(stamp, '<timestamp>');
  return { ...change, path: hide(change.path), after: hide(change.after) };
}

export function timelessPath({ path, isPending }: ReviewedMigration): string {
  return isPending ? path.replace(timestamp, '<timestamp>') : path;
}

/** For the log and the annotations, where other hazards go without their kind. */
export function hazardText({ kind, message }: ReviewedMigration['hazards'][number]): string {
  return kind === 'breaking' ? `${hazardLabel(kind)}: ${message}` : message;
}
