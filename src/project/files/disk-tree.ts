import { Disk } from './disk';
import { type FileTree, isProjectFile, type TreeFile } from './file-tree';

/** The files on disk. In a repository, git finds the project files; elsewhere the folders are walked. */
export function diskTree(root: string, findProjectFiles?: () => Promise<readonly string[]>): FileTree {
  const disk = new Disk(root);
  return {
    findProjectFiles: findProjectFiles ?? (async () => (await import('./walk')).walk(disk, isProjectFile)),
    async listFolders(folders) {
      return folders.flatMap((folder) => disk.list(folder));
    },
    holds: (path, text) => disk.holds(path, text),
    async read(paths) {
      const files = new Map<string, TreeFile>();
      for (const path of paths) {
        const file = disk.read(path);
        if (file) files.set(path, file);
      }
      return files;
    },
  };
}
