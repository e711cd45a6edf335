// Picks the commit that the job checks, and the base branch that it is compared with.

import type { Mirror } from '../../git/remote/mirror';
import type { Base } from '../../git/trees/base';
import type { FileTree } from '../../project/files/file-tree';
import { Refusal } from '../../syntax/diagnostic';
import { isCloneOf, type Job } from '../job/job';
import { branchOf, type PullRequest } from '../job/workflow';

/** The files that the job passes judgement on. */
export interface CheckedCommit {
  readonly commit: string;
  readonly tree: FileTree;
}

export async function openCheckedCommit(job: Job): Promise<CheckedCommit> {
  const { workflow, checkout, inputs } = job;
  const checkedOut = checkout?.commit ?? workflow.commit;
  if (!job.isEventsRepository) return { commit: checkedOut, tree: job.workTree };
  // That event checks out the base branch, where a green check would say nothing about the pull request.
  if (workflow.event === 'pull_request_target') {
    if (!workflow.pullRequest) {
      throw new Refusal(
        undefined,
        'The `pull_request_target` event does not say which pull request to check.',
        'Its file needs `pull_request.number` and `pull_request.head.sha`.',
      );
    }
    const mirror = await job.mirror();
    const commit = await commitOf(workflow.pullRequest, checkedOut, mirror);
    return { commit, tree: await mirror.tree(commit) };
  }
  if (await checkedOutOtherWork(job)) {
    const subject = workflow.pullRequest ? 'pull request' : "merge queue's entry";
    job.log.print(`The checkout does not hold the ${subject}, so its commit ${workflow.commit} is checked instead.`);
    return { commit: workflow.commit, tree: await (await job.mirror()).tree(workflow.commit) };
  }
  // Fix mode mends commits, whatever earlier steps did to the files. A sparse checkout may lack some of them.
  const readsCommit = checkout?.commit && (inputs.mode === 'fix' || checkout.isSparse);
  return { commit: checkedOut, tree: readsCommit ? await (await job.mirror()).tree(checkedOut) : job.workTree };
}

/** Whether the job was started for a change that is to be merged, and has checked out something else, such as `main`. */
async function checkedOutOtherWork(job: Job): Promise<boolean> {
  const { workflow, checkout } = job;
  const pull = workflow.pullRequest;
  if (!checkout?.commit || !workflow.commit || !(pull?.isOpen || workflow.event === 'merge_group')) return false;
  const eventsCommits = pull ? [workflow.commit, pull.headCommit] : [workflow.commit];
  if (eventsCommits.includes(checkout.commit)) return false;
  const branch = branchOf(checkout.ref);
  const fetched = branch && (await job.fetchedTip(branch));
  // The head branch may have moved on since the event. A fork's `main` only shares its name with the base's.
  if (fetched && pull && branch === pull.headBranch && isCloneOf(checkout, pull.headRepository)) return false;
  // Another branch of the repository is other work, even if it was started from the pull request.
  if (fetched === checkout.commit) return true;
  if (eventsCommits.includes(checkout.lastCheckedOut ?? '')) return false;
  const mirror = await job.mirror();
  if (await mirror.descendsFrom(checkout.commit, eventsCommits)) return false;
  // A shallow checkout of a later commit, such as the one that fix mode pushed, lacks the history that shows this.
  return !pull || (await mirror.mergeBase(checkout.commit, pull.headCommit).catch(() => undefined)) !== pull.headCommit;
}

async function commitOf(pull: PullRequest, checkedOut: string, mirror: Mirror): Promise<string> {
  if (checkedOut === pull.headCommit) return checkedOut;
  // A pull request with conflicts has no merge commit, and one that was just pushed may still have its last one.
  const merge = await mirror.fetchTip(`refs/pull/${pull.number}/merge`).catch(() => undefined);
  return merge && (await mirror.parentsOf(merge))[1] === pull.headCommit ? merge : pull.headCommit;
}

/** What the checked commit is to be merged into, if anything. */
export async function openBaseOf(job: Job, checked: CheckedCommit): Promise<Base | undefined> {
  const { pullRequest, queueBase } = job.workflow;
  if (!job.isEventsRepository) return undefined;
  if (queueBase) return containedBase(await job.mirror(), queueBase);
  if (!pullRequest?.isOpen) return undefined;
  const mirror = await job.mirror();
  // The event's own `base.sha` can be older than the commit that GitHub merged into.
  const [merged, head] = await mirror.parentsOf(checked.commit);
  if (merged && head === pullRequest.headCommit) return containedBase(mirror, merged);
  const tip = await mirror.fetchTip(`refs/heads/${pullRequest.baseBranch}`);
  const mergeBase = await mirror.mergeBase(tip, pullRequest.headCommit);
  return { tip: await mirror.tree(tip), mergeBase: mergeBase ? await mirror.tree(mergeBase) : undefined };
}

async function containedBase(mirror: Mirror, commit: string): Promise<Base> {
  const tree = await mirror.tree(commit);
  return { tip: tree, mergeBase: tree };
}
