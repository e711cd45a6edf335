import { existsSync } from 'node:fs';
import { decodeText } from '../files/decode';
import { configFileName, type FileTree, type PathTest, type TreeFile, templateExtension } from '../files/file-tree';
import { folderOf, joinPath, nameOf } from '../files/paths';
import { folded } from '../files/spelling';
import { readHeader } from '../plan/header';
import { DiskSpelling } from './disk-spelling';

/** What git's index holds. It decides how a folder is spelled in a commit, whatever the disk calls it. */
export interface TrackedFolders {
  hasFolder(path: string): boolean;
}

/** Shows a disk that ignores case as Linux would see its files, so that both come to the same verdict. */
export class ExactCaseTree implements FileTree {
  private readonly spelling: DiskSpelling;

  constructor(
    private readonly root: string,
    private readonly disk: FileTree,
    private readonly tracked: () => Promise<TrackedFolders | undefined>,
  ) {
    this.spelling = new DiskSpelling(root);
  }

  findProjectFiles(): Promise<readonly string[]> {
    return this.disk.findProjectFiles();
  }

  findSqlFiles(isWanted: PathTest): Promise<readonly string[]> {
    return this.disk.findSqlFiles(isWanted);
  }

  /** A folder is listed under one spelling only, or its files would pass for orphans of the other. */
  async listFolders(folders: readonly string[]): Promise<readonly string[]> {
    const tracked = await this.tracked();
    const chosen = new Map<string, string>();
    for (const folder of folders) {
      if (!chosen.has(folded(folder)) && !this.misspelling(folder, tracked)) chosen.set(folded(folder), folder);
    }
    return (await this.disk.listFolders([...chosen.values()])).map((path) => {
      // Some disks of macOS take accents apart, and git puts them together again.
      const composed = path.normalize('NFC');
      return composed !== path && existsSync(`${this.root}/${composed}`) ? composed : path;
    });
  }

  holds(path: string, text: string): boolean {
    return this.disk.holds?.(path, text) ?? false;
  }

  peek(path: string): Uint8Array | undefined {
    return this.disk.peek?.(path);
  }

  async read(paths: readonly string[]): Promise<ReadonlyMap<string, TreeFile>> {
    const tracked = await this.tracked();
    const files = new Map(await this.disk.read(paths));
    for (const path of paths) {
      // These are read by the names under which they were found.
      if (path.endsWith(templateExtension) || nameOf(path) === configFileName) continue;
      const misspelling = this.misspelling(folderOf(path), tracked);
      if (misspelling) files.set(path, misspelling);
      else if (this.isFormerOutput(path, files.get(path))) files.delete(path);
    }
    return files;
  }

  /** Generated under another spelling. Anybody else's file stays in sight, so that it is not overwritten. */
  private isFormerOutput(path: string, file: TreeFile | undefined): boolean {
    if (file?.kind !== 'file' || nameOf(this.spelling.of(path)) === nameOf(path)) return false;
    return readHeader(decodeText(file.bytes)) !== undefined;
  }

  /** The first folder on the way that neither the disk nor git spells like this. */
  private misspelling(folder: string, tracked: TrackedFolders | undefined): TreeFile | undefined {
    const onDisk = this.spelling.of(folder);
    if (onDisk === folder) return undefined;
    const above = this.misspelling(folderOf(folder), tracked);
    if (above || nameOf(onDisk) === nameOf(folder) || tracked?.hasFolder(folder)) return above;
    return { kind: 'other spelling', at: joinPath(folderOf(folder), nameOf(onDisk)), wanted: folder };
  }
}
