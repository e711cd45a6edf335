import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cleanEnvironment, projectRoot } from './workspace';

/** The commit of every release, oldest first. Each new one is added here, and none is ever removed. */
export const releases = ['15e685d'];

/** The path of a release's real bundle, which is read from git's history. */
export function releasedBundle(commit) {
  const path = join(projectRoot, 'node_modules/.cache/releases', `${commit}.js`);
  if (existsSync(path)) return path;
  const options = { cwd: projectRoot, env: cleanEnvironment, maxBuffer: 2 ** 28 };
  mkdirSync(dirname(path), { recursive: true });
  // Test files run side by side, and none may see half a bundle.
  writeFileSync(`${path}.${process.pid}`, execFileSync('git', ['show', `${commit}:dist/index.js`], options));
  renameSync(`${path}.${process.pid}`, path);
  return path;
}
