import { setTimeout as sleep } from 'node:timers/promises';
import type { NewCommit } from '../../git/fast-import';
import type { Mirror } from '../../git/remote/mirror';
import { type ReviewedMigration, reviewMigrations } from '../../project/migrations/migration-review';
import type { FileChange } from '../../project/plan/plan-types';
import { formatDiagnostic } from '../../project/report';
import { type Diagnostic, error, errorsAmong, hasErrors, Refusal } from '../../syntax/diagnostic';
import { openBaseOf } from '../check/checked-commit';
import { baseUnread, type Findings, identityOf, staleOnlyInMerge } from '../check/findings';
import type { Job } from '../job/job';
import { isFromFork } from '../job/workflow';
import { branchToMend, type Target } from './fix-target';
import { MergedTree } from './merged-tree';
import { isStillOpen } from './pull-state';
import { pushCommit } from './push-commit';
import { pushRefusal } from './push-refusal';

export type Fix =
  | {
      readonly kind: 'pushed';
      readonly commit: string;
      readonly changes: readonly FileChange[];
      /** With the one that the commit adds. */
      readonly migrations?: readonly ReviewedMigration[];
      /** What the checked commit would still lack if it were made from the branch's new tip. */
      readonly remaining: readonly FileChange[];
    }
  /** The branch has moved on to a commit that is not stale. */
  | { readonly kind: 'not needed'; readonly remaining: readonly FileChange[] }
  | { readonly kind: 'failed'; readonly diagnostics: readonly Diagnostic[] };

const attempts = 3;

/** Mends the branch that the stale commit belongs to. Nothing when there is no such branch, or it is not at fault. */
export async function fix(job: Job, findings: Findings): Promise<Fix | undefined> {
  const target = await branchToMend(job);
  if (!target) {
    job.log.print('There is no branch to push to here, so fix mode only checks.');
    return undefined;
  }
  if (staleOnlyInMerge(findings).length === findings.changes.length) return undefined;
  try {
    refuseIfHopeless(job, findings);
    if (await wasClosed(job)) return undefined;
    return await commitToBranch(job, findings, target);
  } catch (thrown) {
    if (thrown instanceof Refusal) return { kind: 'failed', diagnostics: [thrown.diagnostic] };
    throw thrown;
  }
}

function refuseIfHopeless({ workflow, inputs }: Job, { changes, head }: Findings): void {
  if (isFromFork(workflow)) {
    throw new Refusal(undefined, 'Fix mode cannot push to a fork.', 'Regenerate on your machine, and push.');
  }
  if (!inputs.token) throw new Refusal(undefined, 'Fix mode has no token to push with.', 'Set the `token` input.');
  const needed = new Set(changes.map(identityOf));
  if (head?.plan?.changes.some((change) => change.role === 'migration' && !needed.has(identityOf(change)))) {
    throw new Refusal(
      undefined,
      'Fix mode would add a migration for a change that the base branch has already migrated.',
      'Update the branch from its base.',
    );
  }
}

/** A commit with the text itself, where a pointer belongs, would show as changed in every clone. */
async function refuseLfs(mirror: Mirror, tip: string, changes: readonly FileChange[]): Promise<void> {
  const [path] = await mirror.inLfsAmong(
    tip,
    changes.flatMap(({ kind, path }) => (kind === 'orphaned' ? [] : path)),
  );
  if (path === undefined) return;
  throw new Refusal(
    path,
    'Fix mode cannot push a file that is stored in Git LFS.',
    'Regenerate on your machine and push, or take generated files out of LFS in .gitattributes.',
  );
}

async function wasClosed(job: Job): Promise<boolean> {
  const pull = job.workflow.pullRequest;
  if (!pull || (await isStillOpen(job, pull))) return false;
  job.log.print('The pull request has been merged or closed since the event, so fix mode only checks.');
  return true;
}

async function commitToBranch(job: Job, findings: Findings, target: Target): Promise<Fix | undefined> {
  const { branch, start } = target;
  const mirror = await job.mirror();
  const { commitAuthor: author, commitMessage: message } = job.inputs;
  let tip = await mirror.fetchTip(`refs/heads/${branch}`);
  for (let attempt = 1; ; attempt++) {
    const { changes, diagnostics } = await job.planToWrite(await mirror.tree(tip), findings.openBase);
    if (hasErrors(diagnostics)) {
      const cause = error(undefined, `Fix mode cannot regenerate \`${branch}\`.`, 'See the errors that follow.');
      return { kind: 'failed', diagnostics: [cause, ...errorsAmong(diagnostics)] };
    }
    // A clean branch that has not moved leaves the merge, or a commit made by the job, as stale as it was.
    if (changes.length === 0) {
      if (tip === start) return undefined;
      job.log.print(`Nothing is pushed: \`${branch}\` has moved on to ${tip}, which is not stale.`);
      return { kind: 'not needed', remaining: await staleAfter(job, findings, target, tip) };
    }
    await refuseLfs(mirror, tip, changes);
    const parent = tip;
    const newCommit = { parent, author, message, changes };
    const unpushed = await mirror.commit(newCommit);
    const migrations = await reviewNewCommit(job, findings, newCommit, unpushed);
    const remaining = await staleAfter(job, findings, target, unpushed);
    const pushed = (commit: string): Fix => ({ kind: 'pushed', commit, changes, migrations, remaining });
    const result = await pushCommit(job, branch, newCommit);
    if (result.succeeded) return pushed(result.commit);

    job.log.print(result.detail);
    if (attempt < attempts) await sleep(result.retryDelay ?? 0);
    // Looking is surer than reading the message, which differs between git, the API and their versions.
    tip = await mirror.fetchTip(`refs/heads/${branch}`);
    if (tip === result.commit) return pushed(tip);
    if (tip === parent && (result.retryDelay === undefined || attempt === attempts)) {
      throw pushRefusal(branch, result);
    }
    if (attempt === attempts) {
      throw new Refusal(
        undefined,
        `Fix mode gave up on \`${branch}\`, which moved on each of ${attempts} attempts.`,
        'Run the job again once the branch is quiet.',
      );
    }
    if (await wasClosed(job)) return undefined;
  }
}

/**
 * The new commit's migration is planned without the base's newer ones, and the default token's push starts no run. So this
 * run must see that it works after them, and list its hazards.
 */
async function reviewNewCommit(
  job: Job,
  findings: Findings,
  newCommit: NewCommit,
  commit: string,
): Promise<readonly ReviewedMigration[] | undefined> {
  if (!findings.hasBase || !newCommit.changes.some(({ role }) => role === 'migration')) return findings.migrations;
  const tree = await (await job.mirror()).tree(commit);
  const plan = await job.plan(tree);
  const review = await openBaseOf(job, { commit, tree })
    .then((base) => base && reviewMigrations(plan, { ...base, tree }))
    .catch((thrown: unknown) => Promise.reject(baseUnread(thrown)));
  if (!review || !hasErrors(review.diagnostics)) return (review ?? findings).migrations;
  job.log.print(review.diagnostics.map(({ message }) => message).join('\n'));
  throw new Refusal(
    undefined,
    "Fix mode would push migrations that do not fit the base branch's.",
    "Update the branch from its base. The job's log has the details.",
  );
}

/** The default token's push starts no run, so this one must see whether the next merge with the base is stale. */
async function staleAfter(
  job: Job,
  { commit, openBase }: Findings,
  { branch, start }: Target,
  tip: string,
): Promise<readonly FileChange[]> {
  if (commit === start) return [];
  const mirror = await job.mirror();
  const trees = { ancestor: await mirror.tree(start), ours: await mirror.tree(commit), theirs: await mirror.tree(tip) };
  const { changes, diagnostics } = await job.plan(new MergedTree(mirror, trees), openBase);
  if (!hasErrors(diagnostics)) return changes;
  job.log.print(
    errorsAmong(diagnostics)
      .map((found) => formatDiagnostic(found))
      .join('\n'),
  );
  throw new Refusal(
    undefined,
    `Once it is regenerated, \`${branch}\` does not merge cleanly with the commit that this job checked.`,
    "Update the branch from its base. The job's log has the details.",
  );
}
