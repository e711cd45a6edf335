import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, readProjectFile } from '../support/workspace';

test('the bundle carries the copyright notice of each package that the source imports', () => {
  const imports = readdirSync(join(projectRoot, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => [
      ...readProjectFile(join('src', path)).matchAll(/(?:from |import\()'((?:@[\w-]+\/)?[\w-]+)[/']/g),
    ]);
  const packages = new Set(imports.map(([, name]) => name));
  expect([...packages]).toEqual(expect.arrayContaining(['typescript-parsec', 'valibot', 'pg']));

  const notices = readProjectFile('dist/index.js').split(/^== /m);
  for (const name of packages) {
    const notice = notices.find((text) => text.startsWith(`${name} (`));
    expect(notice, name).toMatch(/copyright/i);
  }
});
