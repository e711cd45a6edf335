// Which files of a tree are a project's migrations and their records.
import type { Diagnostic } from '../../syntax/diagnostic';
import type { Config } from '../config/config';
import type { TreeFile } from '../files/file-tree';
import { folderOf, joinPath } from '../files/paths';
import { notAFileError, readSource } from '../files/read-source';

export function migrationFolders({ migrations }: Config): string[] {
  return migrations === undefined ? [] : [migrations, joinPath(migrations, 'meta')];
}

/** A name that no record has: reading it shows whether anything stands in the way of the folders. */
function probeFor(migrations: string): string {
  return joinPath(migrations, 'meta/.probe');
}

/** What to read of the `listed` files. */
export function historyPaths(config: Config, listed: readonly string[]): string[] {
  const [migrations, meta] = migrationFolders(config);
  if (migrations === undefined) return [];
  const belongs = (path: string): boolean =>
    path.endsWith('.sql') ? folderOf(path) === migrations : path.endsWith('.json') && folderOf(path) === meta;
  return [probeFor(migrations), ...listed.filter(belongs)];
}

export function readMigrationFiles(
  { migrations }: Config,
  paths: readonly string[],
  files: ReadonlyMap<string, TreeFile>,
  diagnostics: Diagnostic[],
): Map<string, string> {
  const texts = new Map<string, string>();
  if (migrations === undefined) return texts;
  const probe = probeFor(migrations);
  for (const path of paths) {
    const file = files.get(path);
    if (path !== probe) {
      const source = readSource(path, file, diagnostics);
      if (source) texts.set(path, source.text);
    } else if (file && file.kind !== 'file') diagnostics.push(notAFileError(path, file));
  }
  return texts;
}
