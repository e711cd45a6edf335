// Finds the files that the hook must leave alone because a hook manager may be holding work of the user's for them.
//
// A manager takes unstaged changes off the disk, and applies them as a patch after the hooks. If one of those files was
// written meanwhile, the patch fails and the manager rolls back, which can cost every unstaged change. Where the patch
// is kept differs, but no manager can take a change off the disk without rewriting the file. So the file's time decides.
import { existsSync, lstatSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Git, records } from '../../git/git';
import { isAutomaticMerge } from '../../git/staging';
import type { Listing } from '../../git/trees/listing';
import { folderOf } from '../../project/files/paths';
import type { FileChange } from '../../project/plan/plan-types';
import type { DiskState } from './disk-state';
import { changingOnlyCase } from './respellings';
import { dateRun, type RunPeriod } from './run-start';

export interface ManagerRisks {
  /** These may have unstaged changes, or an untracked version, that are off the disk for now. */
  readonly setAside: readonly string[];
  /** A stash was made in this run. So a manager such as lint-staged is watching, and may go back to it. */
  readonly mayRollBack: boolean;
}

/** A modification time in the future, as an archive may leave it, says nothing. */
function changedAt(path: string): number {
  const { ctimeMs, mtimeMs } = lstatSync(path);
  return mtimeMs > Date.now() + 2000 ? ctimeMs : Math.max(ctimeMs, mtimeMs);
}

function nearestOnDisk(root: string, path: string): string {
  return path === '' || existsSync(join(root, path)) ? join(root, path) : nearestOnDisk(root, folderOf(path));
}

/** The folder changed in this run, and nothing in it is new, so something was taken out. */
function hasLostEntry(folder: string, run: RunPeriod): boolean {
  if (!run.mayHold(changedAt(folder))) return false;
  return !readdirSync(folder).some((name) => {
    const stats = lstatSync(join(folder, name), { throwIfNoEntry: false });
    return stats && name !== '.git' && run.mayHold((stats.isDirectory() && stats.birthtimeMs) || stats.ctimeMs);
  });
}

/** Each file's modification time when git last wrote or staged it. */
async function timesInIndex(git: Git): Promise<Map<string, number>> {
  const output = await git.text(['ls-files', '-z', '--debug']);
  const entries = output.matchAll(/([^\0]*)\0 {2}ctime: .*\n {2}mtime: (\d+):(\d+)\n(?: {2}\w+: .*\n?)*/gy);
  return new Map([...entries].map(([, path = '', s, ns]) => [path, Number(s) * 1000 + Number(ns) / 1e6]));
}

async function rewrittenInRun(
  git: Git,
  tracked: readonly FileChange[],
  state: DiskState,
  run: RunPeriod,
): Promise<FileChange[]> {
  let recent = tracked.filter(({ path }) => run.mayHold(changedAt(nearestOnDisk(git.folder, path))));
  if (recent.length > 0 && isAutomaticMerge(git)) {
    // Git has written these itself, and would not have merged had they had unstaged changes.
    const merged = new Set(records(await git.bytes(['diff-index', '--cached', '--name-only', '-z', 'HEAD', '--'])));
    recent = recent.filter(({ path }) => !merged.has(path));
  }
  const clean = new Set(state.clean);
  const isEvident = (change: FileChange): boolean => {
    const path = join(git.folder, change.path);
    return existsSync(path) && (clean.has(change) || run.surelyHolds(changedAt(path)));
  };
  if (recent.every(isEvident)) return recent;
  // The others differ from the index, as no manager leaves a file. They count only if git reset them in this run.
  const times = await timesInIndex(git);
  return recent.filter((change) => isEvident(change) || run.mayHold(times.get(change.path) ?? Date.now()));
}

/**
 * A manager writes back content that git has stored already. So a file that is older than its own blob is as it was
 * staged, which clears it where the start of the run is not known.
 */
async function withoutNewlyStaged(
  git: Git,
  index: Listing,
  changes: FileChange[],
  run: RunPeriod,
): Promise<FileChange[]> {
  if (changes.length === 0) return changes;
  const objects = resolve(git.folder, await git.text(['rev-parse', '--git-path', 'objects']));
  return changes.filter(({ path }) => {
    const id = index.find(path)?.id;
    const blob = id ? lstatSync(join(objects, id.slice(0, 2), id.slice(2)), { throwIfNoEntry: false }) : undefined;
    const writtenAt = changedAt(nearestOnDisk(git.folder, path));
    return run.surelyHolds(writtenAt) || writtenAt >= Math.min(blob?.birthtimeMs ?? 0, blob?.mtimeMs ?? 0);
  });
}

async function takenOffDisk(git: Git, created: readonly FileChange[], run: RunPeriod): Promise<FileChange[]> {
  if (created.length === 0) return [];
  // The third parent of a stash holds the untracked files.
  const untracked = run.hasStash
    ? await git.attempt(['ls-tree', '-r', '-z', '--name-only', 'refs/stash^3'])
    : undefined;
  const stashed = new Set(untracked ? records(untracked.stdout) : []);
  const stashedFolders = new Set([...stashed].map(folderOf));
  const homeOf = ({ path }: FileChange): string => nearestOnDisk(git.folder, folderOf(path));
  const emptied = new Set([...new Set(created.map(homeOf))].filter((folder) => hasLostEntry(folder, run)));
  // A migration that was written earlier has another timestamp in its name.
  const isStashed = ({ path, role }: FileChange): boolean =>
    role === 'output' ? stashed.has(path) : stashedFolders.has(folderOf(path));
  return created.filter((change) => isStashed(change) || emptied.has(homeOf(change)));
}

export async function findManagerRisks(git: Git, index: Listing, state: DiskState): Promise<ManagerRisks> {
  // A patch still applies to a file that only changes its spelling, on a disk that ignores case.
  const renamed = changingOnlyCase(state.respelled);
  const changes = state.changes.filter((change) => !renamed.has(change));
  const tracked = changes.filter(({ kind }) => kind !== 'missing');
  const created = changes.filter(({ kind, path }) => kind === 'missing' && !existsSync(join(git.folder, path)));
  const run = await dateRun(git);
  const rewritten = await withoutNewlyStaged(git, index, await rewrittenInRun(git, tracked, state, run), run);
  const doubtful = [...rewritten, ...(await takenOffDisk(git, created, run))];
  return { setAside: doubtful.map(({ path }) => path), mayRollBack: run.hasStash };
}
