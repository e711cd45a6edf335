// Writes src/engine/payload/payload.txt, in the format that payload.ts beside it reads. See docs/engine.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { dataFiles } from './data-directory.mjs';
import { installationParts } from './installation.mjs';
import { pglitePath } from './pglite.mjs';

function line(bytes) {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 11, [constants.BROTLI_PARAM_LGWIN]: 22 };
  return `//${brotliCompressSync(bytes, { params }).toString('base64')}\n`;
}

const data = await dataFiles();
const { start, ...onDemand } = installationParts();
const parts = [
  [['/pglite/postgres.wasm', readFileSync(pglitePath('pglite.wasm'))]],
  [...start, ...data.filter(([, bytes]) => bytes)],
  ...Object.values(onDemand),
];
const contents = {
  folders: data.filter(([, bytes]) => !bytes).map(([path]) => path),
  parts: parts.map((files) => files.map(([path, bytes]) => [path, bytes.length])),
};
const lines = [
  Buffer.from(JSON.stringify(contents)),
  ...parts.map((files) => Buffer.concat(files.map(([, bytes]) => bytes))),
];
writeFileSync(join(import.meta.dirname, '../../src/engine/payload/payload.txt'), lines.map(line).join(''));
