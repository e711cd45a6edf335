// Git LFS, without running its filter: the objects that it has downloaded, and the paths that it takes.
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { largestFile, type TreeFile } from '../project/files/file-tree';
import { lfsHashOf } from '../project/files/lfs-pointer';
import { type Git, records, terminated } from './git';

function readObject(store: string, hash: string): TreeFile | undefined {
  try {
    const path = join(store, 'objects', hash.slice(0, 2), hash.slice(2, 4), hash);
    if (statSync(path).size > largestFile) return { kind: 'too large' };
    const bytes = readFileSync(path);
    return lfsHashOf(bytes) === hash ? { kind: 'file', bytes } : undefined;
  } catch {
    return undefined;
  }
}

/** Opens the repository's store of LFS objects, which gives a content by its SHA-256 if it has it. */
export async function openLfsStore(git: Git): Promise<(hash: string) => TreeFile | undefined> {
  const common = resolve(git.folder, await git.text(['rev-parse', '--git-common-dir']));
  const store = resolve(common, (await git.optionalText(['config', '--get', 'lfs.storage'])) || 'lfs');
  return (hash) => readObject(store, hash);
}

/** The paths that .gitattributes sends to LFS. Their text must not be committed as it is. */
export async function inLfsAmong(git: Git, paths: readonly string[], flags: readonly string[] = []): Promise<string[]> {
  if (paths.length === 0) return [];
  // Each answer is a path, the attribute's name and its value.
  const fields = records(await git.bytes(['check-attr', ...flags, '-z', '--stdin', 'filter'], terminated(paths)));
  return paths.filter((_, at) => fields[at * 3 + 2] === 'lfs');
}
