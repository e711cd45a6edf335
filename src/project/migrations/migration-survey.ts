// What every run does with a migrations folder: replay its records, and see whether the Schema asks for more.
import { type Comparison, compareWithHistory } from '../../migrations/comparison';
import { fileWords } from '../../migrations/file-names';
import { isFromNewerRelease } from '../../migrations/record';
import { replay } from '../../migrations/replay/history';
import type { Schema } from '../../schema/model';
import { type Diagnostic, error, hasErrors, warning } from '../../syntax/diagnostic';
import { type Config, hasNoSources } from '../config/config';
import { folded } from '../files/spelling';
import type { FileChange, PlanRequest } from '../plan/plan-types';
import { clashError, MigrationFolder } from './migration-folder';
import { lostPartRecords, missingPartErrors } from './migration-parts';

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

/** Moves the record of a renamed .sql file, removes that of a deleted one, and restores that of a part. */
function tidyRecords(folder: MigrationFolder, diagnostics: Diagnostic[]): FileChange[] {
  const removal = (path: string): FileChange => {
    return { path, kind: 'orphaned', role: 'migration record', before: folder.textOf(path), after: '' };
  };
  // Only a newer release knows whether its record needs a .sql file.
  const newer = folder.orphans.filter((path) => isFromNewerRelease(folder.textOf(path)));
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
  const lost = lostPartRecords(folder).map(({ path, text }) => missing(path, 'migration record', text));
  return [...folder.orphans.map(removal), ...moves, ...lost];
}

/** Empty `sources` never mean that the tables are to be dropped. */
function idleOutcome(folder: MigrationFolder, { migrations }: Config): MigrationOutcome {
  const message = 'No migration is planned here any more, since `sources` is empty.';
  const hint = "List the project's templates in `sources`, or remove `migrations` from its configuration.";
  const hasHistory = folder.migrations.some(({ recordPath }) => recordPath);
  return { changes: [], diagnostics: hasHistory ? [warning(migrations || '.', message, hint)] : [] };
}

/** A key that is lost in a merge must not drop every trigger and policy. */
function lostObjectsError({ migrations }: Config): Diagnostic {
  const message =
    'These migrations have made views, functions or other objects, and the configuration has no `objects`.';
  return error(migrations || '.', message, 'Restore the key. To drop them all, write `"objects": []`.');
}

export function surveyMigrations(given: MigrationRequest): MigrationOutcome | PendingMigration {
  const { schema, config, files, request } = given;
  const diagnostics: Diagnostic[] = [];
  if (request.migrationName !== undefined && fileWords(request.migrationName) === '') {
    diagnostics.push(error(undefined, '`--name` holds no letter or digit.', 'Write it as in `--name add_orders`.'));
  }
  const folder = new MigrationFolder(config.migrations ?? '', files);
  if (hasNoSources(config)) return idleOutcome(folder, config);
  const recorded = folder.readRecords(diagnostics);
  const tidying = tidyRecords(folder, diagnostics);
  if (hasErrors(diagnostics)) return { changes: [], diagnostics };
  const history = replay(recorded);
  if ('clash' in history) return { changes: [], diagnostics: [clashError(history.clash)] };
  if (config.objects === undefined && history.state.objects.size > 0)
    return { changes: [], diagnostics: [lostObjectsError(config)] };
  const comparison = compareWithHistory(schema, history.state);
  if (comparison.needsPlanner) return { ...given, folder, comparison, tidying };
  const found = [...comparison.diagnostics, ...missingPartErrors(folder, [])];
  return { changes: hasErrors(found) ? [] : tidying, diagnostics: found };
}
