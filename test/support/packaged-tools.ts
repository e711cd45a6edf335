import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from './workspace';

/** A file among the packages of `test/tools/<folder>`. Like `isMissing`, it skips with a message, but fails in CI. */
export function packagedFile(folder, path) {
  const file = join(projectRoot, 'test/tools', folder, 'node_modules', path);
  if (existsSync(file)) return file;
  const message = `${path} is not installed. Run \`npm ci\` in test/tools/${folder}.`;
  if (process.env.CI === 'true') throw new Error(message);
  process.stderr.write(`Skipped: ${message}\n`);
  return undefined;
}
