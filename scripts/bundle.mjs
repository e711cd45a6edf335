// Builds dist/index.js and lazy-elephant.schema.json. With --check it only says whether they are fresh.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import ncc from '@vercel/ncc';
import { nccOptions, program, root } from './program.mjs';

async function jsonSchema() {
  const { code } = await ncc(resolve(root, 'src/project/config/config-schema.ts'), nccOptions);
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
