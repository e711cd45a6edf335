import { statSync } from 'node:fs';
import { join } from 'node:path';
import { gitFolderOf } from '../git/git-folder';
import { FolderCache } from '../project/cache/cache';
import type { Cache } from '../project/plan/plan-types';
import type { Invocation } from './command';

/** A hash of the bundle's text, which scripts/program.mjs puts at its top. */
declare const bundleHash: string;

/** The file's size and time also tell a bundle that was patched by hand. Node's version brings its Unicode tables. */
function thisBuild(): string {
  const stats = statSync(process.argv[1] ?? '', { throwIfNoEntry: false });
  return [bundleHash, stats?.size, stats?.mtimeMs, process.version].join(' ');
}

/** The cache of the repository at `root`. There is none outside a repository, or with `--no-cache`. */
export function openCache(root: string, invocation: Invocation): Cache | undefined {
  const gitFolder = invocation.flag('no-cache') ? undefined : gitFolderOf(root);
  return gitFolder === undefined ? undefined : new FolderCache(join(gitFolder, 'lazy-elephant', 'cache'), thisBuild());
}
