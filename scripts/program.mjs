// The text of dist/index.js. docs/architecture.md has the overview.
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import ncc from '@vercel/ncc';
import { rolldown } from 'rolldown';
import { minifySync } from 'rolldown/utils';
import { carriedEngine, engineLicences, enginePayload, payloadDeclaration } from './engine/carry.mjs';
import { notices } from './notices.mjs';

export const root = resolve(import.meta.dirname, '..');
export const nccOptions = { cache: false, quiet: true, transpileOnly: true, target: 'es2022' };

/** Turns our TypeScript into JavaScript and the `.cs` files into strings, for which ncc has no loader. */
async function compileSources(folder) {
  const build = await rolldown({
    cwd: root,
    input: 'src/index.ts',
    platform: 'node',
    plugins: [carriedEngine],
    moduleTypes: { '.cs': 'text' },
    external: (id) => !id.startsWith('.') && !id.startsWith(root) && !id.startsWith('src/'),
    preserveEntrySignatures: false,
  });
  await build.write({ dir: folder, format: 'esm', chunkFileNames: '[name].js' });
  return resolve(folder, 'index.js');
}

/** ncc would minify the main file only. Node keeps a file of pure ASCII in one byte for each character. */
function minified(source) {
  const keepNames = { function: false, class: true };
  const { code, errors } = minifySync('index.js', String(source).replace(/^#!.*/, ''), {
    compress: { target: 'node20', keepNames },
    mangle: { keepNames },
    codegen: { asciiOnly: true, legalComments: 'none' },
  });
  if (errors.length > 0) throw new Error(errors[0].message);
  return code;
}

/**
 * Webpack splits what `import()` loads into chunks, and asks `require` for them. Each goes into the one file as a
 * comment, which Node skims many times faster than code, so a `check` does not pay for the Action or for pg. The
 * comment stands in a function, whose text is at hand without reading the file again.
 */
function withChunks(main, chunks) {
  const holder = (name) => `chunk${Number.parseInt(name, 10)}`;
  const loader = `const requireFile = require;
const chunks = { ${chunks.map(([name]) => `"./${name}": ${holder(name)}`).join(', ')} };
require = (id) => {
  if (!Object.hasOwn(chunks, id)) return requireFile(id);
  const text = String(chunks[id]);
  const code = JSON.parse(text.slice(text.indexOf('"'), text.lastIndexOf('"') + 1));
  const chunk = {};
  requireFile("node:vm").compileFunction(code, ["exports", "require", "__dirname"], { filename: id })(chunk, require, __dirname);
  return chunk;
};`;
  const holders = chunks.map(([name, code]) => `function ${holder(name)}() { // ${JSON.stringify(code)}\n}`);
  return [loader, main, ...holders].join('\n');
}

export async function program() {
  // Inside the project, so that its packages are found; and always the same, since module ids come from paths.
  const folder = resolve(root, '.joined');
  const { code, assets, stats } = await compileSources(folder)
    .then((entry) => ncc(entry, nccOptions))
    .finally(() => rmSync(folder, { recursive: true, force: true }));
  const chunks = Object.keys(assets)
    .sort()
    .map((name) => {
      if (!/^\d+\.index\.js$/.test(name)) throw new Error(`The bundle must be one file, but needs ${name}.`);
      return [name, minified(assets[name].source)];
    });
  const script = withChunks(minified(code), chunks);
  const body = `${payloadDeclaration}${script}\n${notices(stats.compilation, [engineLicences()])}${enginePayload()}`;
  // The cache files its results under this, so that no build takes another's word.
  const hash = createHash('sha256').update(body).digest('hex');
  const text = `#!/usr/bin/env node\nglobalThis.bundleHash = "${hash}";\n${body}`;
  if (Buffer.byteLength(text) !== text.length) throw new Error('The bundle must be pure ASCII.');
  return text;
}
