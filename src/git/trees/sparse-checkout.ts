// A sparse checkout leaves tracked files off the disk. A plan would take them for deleted, and write a second history.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { folderOf } from '../../project/files/paths';
import type { FileChange } from '../../project/plan/plan-types';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { Git, records } from '../git';
import { gitFolderOf } from '../git-folder';

/** An error if one of the changes is only there because the checkout leaves a file out. */
export async function sparseCheckoutError(
  root: string,
  changes: readonly FileChange[],
): Promise<Diagnostic | undefined> {
  const gitFolder = gitFolderOf(root);
  if (gitFolder === undefined || !existsSync(join(gitFolder, 'info/sparse-checkout'))) return undefined;
  const paths = new Set(changes.flatMap(({ path, template }) => [path, template]));
  const migrationFolders = new Set(changes.flatMap(({ role, path }) => (role === 'output' ? [] : folderOf(path))));
  const leftOut = records(await new Git(root).bytes(['ls-files', '-z', '-t']))
    .flatMap((entry) => (entry.startsWith('S ') ? entry.slice(2) : []))
    .find((path) => (paths.has(path) || migrationFolders.has(folderOf(path))) && !existsSync(join(root, path)));
  if (leftOut === undefined) return undefined;
  return error(
    leftOut,
    'This file belongs to the project, but the sparse checkout leaves it out.',
    "Add the project's templates, output and migrations with `git sparse-checkout add`.",
  );
}
