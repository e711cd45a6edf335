// The planning step that `check` and `generate` share.

import type { WorkTree } from '../git/trees/work-tree';
import { relativePath } from '../project/files/paths';
import { nothingFound, planProjects } from '../project/plan/plan';
import type { Plan, PlanRequest } from '../project/plan/plan-types';
import type { Invocation } from './command';
import { openCache } from './open-cache';
import { progress } from './terminal';

export interface PlannedRun extends WorkTree {
  readonly plan: Plan;
  /** From the folder that the command runs in. */
  showPath(path: string): string;
}

/** Plans the files on disk. Finding nothing at all is among the plan's errors. */
export async function planWorkTree(
  invocation: Invocation,
  workTree: WorkTree,
  request: Omit<PlanRequest, 'directory' | 'now' | 'cache'>,
): Promise<PlannedRun> {
  progress('Reading templates...');
  const { root, tree, directory } = workTree;
  const cache = openCache(root, invocation);
  const plan = await planProjects(tree, { ...request, directory, now: new Date(), cache, progress });
  const fault =
    plan.changes.length > 0
      ? await (await import('../git/trees/sparse-checkout')).sparseCheckoutError(root, plan.changes)
      : nothingFound(plan, directory);
  const { index } = workTree;
  const judged = index
    ? await (await import('../git/trees/misspelled-in-index')).withIndexSpelling(plan, tree, index)
    : plan;
  return {
    ...workTree,
    plan: fault ? { ...plan, changes: [], diagnostics: [...plan.diagnostics, fault] } : judged,
    showPath: (path) => relativePath(directory, path),
  };
}
