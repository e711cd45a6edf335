// All the files that the server can see. They are in memory, and nothing here leads to the host's.
import { EngineStopped } from '../engine';
import { megabyte } from '../limits';
import { type Payload, unpack } from '../payload/payload';
import { errno, fail } from './errno';
import { File, RandomDevice } from './file';

export const dataDirectory = '/pglite/data';
/** Counted for each name, so that empty files cannot fill the memory either. */
const entrySize = 512;

export type Folder = Map<string, Entry>;
export type Entry = File | Folder;

/** Only the data directory can change, so a library is always the one that was shipped. */
export function isWritable(path: string): boolean {
  return path.startsWith(`${dataDirectory}/`);
}

export class FileSystem {
  private readonly root: Folder = new Map();
  private used = 0;

  constructor(
    payload: Payload,
    private readonly limitMegabytes: number,
  ) {
    this.makeFolders(['dev']).set('urandom', new RandomDevice(this.charge));
    for (const path of payload.folders) this.makeFolders(path.split('/'));
    for (const [index, files] of payload.parts.entries()) {
      let part: Uint8Array | undefined;
      let end = 0;
      for (const [path, size] of files) {
        const start = end;
        end += size;
        const load = (): Uint8Array => {
          part ??= unpack(payload, index);
          return part.subarray(start, start + size);
        };
        const names = path.split('/');
        this.makeFolders(names.slice(0, -1)).set(names.at(-1) ?? '', new File(this.charge, size, load));
      }
    }
  }

  /** Paths here are absolute, and have no `.` or `..`. */
  find(path: string): Entry | undefined {
    let entry: Entry | undefined = this.root;
    for (const name of path.split('/')) if (name) entry = entry instanceof Map ? entry.get(name) : undefined;
    return entry;
  }

  get(path: string): Entry {
    return this.find(path) ?? fail(errno.missing);
  }

  createFile(path: string): File {
    const file = new File(this.charge);
    this.add(path, file);
    return file;
  }

  add(path: string, entry: Entry): void {
    const [folder, name] = this.placeOf(path);
    if (folder.has(name)) fail(errno.exists);
    this.charge(entrySize);
    folder.set(name, entry);
  }

  /** A file's content goes at once, even if it is open: PostgreSQL does not read what it has removed. */
  remove(path: string): void {
    const entry = this.get(path);
    if (entry instanceof Map && entry.size > 0) fail(errno.notEmpty);
    this.detach(path);
    if (entry instanceof File) entry.resize(0);
  }

  rename(from: string, to: string): void {
    const entry = this.get(from);
    if (from === to) return;
    if (!isWritable(from) || to.startsWith(`${from}/`)) fail(errno.denied);
    if (this.find(to)) this.remove(to);
    this.add(to, entry);
    this.detach(from);
  }

  private detach(path: string): void {
    const [folder, name] = this.placeOf(path);
    folder.delete(name);
    this.charge(-entrySize);
  }

  private placeOf(path: string): [Folder, string] {
    const slash = path.lastIndexOf('/');
    const folder = this.get(path.slice(0, slash));
    if (!isWritable(path)) fail(errno.denied);
    return folder instanceof Map ? [folder, path.slice(slash + 1)] : fail(errno.notFolder);
  }

  private makeFolders(names: readonly string[]): Folder {
    let folder = this.root;
    for (const name of names.filter(Boolean)) {
      if (!folder.has(name)) folder.set(name, new Map());
      folder = folder.get(name) as Folder;
    }
    return folder;
  }

  private readonly charge = (bytes: number): void => {
    this.used += bytes;
    if (this.used > this.limitMegabytes * megabyte)
      throw new EngineStopped(`The embedded PostgreSQL's files grew past ${this.limitMegabytes} MB.`, 'memory');
  };
}
