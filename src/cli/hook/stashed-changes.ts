import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Git } from '../../git/git';
import type { Listing } from '../../git/listing';

/** In git's folder, while lefthook or lint-staged runs. */
const patchesInRepository = ['info/lefthook-unstaged.patch', 'lint-staged_unstaged.patch'];

/**
 * The paths whose unstaged changes a hook manager has taken off the disk. It keeps them as a patch against the index
 * and applies that after the hooks. Were one of these files staged meanwhile, the patch would fail, and with it the
 * return of every other unstaged change.
 */
export async function stashedAmong(paths: readonly string[], git: Git, index: Listing): Promise<string[]> {
  const located = await git.text(['rev-parse', ...patchesInRepository.flatMap((path) => ['--git-path', path])]);
  const patches = [...preCommitPatches(), ...located.split('\n').map((path) => resolve(git.folder, path))];
  const patchedBlobs = patches
    .filter((patch) => existsSync(patch))
    .flatMap((patch) => readFileSync(patch, 'latin1').match(/(?<=^index )[0-9a-f]+(?=\.\.)/gm) ?? []);
  return paths.filter((path) => {
    const id = index.find(path)?.id;
    return patchedBlobs.some((abbreviation) => id?.startsWith(abbreviation));
  });
}

/** They are named `patch<time>-<process id>`, and never removed. */
function preCommitPatches(): string[] {
  const { PRE_COMMIT, PRE_COMMIT_HOME, XDG_CACHE_HOME } = process.env;
  const store = PRE_COMMIT_HOME || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'pre-commit');
  if (!PRE_COMMIT || !existsSync(store)) return [];
  return readdirSync(store)
    .filter((name) => isOurLiveProcess(Number(/^patch\d+-(\d+)$/.exec(name)?.[1])))
    .map((name) => join(store, name));
}

function isOurLiveProcess(processId: number): boolean {
  try {
    // Signal 0 sends nothing.
    return processId > 0 && process.kill(processId, 0);
  } catch {
    return false;
  }
}
