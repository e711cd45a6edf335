import ignore, { type Ignore } from 'ignore';
import { decodeText } from '../files/decode';
import { isSkipped, joinPath, relativePath } from '../files/paths';
import type { Disk } from './disk';

interface Rules {
  readonly folder: string;
  readonly patterns: Ignore;
}

/** The deepest .gitignore that speaks of a path decides. */
function isIgnored(path: string, ending: string, rules: readonly Rules[]): boolean {
  for (const { folder, patterns } of rules) {
    const { ignored, unignored } = patterns.test(relativePath(folder, path) + ending);
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** Finds files without git's help, honouring .gitignore files all the same. */
export function walk(disk: Disk, isWanted: (path: string) => boolean): string[] {
  const found: string[] = [];
  const visit = (folder: string, inherited: readonly Rules[]): void => {
    const entries = disk.entries(folder);
    const file = entries.some(({ name }) => name === '.gitignore')
      ? disk.read(joinPath(folder, '.gitignore'))
      : undefined;
    const own =
      file?.kind === 'file' && ignore({ ignorecase: false, allowRelativePaths: true }).add(decodeText(file.bytes));
    const rules = own ? [{ folder, patterns: own }, ...inherited] : inherited;
    for (const entry of entries) {
      const path = joinPath(folder, entry.name);
      if (!entry.isDirectory()) {
        if (isWanted(path) && !isIgnored(path, '', rules)) found.push(path);
      } else if (!isSkipped(`${entry.name}/`) && !isIgnored(path, '/', rules) && disk.isReadable(path))
        visit(path, rules);
    }
  };
  visit('', []);
  return found;
}
