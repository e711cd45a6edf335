// A database that follows the base gets a branch's migrations last, whatever their names. This replays them in that order.
import { sentence } from '../../queries/faults/wording';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { ReplayFile } from '../../verify/replay/history-replay';
import { readProjectCode } from '../breaking/project-code';
import type { FileTree } from '../files/file-tree';
import type { ProjectPlan } from '../plan/plan-types';
import { ProjectReplay } from '../verify/project-replay';
import { spanOfFault } from '../verify/unverified-warning';

/** An error for the first of the branch's `added` files that fails after the base's `merged` ones. */
export async function deployOrderErrors(
  project: ProjectPlan,
  tree: FileTree,
  merged: readonly ReplayFile[],
  added: readonly ReplayFile[],
): Promise<Diagnostic[]> {
  const code = await readProjectCode(tree, project, { known: project.schema });
  if (!code) return [];
  const request = { directory: project.directory, now: new Date() };
  const replay = new ProjectReplay({ ...code, files: project.migrationFiles, request }, code.stubs);
  const { failure } = await replay
    .remembered(['failure'], [...merged, ...added], async (done) => ({ failure: done.failure }))
    .finally(() => replay.close());
  const file = failure && added[failure.file - merged.length];
  if (!failure || !file) return [];
  const message = `this migration would fail on a database that has had the base branch's: ${failure.message}`;
  const hint =
    'Update the branch from its base, and move the migration behind the others: give it a later timestamp, or run ' +
    '`generate --replan --base <branch>`. `check` then says what else it needs.';
  const detail = failure.detail && sentence(failure.detail.replaceAll('rule _RETURN on ', '').replaceAll('\n', '; '));
  return [error(spanOfFault(file, failure), sentence(message, detail), hint)];
}
