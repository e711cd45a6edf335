import { type FileTree, isProjectFile, type PathTest, sqlExtension, type TreeFile } from '../files/file-tree';
import { spellingsIn } from '../files/spelling';
import { Disk } from './disk';
import { ignoresCase } from './disk-spelling';
import { ExactCaseTree, type TrackedFolders } from './exact-case-tree';

/** For a caller that knows of no index, and means whichever folder the disk finds. */
const anySpelling: TrackedFolders = { hasFolder: () => true };

/** The files on disk. In a repository, git finds the project files; elsewhere the folders are walked. */
export function diskTree(
  root: string,
  findWithGit?: (isWanted: PathTest) => Promise<readonly string[]>,
  tracked: () => Promise<TrackedFolders | undefined> = async () => anySpelling,
): FileTree {
  const disk = new Disk(root);
  const find = findWithGit ?? (async (isWanted: PathTest) => (await import('./walk')).walk(disk, isWanted));
  const tree: FileTree = {
    findProjectFiles: () => find(isProjectFile),
    findSqlFiles: (isWanted) => find((path) => path.endsWith(sqlExtension) && isWanted(path)),
    async listFolders(folders) {
      return folders.flatMap((folder) => disk.list(folder));
    },
    holds: (path, text) => disk.peek(path, Buffer.byteLength(text))?.toString() === text,
    peek: (path) => disk.peek(path),
    async read(paths) {
      const files = new Map<string, TreeFile>();
      for (const path of paths) {
        const file = disk.read(path);
        if (file) files.set(path, file);
      }
      return files;
    },
    spellingsOf: (folder) =>
      spellingsIn(folder, (parent) => (disk.isReadable(parent) ? disk.entries(parent).map(({ name }) => name) : [])),
  };
  return ignoresCase(root) ? new ExactCaseTree(root, tree, tracked) : tree;
}
