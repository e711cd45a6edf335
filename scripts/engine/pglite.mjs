// Reads the pinned PGlite packages in test/tools/pglite.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

const packages = join(import.meta.dirname, '../../test/tools/pglite/node_modules/@electric-sql');
export const pglitePath = (name) => join(packages, 'pglite/dist', name);

/** The server's installation by path. Its table of contents is in Emscripten's script. */
export function installedFiles() {
  const data = readFileSync(pglitePath('pglite.data'));
  const entries = readFileSync(pglitePath('pglite.js'), 'utf8').matchAll(
    /filename:"(.+?)",start:([\de]+),end:([\de]+)/g,
  );
  return [...entries].map(([, path, start, end]) => [path, data.subarray(Number(start), Number(end))]);
}

/** The files of an extension's archive, by the paths that they are installed at. */
export function extensionFiles(name) {
  const archive =
    name === 'vector' ? join(packages, 'pglite-pgvector/dist/vector.tar.gz') : pglitePath(`${name}.tar.gz`);
  const tar = gunzipSync(readFileSync(archive));
  const files = [];
  for (let at = 0; tar[at]; ) {
    const field = (start, length) => tar.toString('utf8', at + start, at + start + length).split('\0')[0];
    const size = Number.parseInt(field(124, 12), 8);
    if (field(156, 1) === '0') files.push([`/pglite/${field(0, 100)}`, tar.subarray(at + 512, at + 512 + size)]);
    at += 512 + Math.ceil(size / 512) * 512;
  }
  return files;
}
