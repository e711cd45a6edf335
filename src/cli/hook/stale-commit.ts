// What the hook does about a commit whose output is stale.
import type { Git } from '../../git/git';
import { isAutomaticMerge, isPartialCommit, stage } from '../../git/staging';
import type { StoredTree } from '../../git/stored-tree';
import { ignoredAmong, workTree } from '../../git/work-tree';
import { unifiedDiff } from '../../project/diff';
import { applyChanges } from '../../project/files/write';
import type { FileChange } from '../../project/plan/plan-types';
import { mendCommand } from '../../project/report';
import { type ExitCode, exitCodes } from '../command';
import { print } from '../terminal';
import { compareWithDisk, type DiskState, keepCopies } from './disk-state';
import { stashedAmong } from './stashed-changes';
import type { CommitPlan } from './unstaged-migrations';

interface Work {
  readonly git: Git;
  readonly index: StoredTree;
  readonly changes: readonly FileChange[];
  readonly state: DiskState;
  /** All that the commit lacks. */
  readonly paths: readonly string[];
  readonly unstagedMigrations: readonly string[];
}

export function report(changes: readonly FileChange[], { directory }: { directory: string }): ExitCode {
  printDiffs(changes);
  printList(
    `These files do not match the staged templates. Run \`${mendCommand(directory)}\`, and stage them:`,
    changes.map(({ path }) => path),
  );
  return exitCodes.stale;
}

export async function regenerate(
  { plan, unstagedMigrations }: CommitPlan,
  { git, index, mayStage }: Pick<Work, 'git' | 'index'> & { readonly mayStage: boolean },
): Promise<ExitCode> {
  const paths = [...plan.changes.map(({ path }) => path), ...unstagedMigrations];
  const stashed = await stashedAmong(paths, git, index.listing);
  const changes = plan.changes.filter(({ path }) => !stashed.includes(path));
  const state = await compareWithDisk(workTree(git), changes);
  printDiffs(changes.filter(({ role }) => role === 'migration'));
  const work = { git, index, changes, state, paths, unstagedMigrations };
  return mayStage && stashed.length === 0 ? writeAndStage(work) : writeAndList(work, stashed);
}

async function writeAndStage({ git, index, state, paths, unstagedMigrations }: Work): Promise<ExitCode> {
  applyChanges(git.folder, state.clean);
  const fromDisk = [...[...state.done, ...state.clean].map(({ path }) => path), ...unstagedMigrations];
  const fromPlan = state.diverged.map(({ change }) => change);
  await stage(git, { fromDisk, fromPlan }, index.listing);
  printList('Regenerated and staged:', paths);
  printList(
    'These have unstaged changes, which stay on disk as they are:',
    fromPlan.map(({ path }) => path),
  );
  if (!isAutomaticMerge(git)) return exitCodes.fine;
  print('Git would leave them out of this merge commit. Run `git commit` to finish the merge with them.');
  return exitCodes.stale;
}

async function writeAndList({ git, changes, state, paths }: Work, stashed: readonly string[]): Promise<ExitCode> {
  if (state.diverged.length > 0) {
    const folder = keepCopies(await git.text(['rev-parse', '--absolute-git-dir']), state.diverged);
    printList(
      `These had unstaged changes, of which there is a copy in ${folder}:`,
      state.diverged.map(({ change }) => change.path),
    );
  }
  const done = new Set(state.done);
  const toWrite = changes.filter((change) => !done.has(change));
  applyChanges(git.folder, toWrite);

  const ready = paths.filter((path) => !stashed.includes(path));
  const next = isPartialCommit(git) ? 'name them too in `git commit <path>`' : 'commit again';
  printList(`Regenerated from the staged templates. Stage these files, and ${next}:`, ready);
  printList('Git ignores these, so they need `git add --force`:', await ignoredAmong(git, ready));
  printList(
    'These are stale in the commit, and have unstaged changes that the hook manager has set aside. Stage them if they were ' +
      'generated from the staged templates, or else `git restore` them. Then commit again:',
    stashed,
  );
  return exitCodes.stale;
}

function printDiffs(changes: readonly FileChange[]): void {
  for (const change of changes) print(unifiedDiff(change).trimEnd());
}

function printList(heading: string, paths: readonly string[]): void {
  if (paths.length > 0) print([heading, ...paths.map((path) => `  ${path}`)].join('\n'));
}
