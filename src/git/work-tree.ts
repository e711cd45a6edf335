import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { diskTree } from '../project/files/disk-tree';
import {
  configFileName,
  type FileTree,
  isProjectFile,
  schemaFileName,
  templateExtension,
} from '../project/files/file-tree';
import { type Checkout, findCheckout, tryAtPlainRoot } from './checkout';
import { Git, records, terminated } from './git';

export interface WorkTree {
  /** On disk. */
  readonly root: string;
  /** The folder that was opened, from the root. */
  readonly directory: string;
  readonly tree: FileTree;
}

/** The files on disk. In a repository git finds the templates, so that it agrees with the index and with commits. */
export async function openWorkTree(absoluteDirectory: string): Promise<WorkTree> {
  const git = new Git(absoluteDirectory);
  const projectFiles = await tryAtPlainRoot(git, findProjectFiles);
  if (projectFiles) return { root: git.folder, directory: '', tree: diskTree(git.folder, async () => projectFiles) };
  const checkout = await findCheckout(git);
  // In an ignored folder git would find nothing, yet whoever runs a command there means its files.
  if (!checkout || (await isIgnored(checkout))) {
    return { root: absoluteDirectory, directory: '', tree: diskTree(absoluteDirectory) };
  }
  return { root: checkout.git.folder, directory: checkout.directory, tree: workTree(checkout.git) };
}

export function workTree(git: Git): FileTree {
  return diskTree(git.folder, () => findProjectFiles(git));
}

async function findProjectFiles(git: Git): Promise<string[]> {
  const patterns = [templateExtension, configFileName, schemaFileName].map((ending) => `*${ending}`);
  const output = await git.bytes(['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...patterns]);
  // The index lists a file in conflict three times, and a deleted one until the deletion is staged.
  return [...new Set(records(output))].filter((path) => isProjectFile(path) && isOnDisk(join(git.folder, path)));
}

function isOnDisk(path: string): boolean {
  try {
    return !lstatSync(path).isDirectory();
  } catch {
    return false;
  }
}

async function isIgnored({ git, directory }: Checkout): Promise<boolean> {
  return directory !== '' && (await ignoredAmong(git, [directory])).length > 0;
}

/** The paths that `git add` refuses, or passes over, without `--force`. */
export async function ignoredAmong(git: Git, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const { stdout } = await git.attempt(['check-ignore', '-z', '--stdin'], terminated(paths.map((path) => `./${path}`)));
  return records(stdout).map((path) => path.slice('./'.length));
}
