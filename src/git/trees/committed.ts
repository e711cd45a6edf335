// The commits whose migrations `generate --replan` must leave alone.
import type { FileTree } from '../../project/files/file-tree';
import { Refusal } from '../../syntax/diagnostic';
import { Git } from '../git';
import { gitFolderOf } from '../git-folder';
import { openBase } from './base';
import { commitTree } from './stored-tree';

/** `ref` with the place where the branch left it, or else HEAD; and what is being merged. None before the first commit. */
export async function committedTrees(root: string, ref: string | undefined): Promise<FileTree[]> {
  if (gitFolderOf(root) === undefined) {
    throw new Refusal(
      undefined,
      '`--replan` asks git which migrations are new, and no repository tracks this folder.',
      'Delete the .sql files that are to be planned again, and run `generate` without it.',
    );
  }
  const git = new Git(root);
  const treeOf = async (name: string): Promise<FileTree | undefined> => {
    const commit = await git.optionalText(['rev-parse', '--verify', `${name}^{commit}`]);
    return commit ? commitTree(git, commit) : undefined;
  };
  const base = ref === undefined ? undefined : await openBase(root, ref);
  const trees = [base?.tip ?? (await treeOf('HEAD')), base?.mergeBase, await treeOf('MERGE_HEAD')];
  return trees.filter((tree) => tree !== undefined);
}
