import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';

/**
 * Git's own folder for the work tree at `root`, if that is one. It is looked up without git, since starting git again
 * would add a fifth to a run that the cache answers.
 */
export function gitFolderOf(root: string): string | undefined {
  try {
    const entry = process.env.GIT_DIR ? resolve(process.env.GIT_DIR) : join(root, '.git');
    // In a linked work tree or a submodule, `.git` is a file that names the folder.
    const named = statSync(entry).isFile() ? /^gitdir: (.+)/.exec(readFileSync(entry, 'utf8'))?.[1] : entry;
    const folder = named && resolve(root, named);
    return folder && existsSync(join(folder, 'HEAD')) ? folder : undefined;
  } catch {
    return undefined;
  }
}
