// What a migrations folder holds: the .sql files in the order they run, and which record belongs to which.
import { timestampOf } from '../../migrations/file-names';
import { looksLikeRecord, parseRecord } from '../../migrations/record';
import type { HistoryClash, RecordedMigration } from '../../migrations/replay/history';
import { type Diagnostic, error, Refusal } from '../../syntax/diagnostic';
import type { Config } from '../config/config';
import type { FileTree } from '../files/file-tree';
import { joinPath } from '../files/paths';
import { historyPaths, migrationFolders, readMigrationFiles } from './migration-paths';

export interface FolderMigration {
  readonly name: string;
  readonly path: string;
  /** Absent for a file that was written by hand. */
  readonly recordPath?: string;
}

export class MigrationFolder {
  /** In name order. */
  readonly migrations: readonly FolderMigration[];
  /** The paths of records whose .sql file is gone. */
  readonly orphans: readonly string[];
  private readonly prefix: string;

  /** `files` holds decoded text, with `\n` line ends, by path from the repository root. */
  constructor(
    folder: string,
    private readonly files: ReadonlyMap<string, string>,
  ) {
    this.prefix = joinPath(folder, '');
    const names = this.namesIn(this.prefix, '.sql');
    const orphans = new Set(this.namesIn(`${this.prefix}meta/`, '.json').map((name) => `${this.prefix}meta/${name}`));
    const listed = names.map((name) => {
      const recordPath = this.recordPathOf(name);
      return { name, path: this.pathOf(name), recordPath: orphans.delete(recordPath) ? recordPath : undefined };
    });
    for (const path of orphans) if (!looksLikeRecord(this.textOf(path))) orphans.delete(path);
    // A file that has been given better words after its timestamp still has its record.
    for (const migration of orphans.size > 0 ? listed : []) {
      const timestamp = migration.recordPath ? undefined : timestampOf(migration.name);
      const path = timestamp && [...orphans].find((orphan) => orphan.startsWith(`${this.prefix}meta/${timestamp}`));
      if (path && orphans.delete(path)) migration.recordPath = path;
    }
    this.migrations = listed;
    this.orphans = [...orphans];
  }

  pathOf(name: string): string {
    return this.prefix + name;
  }

  recordPathOf(name: string): string {
    return `${this.prefix}meta/${name.slice(0, -'.sql'.length)}.json`;
  }

  textOf(path: string): string {
    return this.files.get(path) ?? '';
  }

  /** The migrations that have a record. One that cannot be read is reported and left out. */
  readRecords(diagnostics: Diagnostic[], migrations = this.migrations): RecordedMigration[] {
    const recorded: RecordedMigration[] = [];
    for (const { path, recordPath } of migrations) {
      try {
        if (recordPath) recorded.push({ path, record: parseRecord(recordPath, this.textOf(recordPath)) });
      } catch (failure) {
        if (!(failure instanceof Refusal)) throw failure;
        diagnostics.push(failure.diagnostic);
      }
    }
    return recorded;
  }

  private namesIn(prefix: string, extension: string): string[] {
    const names: string[] = [];
    for (const path of this.files.keys()) {
      const isDirectlyIn = path.startsWith(prefix) && !path.includes('/', prefix.length);
      // A name that starts with a dot is an editor's, and `*.sql` in a shell passes it over too.
      if (isDirectlyIn && path.endsWith(extension) && path[prefix.length] !== '.')
        names.push(path.slice(prefix.length));
    }
    return names.sort();
  }
}

export async function openMigrationFolder(
  tree: FileTree,
  config: Config,
  diagnostics: Diagnostic[],
): Promise<MigrationFolder> {
  const paths = historyPaths(config, await tree.listFolders(migrationFolders(config)));
  const files = readMigrationFiles(config, paths, await tree.read(paths), diagnostics);
  return new MigrationFolder(config.migrations ?? '', files);
}

export function clashError({ migration, culprit, cause }: HistoryClash): Diagnostic {
  if (!culprit) {
    return error(
      migration.path,
      `${migration.path} builds on a migration that is gone: ${cause}.`,
      'Restore the deleted migration. If neither is merged yet, delete this one too and run `generate`.',
    );
  }
  return error(
    migration.path,
    `${migration.path} clashes with ${culprit.path}, after which ${cause}.`,
    'Delete the one that is not merged yet, with any later migrations of its branch, and run `generate`: it plans ' +
      'the same changes again on top of the other. If you deleted a migration between the two, restore it instead.',
  );
}
