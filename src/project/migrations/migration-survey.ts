// What every run does with a migrations folder: replay its records, and see whether the Schema asks for more.
import { type Comparison, compareWithHistory } from '../../migrations/comparison';
import { fileWords } from '../../migrations/file-names';
import { recordVersion } from '../../migrations/record-format';
import { replay } from '../../migrations/replay/history';
import type { Schema } from '../../schema/model';
import { type Diagnostic, error, hasErrors } from '../../syntax/diagnostic';
import type { Config } from '../config/config';
import { folded } from '../files/spelling';
import type { FileChange, PlanRequest } from '../plan/plan-types';
import { clashError, MigrationFolder } from './migration-folder';

export interface MigrationRequest {
  readonly schema: Schema;
  readonly config: Config;
  /** Text by path from the repository root, `meta/` included. */
  readonly files: ReadonlyMap<string, string>;
  readonly request: PlanRequest;
}

export interface MigrationOutcome {
  readonly changes: readonly FileChange[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Left for `planMigrations`. */
export interface PendingMigration extends MigrationRequest {
  readonly folder: MigrationFolder;
  readonly comparison: Comparison;
  readonly tidying: readonly FileChange[];
}

export function missing(path: string, role: FileChange['role'], after: string): FileChange {
  return { path, kind: 'missing', role, before: '', after };
}

/** Moves the record of a renamed .sql file, and removes that of a deleted one. */
function tidyRecords(folder: MigrationFolder, diagnostics: Diagnostic[]): FileChange[] {
  const removal = (path: string): FileChange => {
    return { path, kind: 'orphaned', role: 'migration record', before: folder.textOf(path), after: '' };
  };
  // Only a newer release knows whether its record needs a .sql file.
  const newer = folder.orphans.filter(
    (path) => Number(/"version":\s*(\d+)/.exec(folder.textOf(path))?.[1]) > recordVersion,
  );
  folder.readRecords(
    diagnostics,
    newer.map((path) => ({ name: '', path, recordPath: path })),
  );
  const moves = folder.migrations.flatMap(({ name, recordPath }) => {
    if (!recordPath || recordPath === folder.recordPathOf(name)) return [];
    const moved = missing(folder.recordPathOf(name), 'migration record', folder.textOf(recordPath));
    // Where a disk takes both names for one file, removing the old one last would remove the new.
    return folded(moved.path) === folded(recordPath) ? [removal(recordPath), moved] : [moved, removal(recordPath)];
  });
  return [...folder.orphans.map(removal), ...moves];
}

export function surveyMigrations(given: MigrationRequest): MigrationOutcome | PendingMigration {
  const { schema, config, files, request } = given;
  const diagnostics: Diagnostic[] = [];
  if (request.migrationName !== undefined && fileWords(request.migrationName) === '') {
    diagnostics.push(error(undefined, '`--name` holds no letter or digit.', 'Write it as in `--name add_orders`.'));
  }
  const folder = new MigrationFolder(config.migrations ?? '', files);
  const recorded = folder.readRecords(diagnostics);
  const tidying = tidyRecords(folder, diagnostics);
  if (hasErrors(diagnostics)) return { changes: [], diagnostics };
  const history = replay(recorded);
  if ('clash' in history) return { changes: [], diagnostics: [clashError(history.clash)] };
  const comparison = compareWithHistory(schema, history.state);
  if (comparison.needsPlanner) return { ...given, folder, comparison, tidying };
  return { changes: hasErrors(comparison.diagnostics) ? [] : tidying, diagnostics: comparison.diagnostics };
}
