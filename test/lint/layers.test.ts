import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { projectRoot, readProjectFile, runProcess, workspace } from '../support/workspace';

const runNode = (script, args, cwd) => runProcess(process.execPath, [join(projectRoot, script), ...args], { cwd });

describe('the check of layers', () => {
  function checkLayers(files) {
    const { root } = workspace({ 'docs/architecture.md': readProjectFile('docs/architecture.md'), ...files });
    return runNode('scripts/check-layers.mjs', [root], projectRoot);
  }

  test('accepts imports of the same and of lower layers, of packages, and of anything from the entry', async () => {
    const result = await checkLayers({
      'src/cli/commands/a.ts': "import '../b';\nimport '../../git/c';\nimport '../../syntax/d';\nimport 'node:fs';",
      'src/index.ts': "import './cli/main';\nimport './action/main';",
    });
    expect(result).toMatchObject({ code: 0, output: '' });
  });

  test('refuses an upward import in every form', async () => {
    const forms = {
      static: "import { a } from '../../postgres/a';",
      'type-only': "import type { A } from '../../postgres/a';",
      dynamic: "export const load = async () => (await import('../../postgres/a')).a;",
      'after-a-pattern': "const tick = /`/;\nexport const load = () => import('../../postgres/a');",
      'inline-type': "export type B = import('../../postgres/a').A;",
      're-export': "export * as a from '../../postgres/a';",
    };
    const files = Object.entries(forms).map(([name, text]) => [`src/schema/names/${name}.ts`, text]);
    const { code, stderr } = await checkLayers(Object.fromEntries(files));
    expect(code).toBe(1);
    for (const name of Object.keys(forms))
      expect(stderr).toContain(`${name}.ts: \`schema\` may not import \`postgres\``);
  });

  test('keeps the command line and the Action apart', async () => {
    const { code, stderr } = await checkLayers({
      'src/cli/a.ts': "import '../action/b';",
      'src/action/b.ts': "import '../cli/a';",
    });
    expect(code).toBe(1);
    expect(stderr).toContain('`cli` may not import `action`');
    expect(stderr).toContain('`action` may not import `cli`');
  });

  test('refuses a folder that the table does not have', async () => {
    const { code, stderr } = await checkLayers({ 'src/helpers/a.ts': 'export const a = 1;' });
    expect(code).toBe(1);
    expect(stderr).toContain('`helpers` is not in the table of layers');
  });
});

test('Biome refuses a cycle of types alone', async () => {
  const folder = workspace({
    'biome.json': readProjectFile('biome.json'),
    '.gitignore': readProjectFile('.gitignore'),
    'src/a.ts': "import type { B } from './b';\n\nexport type A = B[];\n",
    'src/b.ts': 'export type B = string;\n',
  });
  const lint = () => runNode('node_modules/@biomejs/biome/bin/biome', ['lint', 'src'], folder.root);
  expect(await lint()).toMatchObject({ code: 0 });
  folder.write({ 'src/b.ts': "import type { A } from './a';\n\nexport type B = { a: A };\n" });
  expect(await lint()).toMatchObject({ code: 1, output: expect.stringContaining('noImportCycles') });
});
