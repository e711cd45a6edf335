// Opens the branch that `check --base` names.
import type { FileTree } from '../../project/files/file-tree';
import { Refusal } from '../../syntax/diagnostic';
import { Git } from '../git';
import { commitTree } from './stored-tree';

/** The branch that a change will be merged into. */
export interface Base {
  readonly tip: FileTree;
  /** Where the change left the branch. A shallow clone may not know. */
  readonly mergeBase?: FileTree;
}

export async function openBase(root: string, ref: string): Promise<Base> {
  const git = new Git(root);
  const tip = ref.startsWith('-') ? undefined : await git.optionalText(['rev-parse', '--verify', `${ref}^{commit}`]);
  if (!tip) {
    throw new Refusal(
      undefined,
      `Git knows no commit named \`${ref}\` here.`,
      'Give `--base` a branch, tag or commit of this repository, such as `origin/main`, and fetch it first.',
    );
  }
  // While a merge is under way, the work tree already holds what is being merged.
  const merging = await git.optionalText(['rev-parse', '--verify', 'MERGE_HEAD']);
  const mergeBase = await git.optionalText(['merge-base', tip, 'HEAD', ...(merging ? [merging] : [])]);
  return { tip: await commitTree(git, tip), mergeBase: mergeBase ? await commitTree(git, mergeBase) : undefined };
}
