import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, readProjectFile } from '../support/workspace';

test('the bundle carries the copyright notice of each package that the source imports', () => {
  // Bundling replaces the engine's carried.ts.
  const imports = readdirSync(join(projectRoot, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts') && !path.endsWith('carried.ts'))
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

test('the bundle carries the copyright notice of what is compiled into the engine', () => {
  const notices = readProjectFile('dist/index.js').split(/^== /m);
  for (const name of ['PostgreSQL', 'PGlite', 'pgvector', 'ICU', 'libxml2', 'zlib', 'LZ4', 'OSSP uuid', 'Emscripten']) {
    const notice = notices.find((text) => text.startsWith(`${name} `));
    expect(notice, name).toMatch(/copyright/i);
  }
});
