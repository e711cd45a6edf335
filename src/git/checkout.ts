// Finds the repository around a folder, and says what is checked out in it.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Git, gitFailure } from './git';
import { gitIsMissing } from './launch';

export interface Checkout {
  /** Runs at the root of the work tree. */
  readonly git: Git;
  /** The folder that was asked about, from the root. */
  readonly directory: string;
}

/**
 * Most runs start at the root of an ordinary repository, which shows without the time that it takes to ask git.
 * Nothing elsewhere, or where git fails or is missing: `findCheckout` then finds out why.
 */
export async function tryAtPlainRoot<T>(git: Git, query: (git: Git) => Promise<T>): Promise<T | undefined> {
  const { GIT_DIR, GIT_WORK_TREE } = git.environment;
  if (GIT_DIR || GIT_WORK_TREE || !existsSync(`${git.folder}/.git/HEAD`)) return undefined;
  return query(git).catch(() => undefined);
}

/** The work tree around git's folder; nothing outside a repository or without git. */
export async function findCheckout(start: Git): Promise<Checkout | undefined> {
  const git = await withAbsoluteLocations(start);
  const result = await git.attempt(['rev-parse', '--show-toplevel', '--show-prefix']);
  if (!result.succeeded) {
    if (result.stderr === gitIsMissing || /not a git repository/.test(result.stderr)) return undefined;
    throw gitFailure('rev-parse', result);
  }
  const [root = '', prefix = ''] = result.stdout.toString().split('\n');
  return { git: git.in(resolve(root)), directory: prefix.replace(/\/$/, '') };
}

/**
 * A hook in a linked worktree or a submodule gets GIT_DIR without GIT_WORK_TREE, which makes git take any folder for
 * the root. And either may be relative to where the process started.
 */
async function withAbsoluteLocations(git: Git): Promise<Git> {
  const { GIT_DIR, GIT_WORK_TREE } = git.environment;
  if (!GIT_DIR) return git;
  const gitFolder = resolve(GIT_DIR);
  if (!GIT_WORK_TREE) {
    const discovering = git.withEnvironment({ GIT_DIR: undefined });
    const discovered = await discovering.optionalText(['rev-parse', '--absolute-git-dir']);
    if (discovered && resolve(discovered) === gitFolder) return discovering;
  }
  return git.withEnvironment({ GIT_DIR: gitFolder, GIT_WORK_TREE: resolve(GIT_WORK_TREE ?? '.') });
}

export interface CheckoutState {
  readonly commit?: string;
  /** Such as `refs/heads/main`; absent when HEAD is detached. */
  readonly ref?: string;
  /** Where the last `git checkout` led. Commits, amends and rebases may have moved HEAD since. */
  readonly lastCheckedOut?: string;
  readonly originUrl?: string;
  readonly isSparse: boolean;
}

export async function stateOf({ git }: Checkout): Promise<CheckoutState> {
  const [commit, ref, lastCheckedOut, originUrl, sparse] = await Promise.all([
    git.optionalText(['rev-parse', '--verify', 'HEAD']),
    git.optionalText(['symbolic-ref', 'HEAD']),
    git.optionalText(['rev-list', '--walk-reflogs', '--max-count=1', '--grep-reflog=^checkout:', 'HEAD', '--']),
    git.optionalText(['config', '--get', 'remote.origin.url']),
    git.optionalText(['config', '--type=bool', '--default=false', '--get', 'core.sparseCheckout']),
  ]);
  return { commit, ref, lastCheckedOut, originUrl, isSparse: sparse === 'true' };
}
