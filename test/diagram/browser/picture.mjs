// Draws the example's diagram for the README.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openMermaid } from './mermaid-page.mjs';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const text = execFileSync(process.execPath, ['dist/index.js', '-C', 'examples/shop', 'diagram'], {
  cwd: root,
  encoding: 'utf8',
});
const page = await openMermaid('mermaid-11');
try {
  await page.draw(text);
  await page.save(join(root, 'docs/images/shop.png'));
} finally {
  await page.close();
}
