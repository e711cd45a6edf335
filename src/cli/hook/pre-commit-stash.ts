import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Listing } from '../../git/listing';

/**
 * The paths whose unstaged changes pre-commit has taken off the disk. It keeps them as a patch against the index and
 * applies that after the hooks. Were one of these files staged meanwhile, the patch would fail, and with it the return
 * of every unstaged change in the repository.
 */
export function stashedAmong(paths: readonly string[], index: Listing): string[] {
  const { PRE_COMMIT, PRE_COMMIT_HOME, XDG_CACHE_HOME } = process.env;
  const store = PRE_COMMIT_HOME || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'pre-commit');
  if (!PRE_COMMIT || !existsSync(store)) return [];
  // Patches are named `patch<time>-<process id>` and never removed.
  const patches = readdirSync(store).filter((name) => isOurLiveProcess(Number(/^patch\d+-(\d+)$/.exec(name)?.[1])));
  const patchedBlobs = patches.flatMap(
    (name) => readFileSync(join(store, name), 'latin1').match(/(?<=^index )[0-9a-f]+(?=\.\.)/gm) ?? [],
  );
  return paths.filter((path) => {
    const id = index.find(path)?.id;
    return patchedBlobs.some((abbreviation) => id?.startsWith(abbreviation));
  });
}

function isOurLiveProcess(processId: number): boolean {
  try {
    // Signal 0 sends nothing.
    return processId > 0 && process.kill(processId, 0);
  } catch {
    return false;
  }
}
