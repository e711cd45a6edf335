// Turns the planner's steps into new migration files.
import { fileWords, nextTimestamp } from '../../migrations/file-names';
import { type MigrationText, migrationSummary, migrationTexts } from '../../migrations/migration-text';
import { isSlow } from '../../migrations/planner/locks/lock-marks';
import type { Step } from '../../migrations/planner/migration-builder';
import { onlineParts } from '../../migrations/planner/online/online-parts';
import { planSteps } from '../../migrations/planner/plan-steps';
import { renamedNameWarnings } from '../../objects/plpgsql/renamed-names';
import type { DatabaseObject } from '../../schema/database-objects';
import { type Diagnostic, error, hasErrors, warning } from '../../syntax/diagnostic';
import type { Config } from '../config/config';
import { nameOf } from '../files/paths';
import type { FileChange } from '../plan/plan-types';
import type { MigrationFolder } from './migration-folder';
import { missingPartErrors, partGroups } from './migration-parts';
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

function textsOf(steps: readonly Step[], { online, indent }: Config, diagnostics: Diagnostic[]): MigrationText[] {
  if (!online) return migrationTexts(steps, [{ steps }]);
  const { parts, keptWhole } = onlineParts(steps, indent);
  if (keptWhole && steps.some(({ hazards = [] }) => hazards.some(isSlow))) {
    const message = `The new migration is one transaction in spite of \`online\`, because ${keptWhole}.`;
    const hint = 'Its marks say what it blocks. To block less, give that part a migration of its own.';
    diagnostics.push(warning(undefined, message, hint));
  }
  return migrationTexts(steps, parts);
}

function partNames(stem: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => (count > 1 ? `${stem}_part_${index + 1}.sql` : `${stem}.sql`));
}

/** The names of its files, if some are there already: the record may have been lost, or a run killed half-way. */
function writtenNames(folder: MigrationFolder, texts: readonly MigrationText[]): string[] | undefined {
  if (texts.length === 1) {
    const same = folder.migrations.find(({ path, recordPath }) => !recordPath && folder.textOf(path) === texts[0]?.sql);
    return same && [same.name];
  }
  const group = partGroups(folder).findLast(
    ({ parts }) =>
      !parts.at(-1)?.recordPath &&
      parts.every((part, index) => !part || folder.textOf(part.path) === texts[index]?.sql),
  );
  if (!group || folder.migrations.some(({ name, recordPath }) => recordPath && name > `${group.timestamp}_\uffff`)) {
    return undefined;
  }
  const names = partNames(group.first.name.replace(/(_part_\d)?\.sql$/, ''), texts.length);
  return names.map((name, index) => group.parts[index]?.name ?? name);
}

/**
 * The record goes first. A run that is killed in between leaves a record without a .sql file, which counts for
 * nothing; the other way round, the .sql file would pass for one written by hand.
 */
function newFiles(
  { folder, config, request: { now, migrationName } }: PendingMigration,
  migrations: readonly Step[][],
  diagnostics: Diagnostic[],
): FileChange[] {
  const taken = [...folder.migrations.map(({ name }) => name), ...folder.orphans.map(nameOf)];
  const isFirst = folder.migrations.every(({ recordPath }) => !recordPath);
  const newNames = (steps: readonly Step[], count: number): string[] => {
    const words = fileWords(migrationName ?? (isFirst ? 'initial' : migrationSummary(steps)));
    const stem = `${nextTimestamp(now, taken)}_${words}`;
    for (const later of folder.migrations.filter((other) => other.name > `${stem}.sql`)) {
      const message = `${later.name} sorts after every timestamp, so a new database runs it after the new migration.`;
      diagnostics.push(warning(later.path, message, 'Start the names of hand-written migrations with a timestamp.'));
    }
    taken.push(`${stem}.sql`);
    return partNames(stem, count);
  };
  return migrations.flatMap((steps) => {
    const texts = textsOf(steps, config, diagnostics);
    const names = writtenNames(folder, texts) ?? newNames(steps, texts.length);
    return texts.flatMap(({ sql, record }, index) => {
      const name = names[index] ?? '';
      const written = folder.migrations.find((each) => each.name === name);
      if (written?.recordPath) return [];
      const recordFile = missing(folder.recordPathOf(name), 'migration record', record);
      return written ? [recordFile] : [recordFile, missing(folder.pathOf(name), 'migration', sql)];
    });
  });
}

/** Plans what is left between the records' outcome and the Schema. `existing` is what a replay of the files holds. */
export function planMigrations(pending: PendingMigration, existing: readonly DatabaseObject[] = []): MigrationOutcome {
  const { config, request, folder, comparison, tidying } = pending;
  const planned = planSteps(comparison, config, existing);
  const hazards = hazardDiagnostics(planned.migrations.flat(), request.allowDestructive ?? false);
  const changes = planned.migrations.flat().flatMap((step) => step.changes);
  const mentions = renamedNameWarnings(pending.schema.objects?.list ?? [], changes);
  const reported = [...planned.diagnostics, ...hazards, ...mentions];
  if (hasErrors(reported)) return { changes: [], diagnostics: reported };
  const written = newFiles(pending, planned.migrations, reported);
  reported.push(...missingPartErrors(folder, written));
  if (hasErrors(reported)) return { changes: [], diagnostics: reported };
  // A part that is written again keeps its name, and so takes the place of its old record.
  const kept = tidying.filter(({ path }) => !written.some((file) => file.path === path));
  return { changes: [...kept, ...written], diagnostics: reported };
}
