// Chooses a new project's folders. On Windows and macOS `migrations` would be EF Core's `Migrations`.
import { looksLikeRecord } from '../../migrations/record';
import { headerOf } from '../discovery/output-locations';
import type { Disk } from '../disk/disk';
import { decodeText } from '../files/decode';
import { schemaFileName, templateExtension } from '../files/file-tree';
import { isInside, joinPath } from '../files/paths';

export type Purpose = 'schema' | 'migrations' | 'generated' | 'objects' | 'stubs';

export interface FolderChoice {
  readonly name: string;
  /** The entry that has the usual name, when another was chosen. */
  readonly takenBy?: string;
}

/** Whether an earlier run has used the folder for this purpose. */
function isOurs(disk: Disk, folder: string, purpose: Purpose): boolean {
  if (purpose === 'schema') return disk.list(folder).some((path) => path.endsWith(templateExtension));
  // Nothing tells these from someone else's SQL, but for the configuration that names them.
  if (purpose === 'objects' || purpose === 'stubs') return false;
  if (purpose === 'generated') {
    const file = disk.read(`${folder}/sql/${schemaFileName}`);
    return file !== undefined && headerOf(file) !== undefined;
  }
  return disk.list(`${folder}/meta`).some((path) => {
    const file = disk.read(path);
    return file?.kind === 'file' && looksLikeRecord(decodeText(file.bytes));
  });
}

/** A placeholder such as `.gitkeep` does not count. */
function isEmpty(disk: Disk, folder: string): boolean {
  return disk.folder(folder) === 'present' && disk.entries(folder).every(({ name }) => name.startsWith('.'));
}

/** The usual name, or else the first of `elephant-<name>`, `elephant-<name>-2`, ... that is free. */
export function chooseFolder(
  disk: Disk,
  directory: string,
  purpose: Purpose,
  otherProjectsPlaces: readonly string[] = [],
): FolderChoice {
  const entries = disk.entries(directory).map(({ name }) => name);
  let takenBy: string | undefined;
  for (let attempt = 0; ; attempt++) {
    const name = attempt === 0 ? purpose : `elephant-${purpose}${attempt > 1 ? `-${attempt}` : ''}`;
    const folder = joinPath(directory, name);
    const isClaimed = otherProjectsPlaces.some((place) => isInside(place.toLowerCase(), folder.toLowerCase()));
    const spellings = entries.filter((entry) => entry.toLowerCase() === name).sort();
    const own = isClaimed ? undefined : spellings.find((entry) => isOurs(disk, joinPath(directory, entry), purpose));
    // Only generated files can move. A new folder for migrations would start their history again.
    if (own && purpose !== 'generated') return { name: own, takenBy };
    const inTheWay = spellings.find((entry) => entry !== name || (entry !== own && !isEmpty(disk, folder)));
    if (!isClaimed && inTheWay === undefined) return { name, takenBy };
    takenBy ??= inTheWay ?? name;
  }
}
