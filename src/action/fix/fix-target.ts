import type { Job } from '../job/job';
import { branchOf } from '../job/workflow';

/** The branch that the checked commit belongs to. */
export interface Target {
  readonly branch: string;
  /** The branch's commit that the checked one is, or was made from. */
  readonly start: string;
}

export async function branchToMend(job: Job): Promise<Target | undefined> {
  const { workflow, checkout } = job;
  const pull = workflow.pullRequest;
  if (!job.isEventsRepository || workflow.event === 'merge_group') return undefined;
  if (pull) return pull.isOpen ? { branch: pull.headBranch, start: pull.headCommit } : undefined;
  if (workflow.event.startsWith('pull_request') || workflow.ref.startsWith('refs/tags/')) return undefined;
  // The workflow may have checked out another branch, or made one that only shares its name with one of the repository.
  const local = branchOf(checkout?.ref);
  if (local && checkout?.commit && checkout.commit === (await job.fetchedTip(local))) {
    return { branch: local, start: checkout.commit };
  }
  const branch = branchOf(workflow.ref);
  const isEvents = !checkout || checkout.commit === workflow.commit || local === branch;
  return branch && isEvents ? { branch, start: workflow.commit } : undefined;
}
