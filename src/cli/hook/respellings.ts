// On a disk that ignores case, removing `ApiKey.cs` would remove `APIKey.cs`. This pairs such changes up.
import type { StoredTree } from '../../git/trees/stored-tree';
import { decodeText } from '../../project/files/decode';
import { folderOf } from '../../project/files/paths';
import { folded } from '../../project/files/spelling';
import { readHeader } from '../../project/plan/header';
import type { FileChange } from '../../project/plan/plan-types';

export interface Respelling {
  /** Removes the old spelling. */
  readonly from: FileChange;
  /** Writes the new spelling. */
  readonly to: FileChange;
}

/**
 * One of a pair may be no change of the plan: a new spelling that the index has already, or an old one that the plan
 * does not know of, such as a diagram's.
 */
export async function findRespellings(changes: readonly FileChange[], index: StoredTree): Promise<Respelling[]> {
  const removals = changes.filter(({ kind }) => kind === 'orphaned');
  const writes = new Map(changes.filter(({ kind }) => kind !== 'orphaned').map((each) => [folded(each.path), each]));
  const planned = new Set(changes.map(({ path }) => path));
  const roles = new Map(changes.map(({ path, role }) => [folded(path), role]));
  const folders = new Set([...new Set([...planned].map(folderOf))].flatMap((folder) => index.spellingsOf(folder)));
  const twins = (await index.listFolders([...folders])).filter((path) => roles.has(folded(path)) && !planned.has(path));
  for (const [path, file] of await index.read(twins)) {
    const role = roles.get(folded(path));
    if (file.kind !== 'file' || !role) continue;
    const before = decodeText(file.bytes);
    if (!writes.has(folded(path))) writes.set(folded(path), { path, kind: 'changed', role, before, after: before });
    else if (readHeader(before)) removals.push({ path, kind: 'orphaned', role, before, after: '' });
  }
  return removals.flatMap((from) => {
    const to = writes.get(folded(from.path));
    return to ? { from, to } : [];
  });
}

/** Both halves of each pair whose content stays the same. */
export function changingOnlyCase(respelled: readonly Respelling[]): Set<FileChange> {
  return new Set(respelled.flatMap(({ from, to }) => (from.before === to.after ? [from, to] : [])));
}
