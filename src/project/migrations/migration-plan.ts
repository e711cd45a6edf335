// Turns the planner's steps into new migration files.
import { fileWords, nextTimestamp } from '../../migrations/file-names';
import { migrationRecord, migrationSql, migrationSummary } from '../../migrations/migration-text';
import type { Step } from '../../migrations/planner/migration-builder';
import { planSteps } from '../../migrations/planner/plan-steps';
import { type Diagnostic, error, hasErrors, warning } from '../../syntax/diagnostic';
import { nameOf } from '../files/paths';
import type { FileChange, PlanRequest } from '../plan/plan-types';
import type { MigrationFolder } from './migration-folder';
import { type MigrationOutcome, missing, type PendingMigration } from './migration-survey';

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

/** Plans what is left between the records' outcome and the Schema. */
export function planMigrations({ config, request, folder, comparison, tidying }: PendingMigration): MigrationOutcome {
  const planned = planSteps(comparison, config);
  const hazards = hazardDiagnostics(planned.migrations.flat(), request.allowDestructive ?? false);
  const reported = [...planned.diagnostics, ...hazards];
  if (hasErrors(reported)) return { changes: [], diagnostics: reported };
  const written = planned.migrations.length > 0 ? newFiles(folder, planned.migrations, request, reported) : [];
  return { changes: [...tidying, ...written], diagnostics: reported };
}
