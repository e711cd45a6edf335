import {
  accessSync,
  closeSync,
  constants,
  type Dirent,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  type Stats,
} from 'node:fs';
import { Refusal } from '../../syntax/diagnostic';
import { largestFile, type TreeFile } from '../files/file-tree';
import { folderOf, joinPath } from '../files/paths';
import { explainFailure, retrying } from './disk-failure';

const smallFile = 64 * 1024;

/** A folder on disk, entered without following a link. */
export class Disk {
  private readonly folders = new Map<string, TreeFile | 'present' | 'absent'>([['', 'present']]);
  /** Known from a listing, and not yet read. */
  private readonly regularFiles = new Set<string>();
  private slab = Buffer.alloc(0);
  private used = 0;

  constructor(private readonly root: string) {}

  onDisk(path: string): string {
    return `${this.root}/${path}`;
  }

  private attempt<T>(path: string, read: (onDisk: string) => T): T {
    try {
      return retrying(() => read(this.onDisk(path)));
    } catch (failure) {
      const { cause, remedy } = explainFailure(failure, this.onDisk(path));
      throw new Refusal(path || '.', `This cannot be read: ${cause}.`, `${remedy}.`);
    }
  }

  private stat(path: string): Stats | undefined {
    return this.attempt(path, (onDisk) => lstatSync(onDisk, { throwIfNoEntry: false }));
  }

  /** Whether the folder is there, or what stands in the way of it. */
  folder(path: string): TreeFile | 'present' | 'absent' {
    let state = this.folders.get(path);
    if (state === undefined) {
      state = this.folder(folderOf(path));
      if (state === 'present') state = this.inspectFolder(path);
      this.folders.set(path, state);
    }
    return state;
  }

  private inspectFolder(path: string): TreeFile | 'present' | 'absent' {
    const stats = this.stat(path);
    if (!stats) return 'absent';
    if (stats.isSymbolicLink()) return { kind: 'link', at: path };
    if (!stats.isDirectory()) return { kind: 'not a folder', at: path };
    return this.stat(`${path}/.git`) ? { kind: 'submodule', at: path } : 'present';
  }

  /** Like git, a search passes over a folder that it may not enter, such as a container's data volume. */
  isReadable(path: string): boolean {
    try {
      accessSync(this.onDisk(path), constants.R_OK | constants.X_OK);
      return true;
    } catch {
      return false;
    }
  }

  entries(folder: string): Dirent[] {
    if (this.folder(folder) !== 'present') return [];
    return this.attempt(folder, (onDisk) => readdirSync(onDisk, { withFileTypes: true }));
  }

  /** The files and links directly in a folder. */
  list(folder: string): string[] {
    const paths: string[] = [];
    for (const entry of this.entries(folder)) {
      const path = joinPath(folder, entry.name);
      if (entry.isFile()) this.regularFiles.add(path);
      if (!entry.isDirectory()) paths.push(path);
    }
    return paths;
  }

  /** The bytes of a small file that a listing has shown. The next file that is read takes their place. */
  peek(path: string, expectedSize?: number): Buffer | undefined {
    const bytes = this.regularFiles.has(path) ? this.readSmall(path, expectedSize) : undefined;
    this.used -= bytes?.length ?? 0;
    return bytes;
  }

  read(path: string): TreeFile | undefined {
    const bytes = this.regularFiles.delete(path) ? this.readSmall(path) : undefined;
    if (bytes) return { kind: 'file', bytes };
    const folder = this.folder(folderOf(path));
    if (folder !== 'present') return folder === 'absent' ? undefined : folder;
    const stats = this.stat(path);
    if (!stats) return undefined;
    if (stats.isSymbolicLink()) return { kind: 'link', at: path };
    // Reading a pipe or a device could block for ever.
    if (!stats.isFile()) return { kind: 'folder' };
    if (stats.size > largestFile) return { kind: 'too large' };
    return { kind: 'file', bytes: this.attempt(path, (onDisk) => readFileSync(onDisk)) };
  }

  /**
   * A project has thousands of small files, and asking for each one's size and allocating for it costs more than the
   * reading. Gives nothing for a file that is larger or fails, which is left to the careful way.
   */
  private readSmall(path: string, expectedSize?: number): Buffer | undefined {
    if (this.slab.length - this.used < smallFile) [this.slab, this.used] = [Buffer.allocUnsafeSlow(16 * smallFile), 0];
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.onDisk(path), constants.O_RDONLY | constants.O_NOFOLLOW);
      const start = this.used;
      const room = start + smallFile;
      let end = start;
      // A network file system may answer in parts, so a short read is the end only where one was expected.
      for (let count = 1; count > 0 && end < room && end - start !== expectedSize; end += count)
        count = readSync(descriptor, this.slab, end, room - end, null);
      if (end === room) return undefined;
      this.used = end;
      return this.slab.subarray(start, end);
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}
