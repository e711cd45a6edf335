// Gives content ids to a tree that has none of its own, by reading and hashing. Sizes and times are never trusted.
import { createHash } from 'node:crypto';
import type { FileTree, PathTest, TreeFile } from '../files/file-tree';

export interface IdentifyingTree extends FileTree {
  identify(paths: readonly string[]): Promise<readonly string[]>;
  /** A file has since been read with other content than its id stands for, so a result may not be filed under it. */
  readonly hasChanged?: boolean;
}

function hashOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('base64');
}

function idOf(file: TreeFile | undefined): string {
  return file?.kind === 'file' ? hashOf(file.bytes) : JSON.stringify(file ?? null);
}

class HashedTree implements IdentifyingTree {
  hasChanged = false;
  private readonly ids = new Map<string, string>();

  constructor(private readonly tree: FileTree) {}

  findProjectFiles(): Promise<readonly string[]> {
    return this.tree.findProjectFiles();
  }

  findSqlFiles(isWanted: PathTest): Promise<readonly string[]> {
    return this.tree.findSqlFiles(isWanted);
  }

  listFolders(folders: readonly string[]): Promise<readonly string[]> {
    return this.tree.listFolders(folders);
  }

  async identify(paths: readonly string[]): Promise<readonly string[]> {
    const unread: string[] = [];
    // Projects may share a template, and must see the same id for it.
    for (const path of paths.filter((each) => !this.ids.has(each))) {
      const bytes = this.tree.peek?.(path);
      if (bytes) this.ids.set(path, hashOf(bytes));
      else unread.push(path);
    }
    const files = await this.tree.read(unread);
    for (const path of unread) this.ids.set(path, idOf(files.get(path)));
    return paths.map((path) => this.ids.get(path) ?? '');
  }

  holds(path: string, text: string): boolean {
    return this.ids.get(path) === hashOf(text);
  }

  async read(paths: readonly string[]): Promise<ReadonlyMap<string, TreeFile>> {
    const files = await this.tree.read(paths);
    this.hasChanged ||= paths.some((path) => idOf(files.get(path)) !== (this.ids.get(path) ?? idOf(undefined)));
    return files;
  }
}

function hasIds(tree: FileTree): tree is IdentifyingTree {
  return tree.identify !== undefined;
}

export function withIds(tree: FileTree): IdentifyingTree {
  return hasIds(tree) ? tree : new HashedTree(tree);
}
