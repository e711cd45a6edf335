// Paths that differ only in case, which Windows and macOS take for one and Linux for two.
import { joinPath } from './paths';

/** Equal for all spellings of a path. macOS also ignores how an accent is encoded. */
export function folded(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

/** Every spelling under which `path` exists, given the names in each folder. */
export function spellingsIn(path: string, namesIn: (folder: string) => readonly string[]): string[] {
  let found = [''];
  for (const segment of path === '' ? [] : path.split('/').map(folded)) {
    found = found.flatMap((folder) =>
      namesIn(folder)
        .filter((name) => folded(name) === segment)
        .map((name) => joinPath(folder, name)),
    );
  }
  return found;
}

/** Two spellings of a path, each cut off after the first name in which they differ. */
export function firstDifference(left: string, right: string): [left: string, right: string] {
  const [lefts, rights] = [left.split('/'), right.split('/')];
  const length = lefts.findIndex((name, at) => name !== rights[at]) + 1;
  return [lefts.slice(0, length).join('/'), rights.slice(0, length).join('/')];
}
