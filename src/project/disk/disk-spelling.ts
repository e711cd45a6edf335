import { existsSync, readdirSync } from 'node:fs';
import { folderOf, joinPath, nameOf } from '../files/paths';
import { folded } from '../files/spelling';

/** Whether the disk finds a name in this folder under another case. */
export function ignoresCase(folder: string): boolean {
  try {
    const names = readdirSync(folder);
    const name = names.find((each) => /^[ -~]*[a-z][ -~]*$/i.test(each)) ?? '';
    const other = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
    return other !== name && !names.includes(other) && existsSync(`${folder}/${other}`);
  } catch {
    return false;
  }
}

/** How a disk that ignores case spells its paths. Only a folder's listing tells. */
export class DiskSpelling {
  private readonly folders = new Map<string, ReadonlyMap<string, string>>();

  constructor(private readonly root: string) {}

  /** What is not on the disk, or differs only in how an accent is encoded, keeps its spelling. */
  of(path: string): string {
    if (path === '') return '';
    const folder = this.of(folderOf(path));
    const name = nameOf(path);
    const found = this.namesIn(folder).get(folded(name)) ?? name;
    return joinPath(folder, found.normalize('NFC') === name.normalize('NFC') ? name : found);
  }

  private namesIn(folder: string): ReadonlyMap<string, string> {
    let names = this.folders.get(folder);
    if (!names) {
      try {
        names = new Map(readdirSync(`${this.root}/${folder}`).map((name) => [folded(name), name]));
      } catch {
        // It is absent, or reading from it will report the fault.
        names = new Map();
      }
      this.folders.set(folder, names);
    }
    return names;
  }
}
