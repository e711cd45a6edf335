import type { Mirror } from '../../git/remote/mirror';
import type { StoredTree } from '../../git/trees/stored-tree';
import type { FileTree, PathTest, TreeFile } from '../../project/files/file-tree';

/** The three trees of a merge. */
export interface Sides<Side> {
  readonly ancestor: Side;
  readonly ours: Side;
  readonly theirs: Side;
}

/**
 * The files that a merge would give, with git's markers where they conflict. `git merge-tree` would need git 2.38 and
 * the history, and would download every file that both sides changed; this merges only those that are read.
 */
export class MergedTree implements FileTree {
  constructor(
    private readonly mirror: Mirror,
    private readonly trees: Sides<StoredTree>,
  ) {}

  findProjectFiles(): Promise<readonly string[]> {
    return this.surviving((tree) => tree.findProjectFiles());
  }

  findSqlFiles(isWanted: PathTest): Promise<readonly string[]> {
    return this.surviving((tree) => tree.findSqlFiles(isWanted));
  }

  listFolders(folders: readonly string[]): Promise<readonly string[]> {
    return this.surviving((tree) => tree.listFolders(folders));
  }

  async read(paths: readonly string[]): Promise<ReadonlyMap<string, TreeFile>> {
    const { ancestor, ours, theirs } = this.trees;
    const takenFrom = (side: StoredTree | undefined): string[] => paths.filter((path) => this.winner(path) === side);
    const files = new Map([...(await ours.read(takenFrom(ours))), ...(await theirs.read(takenFrom(theirs)))]);
    const contested = takenFrom(undefined);
    const versions = {
      ancestor: await ancestor.read(contested),
      ours: await ours.read(contested),
      theirs: await theirs.read(contested),
    };
    for (const path of contested) {
      const bytesOn = (side: keyof Sides<unknown>): Uint8Array => {
        const file = versions[side].get(path);
        return file?.kind === 'file' ? file.bytes : new Uint8Array();
      };
      const bytes = await this.mirror.mergeFile(bytesOn('ours'), bytesOn('ancestor'), bytesOn('theirs'));
      files.set(path, { kind: 'file', bytes });
    }
    return files;
  }

  /** The side whose version the merge takes whole; none when each has changed the file in its own way. */
  private winner(path: string): StoredTree | undefined {
    const { ancestor, ours, theirs } = this.trees;
    const [was, ourId, theirId] = [ancestor, ours, theirs].map(({ listing }) => listing.find(path)?.id);
    if (theirId === was || theirId === ourId) return ours;
    return ourId === was ? theirs : undefined;
  }

  private async surviving(list: (tree: StoredTree) => Promise<readonly string[]>): Promise<string[]> {
    const paths = new Set([...(await list(this.trees.ours)), ...(await list(this.trees.theirs))]);
    const isDeleted = (path: string): boolean => {
      const winner = this.winner(path);
      return winner !== undefined && !winner.listing.find(path);
    };
    return [...paths].filter((path) => !isDeleted(path));
  }
}
