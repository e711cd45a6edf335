import { fileWords, nextTimestamp } from '../migrations/file-names';
import { migrationRecord, migrationSql, migrationSummary } from '../migrations/migration-text';
import type { Step } from '../migrations/planner/draft';
import { planSteps } from '../migrations/planner/plan-steps';
import { recordVersion } from '../migrations/record-format';
import { replay } from '../migrations/replay/history';
import type { Schema } from '../schema/model';
import { type Diagnostic, error, hasErrors, warning } from '../syntax/diagnostic';
import type { Config } from './config';
import { clashError, MigrationFolder } from './migration-folder';
import { nameOf } from './paths';
import type { FileChange, PlanRequest } from './plan-types';

export interface MigrationRequest {
  readonly schema: Schema;
  readonly config: Config;
  /** Text by path from the repository root, `meta/` included. */
  readonly files: ReadonlyMap<string, string>;
  readonly request: PlanRequest;
}

function hazardDiagnostics(steps: readonly Step[], allowDestructive: boolean): Diagnostic[] {
  return steps
    .flatMap(({ hazards = [] }) => hazards)
    .flatMap(({ kind, message, place, remedy }) => {
      if (kind !== 'destructive') return remedy ? [warning(place, message, remedy)] : [];
      const way = allowDestructive
        ? 'Only `generate --allow-destructive` writes this migration; read it before you apply it.'
        : `${remedy ? 'Otherwise' : 'If that is intended,'} run \`generate --allow-destructive\`.`;
      return [(allowDestructive ? warning : error)(place, message, remedy ? `${remedy} ${way}` : way)];
    });
}

function missing(path: string, role: FileChange['role'], after: string): FileChange {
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
    return [missing(folder.recordPathOf(name), 'migration record', folder.textOf(recordPath)), removal(recordPath)];
  });
  return [...folder.orphans.map(removal), ...moves];
}

/**
 * The record goes first. A run that is killed in between leaves a record without a .sql file, which counts for
 * nothing; the other way round, the .sql file would pass for one written by hand.
 */
function newFiles(
  folder: MigrationFolder,
  migrations: readonly Step[][],
  { now, migrationName }: PlanRequest,
  diagnostics: Diagnostic[],
): FileChange[] {
  const names = [...folder.migrations.map(({ name }) => name), ...folder.orphans.map(nameOf)];
  const isFirst = folder.migrations.every(({ recordPath }) => !recordPath);
  return migrations.flatMap((steps) => {
    const sql = migrationSql(steps);
    const record = (name: string): FileChange =>
      missing(folder.recordPathOf(name), 'migration record', migrationRecord(steps));
    // Its record may have been lost, or left out of a commit.
    const written = folder.migrations.find(({ path, recordPath }) => !recordPath && folder.textOf(path) === sql);
    if (written) return [record(written.name)];
    const words = fileWords(migrationName ?? (isFirst ? 'initial' : migrationSummary(steps)));
    const name = `${nextTimestamp(now, names)}_${words}.sql`;
    for (const later of folder.migrations.filter((other) => other.name > name)) {
      const message = `${later.name} sorts after every timestamp, so a new database runs it after the new migration.`;
      diagnostics.push(warning(later.path, message, 'Start the names of hand-written migrations with a timestamp.'));
    }
    names.push(name);
    return [record(name), missing(folder.pathOf(name), 'migration', sql)];
  });
}

/** Replays the records, and plans what is left between their outcome and the Schema. */
export function planMigrations({ schema, config, files, request }: MigrationRequest): {
  changes: FileChange[];
  diagnostics: Diagnostic[];
} {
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
  const planned = planSteps(history.state, schema, config);
  const hazards = hazardDiagnostics(planned.migrations.flat(), request.allowDestructive ?? false);
  const reported = [...planned.diagnostics, ...hazards];
  if (hasErrors(reported)) return { changes: [], diagnostics: reported };
  const written = planned.migrations.length > 0 ? newFiles(folder, planned.migrations, request, reported) : [];
  return { changes: [...tidying, ...written], diagnostics: reported };
}
