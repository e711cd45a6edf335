import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { ignoresCase } from '../../project/disk/disk-spelling';
import { diskTree } from '../../project/disk/disk-tree';
import { configFileName, type FileTree, sqlExtension, templateExtension } from '../../project/files/file-tree';
import { type Checkout, findCheckout, tryAtPlainRoot } from '../checkout';
import { Git, records, terminated } from '../git';
import type { WorkTreeListing } from './indexed-work-tree';
import type { StoredTree } from './stored-tree';

export interface WorkTree {
  /** On disk. */
  readonly root: string;
  /** The folder that was opened, from the root. */
  readonly directory: string;
  readonly tree: FileTree;
  /** Only on a disk that ignores case, where git may spell a path otherwise. */
  readonly index?: StoredTree;
}

/** The files on disk. In a repository git finds the templates, so that it agrees with the index and with commits. */
export async function openWorkTree(absoluteDirectory: string): Promise<WorkTree> {
  const git = new Git(absoluteDirectory);
  const atRoot = await tryAtPlainRoot(git, (root) => openCheckout({ git: root, directory: '' }));
  if (atRoot) return atRoot;
  const checkout = await findCheckout(git);
  // In an ignored folder git would find nothing, yet whoever runs a command there means its files.
  if (!checkout || (await isIgnored(checkout))) {
    return {
      root: absoluteDirectory,
      directory: '',
      tree: diskTree(absoluteDirectory, undefined, async () => undefined),
    };
  }
  return openCheckout(checkout);
}

async function openCheckout({ git, directory }: Checkout): Promise<WorkTree> {
  const listing = await list(git);
  return { root: git.folder, directory, tree: listedTree(git, async () => listing), index: listing.index };
}

/** Starts git only once it is needed. */
export function workTree(git: Git): FileTree {
  let listing: Promise<WorkTreeListing> | undefined;
  return listedTree(git, () => {
    listing ??= list(git);
    return listing;
  });
}

function listedTree({ folder }: Git, listing: () => Promise<WorkTreeListing>): FileTree {
  return diskTree(
    folder,
    // The index lists a file in conflict three times, and a deleted one until the deletion is staged.
    async (isWanted) =>
      [...new Set((await listing()).paths.filter(isWanted))].filter((path) => isOnDisk(join(folder, path))),
    async () => (await listing()).index?.listing,
  );
}

async function list(git: Git): Promise<WorkTreeListing> {
  if (ignoresCase(git.folder)) return (await import('./indexed-work-tree')).listWithIndex(git);
  const patterns = [templateExtension, configFileName, sqlExtension].map((ending) => `*${ending}`);
  const output = await git.bytes(['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...patterns]);
  return { paths: records(output) };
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
