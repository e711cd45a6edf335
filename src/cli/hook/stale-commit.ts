// What the hook does about a commit whose output is stale.
import { join, sep } from 'node:path';
import type { Git } from '../../git/git';
import { addsAsItCommits, isAutomaticMerge, isPartialCommit, stage } from '../../git/staging';
import type { StoredTree } from '../../git/trees/stored-tree';
import { ignoredAmong } from '../../git/trees/work-tree';
import { unifiedDiff } from '../../project/diff';
import { ignoresCase } from '../../project/disk/disk-spelling';
import { applyChanges } from '../../project/disk/write';
import type { FileChange } from '../../project/plan/plan-types';
import { shellWord } from '../../project/report';
import { type ExitCode, exitCodes } from '../command';
import { print } from '../terminal';
import { compareWithDisk, type DiskState, keepCopies } from './disk-state';
import { findRespellings, type Respelling } from './respellings';
import { findManagerRisks, type ManagerRisks } from './set-aside';
import type { CommitPlan } from './unstaged-migrations';

interface HookRun {
  readonly git: Git;
  readonly index: StoredTree;
  /** Where the hook runs, from the repository root. */
  readonly directory: string;
  readonly mayStage: boolean;
  /** The user has promised that no hook manager is running. */
  readonly isByHand: boolean;
}

interface Work extends HookRun {
  readonly state: DiskState;
  /** All that the commit lacks. */
  readonly paths: readonly string[];
  readonly unstagedMigrations: readonly string[];
}

const noRisks: ManagerRisks = { setAside: [], mayRollBack: false };

export async function report(changes: readonly FileChange[], run: HookRun): Promise<ExitCode> {
  const { git, index } = run;
  printDiffs(changes);
  const respelled = ignoresCase(git.folder) ? await findRespellings(changes, index) : [];
  printList(
    `These files do not match the staged templates. Run \`${thisProgram(run)} generate\`, and stage them:`,
    pathsToAdd(changes, respelled),
  );
  adviseOnSpelling(respelled);
  return exitCodes.stale;
}

function pathsToAdd(changes: readonly FileChange[], respelled: readonly Respelling[]): string[] {
  const oldSpellings = new Set(respelled.map(({ from }) => from));
  const all = new Set([...changes, ...respelled.map(({ to }) => to)]);
  return [...all].filter((change) => !oldSpellings.has(change)).map(({ path }) => path);
}

function adviseOnSpelling(respelled: readonly Respelling[]): void {
  if (respelled.length === 0) return;
  print("`git add` does not record a change of case. Before you stage, run this in the repository's root:");
  print(`  git rm --cached --force --quiet -- ${respelled.map(({ from }) => shellWord(from.path)).join(' ')}`);
}

export async function regenerate(commitPlan: CommitPlan, run: HookRun): Promise<ExitCode> {
  const { plan, unstagedMigrations } = commitPlan;
  const { git, index, mayStage, isByHand } = run;
  const paths = [...plan.changes.map(({ path }) => path), ...unstagedMigrations];
  const state = await compareWithDisk(git, index, plan.changes);
  const work = { ...run, state, paths, unstagedMigrations };
  const { setAside, mayRollBack } = isByHand ? noRisks : await findManagerRisks(git, index.listing, state);
  if (setAside.length > 0) {
    return decline(
      'These are stale in the commit, and a hook manager may have set aside unstaged changes to them, since they were ' +
        'only just rewritten or taken away. (If a formatter did that, exclude them from it.) Touching them now could ' +
        'cost all of your unstaged work:',
      setAside,
      run,
    );
  }
  const exposed = mayStage && mayRollBack ? exposedToManager(work) : [];
  if (exposed.length > 0) {
    return decline(
      'The commit needs these files, which are untracked, renamed or have unstaged changes. Were they staged now, the hook ' +
        'manager could stage something else over them, or delete them when it rolls back:',
      exposed,
      run,
    );
  }
  printDiffs(plan.changes.filter(({ role }) => role === 'migration'));
  return mayStage ? writeAndStage(work) : writeAndList(work, mayRollBack);
}

/**
 * After a failure lint-staged resets, which deletes a newly staged file that its stash lacks. After a success, version 17
 * runs `git add` on each file whose unstaged changes are no longer the same, and gives up if one is gone. Its reset can
 * also fail halfway on a name that has changed only in case.
 */
function exposedToManager({ state, unstagedMigrations }: Work): string[] {
  const deleted = state.done.filter(({ kind }) => kind === 'orphaned');
  const changes = [...state.diverged.map(({ change }) => change), ...deleted, ...state.respelled.map(({ to }) => to)];
  return [...new Set([...unstagedMigrations, ...changes.map(({ path }) => path)])];
}

/** Names this very copy of the program, which a hook manager may have installed off the PATH, at a pinned version. */
function thisProgram({ git, directory }: HookRun): string {
  const [program = '', folder = ''] = [process.argv[1] ?? '', join(git.folder, directory)].map((path) =>
    shellWord(path.replaceAll(sep, '/')),
  );
  return `node ${program} -C ${folder}`;
}

function byHandCommand(run: HookRun): string {
  return `${thisProgram(run)} hook ${run.mayStage ? '--stage ' : ''}--by-hand`;
}

function decline(reason: string, paths: readonly string[], run: HookRun): ExitCode {
  printList(reason, paths);
  const next = isPartialCommit(run.git) ? 'commit without naming paths' : 'commit again';
  const adding = isPartialCommit(run.git)
    ? '`git add <path>` for each path that you named'
    : '`git add --update` for `-a`';
  const how = addsAsItCommits(run.git) ? ` (${adding}, since git has taken that back)` : '';
  print(`Nothing was written or staged. Stage what you mean to commit${how}, run this command yourself, and ${next}:`);
  print(`  ${byHandCommand(run)}`);
  return exitCodes.stale;
}

async function writeAndStage({ git, index, state, paths, unstagedMigrations }: Work): Promise<ExitCode> {
  applyChanges(git.folder, state.clean);
  const onDisk = [...state.done, ...state.clean];
  const diverged = state.diverged.map(({ change }) => change);
  const fromDisk = [...onDisk.filter(({ kind }) => kind !== 'orphaned').map(({ path }) => path), ...unstagedMigrations];
  const fromPlan = [...onDisk.filter(({ kind }) => kind === 'orphaned'), ...diverged];
  await stage(git, { fromDisk, fromPlan }, index.listing);
  printList('Regenerated and staged:', paths);
  printList(
    'These have unstaged changes, which stay on disk as they are:',
    diverged.map(({ path }) => path),
  );
  if (!isAutomaticMerge(git)) return exitCodes.fine;
  print('Git would leave them out of this merge commit. Run `git commit` to finish the merge with them.');
  return exitCodes.stale;
}

async function writeAndList(work: Work, mayRollBack: boolean): Promise<ExitCode> {
  const { git, state, unstagedMigrations } = work;
  if (state.diverged.length > 0) {
    const folder = keepCopies(await git.text(['rev-parse', '--absolute-git-dir']), state.diverged);
    printList(
      `These had unstaged changes, of which there is a copy in ${folder}:`,
      state.diverged.map(({ change }) => change.path),
    );
  }
  const done = new Set(state.done);
  const toWrite = state.changes.filter((change) => !done.has(change));
  applyChanges(git.folder, toWrite);

  const ready = [...pathsToAdd(state.changes, state.respelled), ...unstagedMigrations];
  const partialNext =
    state.respelled.length > 0 ? 'commit without naming paths' : 'name them too in `git commit <path>`';
  const next = isPartialCommit(git) ? partialNext : 'commit again';
  printList(`Regenerated from the staged templates. Stage these files, and ${next}:`, ready);
  printList('Git ignores these, so they need `git add --force`:', await ignoredAmong(git, ready));
  adviseOnSpelling(state.respelled);
  if (mayRollBack) {
    print('If the hook manager undoes these changes, as lint-staged does, first run this command yourself:');
    print(`  ${byHandCommand(work)}`);
  }
  return exitCodes.stale;
}

function printDiffs(changes: readonly FileChange[]): void {
  for (const change of changes) print(unifiedDiff(change).trimEnd());
}

function printList(heading: string, paths: readonly string[]): void {
  if (paths.length > 0) print([heading, ...paths.map((path) => `  ${path}`)].join('\n'));
}
