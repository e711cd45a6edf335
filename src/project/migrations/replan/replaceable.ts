// Chooses the migrations that `generate --replan` replaces, and refuses where somebody's work would be lost.
import { timestampOf } from '../../../migrations/file-names';
import type { RecordedMigration } from '../../../migrations/replay/history';
import { editState } from '../../../migrations/untouched/checksum';
import { type Diagnostic, error } from '../../../syntax/diagnostic';
import type { FolderMigration, MigrationFolder } from '../migration-folder';
import { partGroups } from '../migration-parts';

export interface Replacement {
  readonly kept: readonly RecordedMigration[];
  /** In name order. */
  readonly replaced: readonly RecordedMigration[];
}

/** A committed file that has been given better words after its timestamp is still that file. */
function newMigrations({ migrations }: MigrationFolder, committed: ReadonlySet<string>): FolderMigration[] {
  const present = new Set(migrations.map(({ name }) => name));
  const renamed = new Set(
    [...committed].filter((name) => !present.has(name)).flatMap((name) => timestampOf(name) ?? []),
  );
  return migrations.filter(({ name }) => !committed.has(name) && !renamed.has(timestampOf(name) ?? ''));
}

function editError(folder: MigrationFolder, { path, record }: RecordedMigration): Diagnostic[] {
  const state = editState(folder.textOf(path), record);
  if (state === 'untouched') return [];
  const cause =
    state === 'edited' ? 'has been edited' : 'has been edited, or an earlier release wrote it with no checksum';
  const hint =
    'To keep it, run `generate` without `--replan`. Otherwise copy out what you need, delete the file and any later ' +
    'ones that were generated, and run the command again.';
  return [error(path, `This migration ${cause}, so \`--replan\` does not discard it.`, hint)];
}

/** `committed` holds the names of the files that must stay. */
export function chooseReplacement(
  folder: MigrationFolder,
  committed: ReadonlySet<string>,
  diagnostics: Diagnostic[],
): Replacement {
  const added = newMigrations(folder, committed);
  const generated = added.filter(({ recordPath }) => recordPath);
  const others = folder.migrations.filter((migration) => !generated.includes(migration));
  const replaced = folder.readRecords(diagnostics, generated);
  diagnostics.push(...replaced.flatMap((migration) => editError(folder, migration)));
  const [first] = generated;
  for (const { name, path, recordPath } of added) {
    if (!first || recordPath || name < first.name) continue;
    const message = `This file was written by hand and may rely on ${first.name}, whose replacement would run after it.`;
    const hint = 'Move it out of the folder, run the command again, and put it back under a later timestamp.';
    diagnostics.push(error(path, message, hint));
  }
  for (const { parts } of partGroups(folder)) {
    const { path } = generated.find((migration) => parts.includes(migration)) ?? {};
    const sibling = others.find((migration) => parts.includes(migration));
    if (!path || !sibling) continue;
    const message = `This is a part of one plan with ${sibling.name}, which stays.`;
    diagnostics.push(error(path, message, 'Commit all of its parts, or give `--base` a commit that has none of them.'));
  }
  return { kept: folder.readRecords(diagnostics, others), replaced };
}
