// The licences that the bundle must carry. ncc's own list leaves out every package that webpack merges into our code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function packageFolders({ chunks, chunkGraph }) {
  const folders = [...chunks]
    .flatMap((chunk) => chunkGraph.getChunkModules(chunk))
    .flatMap((module) => module.modules ?? [module])
    .map(({ resource }) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(resource ?? '')?.[0]);
  return [...new Set(folders)].filter((folder) => folder !== undefined);
}

/** A package without a licence file has its terms in its README, or at least a header in its code. */
function terms(folder, main) {
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const text = file
    ? read(file)
    : (read('README.md').split(/^#+ licen[cs]e\s*$/im)[1] ?? /^\/\/ Copyright.*(\r?\n\/\/.*)*/m.exec(read(main))?.[0]);
  if (!text) throw new Error(`Found no licence in ${folder}.`);
  return text.trim();
}

function notice(folder) {
  const { name, license, main } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return `== ${name} (${license}) ==\n\n${terms(folder, main)}\n`;
}

/** One comment of pure ASCII, for the packages in webpack's compilation and for what else is carried. */
export function notices(compilation, others) {
  const text = [...new Set(packageFolders(compilation).map(notice)), ...others]
    .sort()
    .join('\n')
    .replaceAll('*/', '* /')
    .replaceAll('©', '(c)')
    .normalize('NFD')
    .replace(/[^\n -~]/g, '');
  return `/* The licences of the packages in this file:\n\n${text}*/\n`;
}
