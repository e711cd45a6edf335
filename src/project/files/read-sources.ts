import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';
import type { TreeFile } from './file-tree';
import { readSource } from './read-source';

/** Ten thousand tables of twelve columns take about 3 MiB. */
const mostBytes = 8 * 1024 * 1024;

/** A project's templates or query files as text. Those that cannot be read are reported and left out. */
export function readSources(
  paths: readonly string[],
  files: ReadonlyMap<string, TreeFile>,
  kind: 'template' | 'query file' | 'object file',
  diagnostics: Diagnostic[],
): Source[] {
  let total = 0;
  for (const path of paths) {
    const file = files.get(path);
    total += file?.kind === 'file' ? file.bytes.length : 0;
    if (total > mostBytes || file?.kind === 'too large') {
      const message = `With this file, the project's ${kind}s pass the size limit of ${mostBytes / 1024 / 1024} MiB.`;
      diagnostics.push(error(path, message, `Check that it is a ${kind}, or split the project into several.`));
      return [];
    }
  }
  return paths.flatMap((path) => readSource(path, files.get(path), diagnostics) ?? []);
}
