import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot, workspace } from './workspace';

/** A repository with a copy of examples/shop. */
export function example() {
  const folder = workspace();
  cpSync(join(projectRoot, 'examples/shop'), folder.root, {
    recursive: true,
    filter: (path) => !/[\\/](bin|obj)$/.test(path),
  });
  return folder.commitAll();
}
