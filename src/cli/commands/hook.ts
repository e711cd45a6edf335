import { findCheckout } from '../../git/checkout';
import { Git } from '../../git/git';
import { isAutomaticMerge, isPartialCommit, stage } from '../../git/staging';
import { indexTree, type StoredTree } from '../../git/stored-tree';
import { ignoredAmong, workTree } from '../../git/work-tree';
import { unifiedDiff } from '../../project/diff';
import { planProjects } from '../../project/plan';
import type { FileChange, Plan } from '../../project/plan-types';
import { mendCommand } from '../../project/report';
import { applyChanges } from '../../project/write';
import { hasErrors, Refusal } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { compareWithDisk, type DiskState, keepCopies } from '../hook/disk-state';
import { stashedAmong } from '../hook/pre-commit-stash';
import { planCommit } from '../hook/unstaged-migrations';
import { print, printDiagnostics } from '../terminal';

/** Judges what is being committed, that is, the index. */
export async function run(invocation: Invocation): Promise<ExitCode> {
  if (invocation.flag('check') && invocation.flag('stage')) {
    throw new Refusal(undefined, '`--check` writes nothing, so `--stage` has nothing to stage.', 'Use one of them.');
  }
  const checkout = await findCheckout(new Git(invocation.directory));
  if (!checkout) {
    throw new Refusal(undefined, 'The hook needs git and a git repository.', 'Outside one, use `generate` or `check`.');
  }
  const { git, directory } = checkout;
  const index = await indexTree(git);
  const request = { directory, now: new Date() };
  if (invocation.flag('check')) {
    return check(await planProjects(index, { ...request, allowDestructive: true }), directory);
  }

  const disk = workTree(git);
  const { plan, unstagedMigrations } = await planCommit({ index, disk }, request);
  const paths = [...plan.changes.map(({ path }) => path), ...unstagedMigrations];
  if (paths.length === 0 && !hasErrors(plan.diagnostics)) return exitCodes.fine;
  printDiagnostics(plan.diagnostics);
  if (hasErrors(plan.diagnostics)) return exitCodes.badInput;

  const stashed = stashedAmong(paths, index.listing);
  const changes = plan.changes.filter(({ path }) => !stashed.includes(path));
  const state = await compareWithDisk(disk, changes);
  printDiffs(changes.filter(({ role }) => role === 'migration'));
  const work = { git, index, changes, state, paths, unstagedMigrations };
  return invocation.flag('stage') && stashed.length === 0 ? writeAndStage(work) : writeAndList(work, stashed);
}

interface Work {
  readonly git: Git;
  readonly index: StoredTree;
  readonly changes: readonly FileChange[];
  readonly state: DiskState;
  /** All that the commit lacks. */
  readonly paths: readonly string[];
  readonly unstagedMigrations: readonly string[];
}

function check({ changes, diagnostics }: Plan, directory: string): ExitCode {
  if (changes.length === 0 && !hasErrors(diagnostics)) return exitCodes.fine;
  printDiagnostics(diagnostics);
  if (hasErrors(diagnostics)) return exitCodes.badInput;
  printDiffs(changes);
  printList(
    `These files do not match the staged templates. Run \`${mendCommand(directory)}\`, and stage them:`,
    changes.map(({ path }) => path),
  );
  return exitCodes.stale;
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
    'These are stale in the commit, and have unstaged changes that pre-commit has set aside. Stage them if they were ' +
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
