// The work tree's project files and the whole index, from one call of git.
import { type Git, records } from '../git';
import { BlobStore } from './blob-store';
import { Listing } from './listing';
import { StoredTree } from './stored-tree';

export interface WorkTreeListing {
  /** At least the project files and `.sql` files: tracked or not, and whether or not they are on disk. */
  readonly paths: readonly string[];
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
  const tracked = [...(await index.findProjectFiles()), ...(await index.findSqlFiles(() => true))];
  return { paths: [...records(output.subarray(0, start)), ...tracked], index };
}
