// The work tree's project files and the whole index, from one call of git.
import { isProjectFile } from '../../project/files/file-tree';
import { type Git, records } from '../git';
import { BlobStore } from './blob-store';
import { Listing } from './listing';
import { StoredTree } from './stored-tree';

export interface WorkTreeListing {
  /** Tracked or not, and whether or not they are on disk. */
  readonly projectFiles: readonly string[];
  readonly index?: StoredTree;
}

export async function listWithIndex(git: Git): Promise<WorkTreeListing> {
  const buffered = git.withEnvironment({ GIT_FLUSH: '0' });
  const output = await buffered.bytes(['ls-files', '-z', '--stage', '--others', '--exclude-standard']);
  // The untracked files come first, as bare paths.
  let start = 0;
  while (start < output.length && !/^\d{6} [\da-f]{40,64} \d\t/.test(output.toString('latin1', start, start + 80))) {
    start = output.indexOf(0, start) + 1;
  }
  const index = new StoredTree(new Listing(output.subarray(start)), new BlobStore(git));
  const untracked = records(output.subarray(0, start)).filter(isProjectFile);
  return { projectFiles: [...untracked, ...(await index.findProjectFiles())], index };
}
