import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { FileChange } from '../project/plan/plan-types';
import { writeBlobs } from './fast-import';
import { type Git, terminated } from './git';
import { inLfsAmong } from './lfs';
import type { Listing } from './trees/listing';
import { indexTree } from './trees/stored-tree';

export interface Staging {
  /** Staged as they are on disk. */
  readonly fromDisk: readonly string[];
  /** Staged as planned, whatever is on disk. So is every removal: the disk may have the file under another spelling. */
  readonly fromPlan: readonly FileChange[];
}

/** `git commit <path>` commits from an index of its own, and leaves out all that the command does not name. */
export function isPartialCommit(git: Git): boolean {
  return basename(git.environment.GIT_INDEX_FILE ?? '').startsWith('next-index-');
}

/** `git commit -a` and `git commit <path>` stage into a lock file, which git throws away if the commit fails. */
export function addsAsItCommits(git: Git): boolean {
  return git.environment.GIT_INDEX_FILE?.endsWith('.lock') ?? false;
}

/** `git merge` has fixed its commit's tree before it calls the pre-merge-commit hook. */
export function isAutomaticMerge(git: Git): boolean {
  return Object.keys(git.environment).some((name) => name.startsWith('GITHEAD_'));
}

/** `committed` is the index before this call. */
export async function stage(git: Git, staging: Staging, committed: Listing): Promise<void> {
  await updateIndex(git, staging);
  if (!isPartialCommit(git)) return;
  // The lock file becomes the index after the commit. Without our files it would undo them in the next one.
  const lock = `${resolve(git.folder, await git.text(['rev-parse', '--absolute-git-dir']), 'index')}.lock`;
  if (!existsSync(lock)) return;
  const lasting = git.withEnvironment({ GIT_INDEX_FILE: lock });
  const { listing } = await indexTree(lasting);
  const hasNothingStaged = (path: string): boolean => listing.find(path)?.id === committed.find(path)?.id;
  await updateIndex(lasting, {
    fromDisk: staging.fromDisk.filter(hasNothingStaged),
    fromPlan: staging.fromPlan.filter(({ path }) => hasNothingStaged(path)),
  });
}

/** The id of each change's blob. A file that belongs in Git LFS goes through its filter, which takes a call each. */
async function storeTexts(git: Git, changes: readonly FileChange[]): Promise<string[]> {
  const written = changes.flatMap(({ kind, path }) => (kind === 'orphaned' ? [] : path));
  const inLfs = new Set(await inLfsAmong(git, written));
  const ids = await writeBlobs(
    git,
    changes.map(({ path, after }) => (inLfs.has(path) ? '' : after)),
  );
  for (const [at, { path, after }] of changes.entries()) {
    if (inLfs.has(path)) ids[at] = await git.text(['hash-object', '-w', '--stdin', `--path=${path}`], after);
  }
  return ids;
}

async function updateIndex(git: Git, { fromDisk, fromPlan }: Staging): Promise<void> {
  if (fromDisk.length > 0) {
    await git
      .withSettings([['core.safecrlf', 'false']])
      .bytes(['update-index', '--verbose', '--add', '-z', '--stdin'], terminated(fromDisk));
  }
  if (fromPlan.length > 0) {
    const ids = await storeTexts(git, fromPlan);
    const entries = fromPlan.map(({ kind, path }, at) => `${kind === 'orphaned' ? 0 : 100644} ${ids[at]}\t${path}`);
    await git.bytes(['update-index', '--verbose', '-z', '--index-info'], terminated(entries));
  }
}
