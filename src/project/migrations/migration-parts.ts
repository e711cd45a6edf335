// Finds the files that belong to one online migration, and refuses a folder that holds only some of them.
import { timestampOf } from '../../migrations/file-names';
import { partOf } from '../../migrations/parts';
import { formatRecord } from '../../migrations/record';
import type { Hazard } from '../../migrations/record-format';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { FileChange } from '../plan/plan-types';
import type { FolderMigration, MigrationFolder } from './migration-folder';

export interface PartGroup {
  readonly timestamp: string;
  /** The first of those that are there. */
  readonly first: FolderMigration;
  /** In their order, with `undefined` for each that is missing. */
  readonly parts: (FolderMigration | undefined)[];
}

/** Parts follow each other in name order, so one that is renamed out of its turn starts a group of its own. */
export function partGroups(folder: MigrationFolder): PartGroup[] {
  const groups: PartGroup[] = [];
  for (const migration of folder.migrations) {
    const number = partOf(folder.textOf(migration.path));
    if (!number || number.part < 1 || number.part > number.of) continue;
    const timestamp = timestampOf(migration.name) ?? '';
    const open = groups.at(-1);
    const follows =
      open?.timestamp === timestamp &&
      open.parts.length === number.of &&
      !open.parts.slice(number.part - 1).some(Boolean);
    const group = follows ? open : { timestamp, first: migration, parts: Array.from<undefined>({ length: number.of }) };
    if (!follows) groups.push(group);
    group.parts[number.part - 1] = migration;
  }
  return groups;
}

/** `written` are the files that this run adds. */
export function missingPartErrors(folder: MigrationFolder, written: readonly FileChange[]): Diagnostic[] {
  return partGroups(folder).flatMap(({ timestamp, first, parts }) => {
    const absent = parts.indexOf(undefined);
    if (absent < 0 || written.some(({ path }) => path.startsWith(folder.pathOf(timestamp)))) return [];
    const message = `${first.name} is one of ${parts.length} parts of a migration, and part ${absent + 1} is missing.`;
    const hint =
      'Restore it, with the same timestamp and a name that sorts in its turn. If the migration is not merged yet, ' +
      'you can delete its other parts instead, and run `generate`.';
    return [error(first.path, message, hint)];
  });
}

/** The record of any part but the last holds only the file's marks, so a lost one can be written again at any time. */
export function lostPartRecords(folder: MigrationFolder): { path: string; text: string }[] {
  return partGroups(folder)
    .flatMap(({ parts }) => parts.slice(0, -1))
    .flatMap((part) => {
      if (!part || part.recordPath) return [];
      const marks = folder.textOf(part.path).matchAll(/^-- (DESTRUCTIVE|MAY FAIL|REWRITE|LOCK): (.*)$/gm);
      const hazards = [...marks].map(([, kind = '', message]) => ({ kind: kind.toLowerCase(), message }) as Hazard);
      return [{ path: folder.recordPathOf(part.name), text: formatRecord([], hazards) }];
    });
}
