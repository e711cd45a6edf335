// Builds dist/index.js and lazy-elephant.schema.json. With --check it only says whether they are fresh.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import ncc from '@vercel/ncc';
import { minify } from 'terser';

const root = resolve(import.meta.dirname, '..');
const shared = { cache: false, quiet: true, transpileOnly: true, target: 'es2022' };

/**
 * Webpack splits what a plain `import()` loads into chunks, and asks `require` for them. Each goes into the one file
 * as a line comment, which Node skims many times faster than code, so a `check` does not pay for the Action or for pg.
 */
function withChunks(main, chunks) {
  const loader = String.raw`const requireFile = require;
let ownText;
require = (id) => {
  if (!/^\.\/\d+\.index\.js$/.test(id)) return requireFile(id);
  ownText ??= requireFile("node:fs").readFileSync(__filename, "latin1");
  const label = "\n// chunk " + id + " ";
  const start = ownText.indexOf(label) + label.length;
  const code = JSON.parse(ownText.slice(start, ownText.indexOf("\n", start)));
  const chunk = {};
  requireFile("node:vm").compileFunction(code, ["exports", "require", "__dirname"], { filename: id })(chunk, require, __dirname);
  return chunk;
};`;
  const comments = chunks.map(([name, code]) => `// chunk ./${name} ${JSON.stringify(code)}`);
  const text = ['#!/usr/bin/env node', loader, main, ...comments].join('\n');
  if (Buffer.byteLength(text) !== text.length) throw new Error('The loader reads ASCII only.');
  return text;
}

/** ncc would minify the main file only. Node keeps a file of pure ASCII in one byte for each character. */
async function minified(source) {
  const options = {
    compress: { defaults: false, unused: true, dead_code: true, side_effects: true },
    keep_classnames: true,
    format: { ascii_only: true, comments: false, shebang: false },
  };
  return (await minify(String(source), options)).code;
}

async function program() {
  const { code, assets } = await ncc(resolve(root, 'src/index.ts'), { ...shared, license: 'licenses.txt' });
  const { 'licenses.txt': licenses, ...others } = assets;
  const chunks = [];
  for (const name of Object.keys(others).sort()) {
    if (!/^\d+\.index\.js$/.test(name)) throw new Error(`The bundle must be one file, but needs ${name}.`);
    chunks.push([name, await minified(others[name].source)]);
  }
  const notices = String(licenses.source)
    .replaceAll('*/', '* /')
    .replaceAll('©', '(c)')
    .replace(/[^\n -~]/g, '');
  return `${withChunks(await minified(code), chunks)}\n/* The licences of the packages in this file:\n\n${notices}*/\n`;
}

async function jsonSchema() {
  const { code } = await ncc(resolve(root, 'src/project/config-schema.ts'), shared);
  const module = { exports: {} };
  new Function('module', 'require', '__dirname', code)(module, createRequire(import.meta.url), root);
  return `${JSON.stringify({ title: 'lazy-elephant.json', ...toJsonSchema(module.exports.configSchema) }, undefined, 2)}\n`;
}

const outputs = { 'dist/index.js': await program(), 'lazy-elephant.schema.json': await jsonSchema() };
for (const [name, text] of Object.entries(outputs)) {
  const path = resolve(root, name);
  if (!process.argv.includes('--check')) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: name.endsWith('.js') ? 0o755 : 0o644 });
  } else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(`${name} is stale. Run \`npm run bundle\` and commit it.`);
    process.exitCode = 1;
  }
}
