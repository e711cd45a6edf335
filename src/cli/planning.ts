// The planning step that `check` and `generate` share.
import { openWorkTree, type WorkTree } from '../git/work-tree';
import { relativePath } from '../project/files/paths';
import { nothingFound, planProjects } from '../project/plan/plan';
import type { Plan, PlanRequest } from '../project/plan/plan-types';
import { progress } from './terminal';

export interface PlannedRun extends WorkTree {
  readonly plan: Plan;
  /** From the folder that the command runs in. */
  showPath(path: string): string;
}

/** Plans the files on disk. Finding nothing at all is among the plan's errors. */
export async function planWorkTree(
  folder: string,
  request: Omit<PlanRequest, 'directory' | 'now'>,
): Promise<PlannedRun> {
  progress('Reading templates...');
  const workTree = await openWorkTree(folder);
  const { tree, directory } = workTree;
  const plan = await planProjects(tree, { ...request, directory, now: new Date() });
  const absence = nothingFound(plan, directory);
  const { index } = workTree;
  const judged = index ? await (await import('../git/misspelled-in-index')).withIndexSpelling(plan, tree, index) : plan;
  return {
    ...workTree,
    plan: absence ? { ...plan, diagnostics: [...plan.diagnostics, absence] } : judged,
    showPath: (path) => relativePath(directory, path),
  };
}
