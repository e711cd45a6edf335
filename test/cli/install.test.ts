import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { projectRoot, runProcess, workspace } from '../support/workspace';

/** What a clone has that an install looks at, with no node_modules. */
function clone() {
  const folder = workspace();
  for (const path of ['package.json', 'package-lock.json', 'lazy-elephant.schema.json', 'dist']) {
    cpSync(join(projectRoot, path), folder.path(path), { recursive: true });
  }
  return folder.commitAll();
}

async function npm(folder, ...args) {
  const { code, stdout, output } = await runProcess('npm', [...args, '--offline', '--no-audit'], { cwd: folder.root });
  expect(code, output).toBe(0);
  return stdout.trim();
}

const sources = {
  'npm pack': async (folder) => folder.path(await npm(folder, 'pack', '--silent')),
  'a git URL': async (folder) => `git+${pathToFileURL(folder.root)}`,
};

test.each(Object.keys(sources))(
  "installed from %s, the command generates the example's committed output",
  async (kind) => {
    const prefix = workspace();
    await npm(prefix, 'install', '--global', '--prefix', prefix.root, await sources[kind](clone()));
    const shop = workspace();
    cpSync(join(projectRoot, 'examples/shop'), shop.root, {
      recursive: true,
      filter: (path) => !/[\\/](bin|obj)$/.test(path),
    });
    shop.commitAll().write({ generated: null, 'schema.md': null });
    const { code, stderr } = await runProcess(prefix.path('bin/lazy-elephant'), ['generate'], { cwd: shop.root });
    expect([code, stderr]).toEqual([0, '']);
    expect(shop.git('status', '--porcelain')).toBe('');
  },
);
