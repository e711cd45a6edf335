// Notes in the record which `was` and `using` the templates hold, so that each acts once. Notes cause no migration.
import { type Column, keyOf } from '../../../schema/model';
import { nameOf, same } from '../../definitions';
import type { DesiredEnum, DesiredTable } from '../../desired-state';
import type { Change, Note } from '../../record-format';
import type { EnumState, TableState } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import { wasNote } from './former-names';
import { flagSetInName } from './table-pairs';

function changed(owner: TableState | EnumState, notes: readonly [string, Note][]): [string | undefined, Note][] {
  return notes
    .filter(([part, note]) => !same(note, owner.notes?.get(part) ?? {}))
    .map(([part, note]) => [part || undefined, note]);
}

function addNotes(migration: MigrationBuilder, changes: readonly Change[]): void {
  if (changes.length > 0) migration.add({ changes, sql: [] });
}

function noteEnum(migration: MigrationBuilder, type: EnumState, notes: readonly [string, Note][]): void {
  const changes = changed(type, notes).map(
    ([member, note]): Change => ({ do: 'note enum', enum: nameOf(type), member, note }),
  );
  addNotes(migration, changes);
}

export function noteMembers(migration: MigrationBuilder, type: EnumState, { declared }: DesiredEnum): void {
  const notes = declared.members.map(({ name, was }): [string, Note] => [name, { was: wasNote(was) }]);
  noteEnum(migration, type, notes);
}

function tableNote({ declared }: DesiredTable): Note {
  const { role } = declared;
  if (role.kind !== 'junction') return { was: wasNote(declared.was) };
  const { name, was } = role.flags;
  return { was: wasNote(was), flagSet: flagSetInName(declared, role.owner) === name ? undefined : name };
}

/**
 * A `using` is spent by the conversion that it serves, and stays so while it is there. One on a new column is left
 * over from a history that was started afresh.
 */
export function noteTemplates(migration: MigrationBuilder, converted: ReadonlySet<Column>): void {
  for (const desired of migration.desired.enums.values()) {
    const type = migration.state.enums.get(keyOf(desired));
    if (!type) continue;
    noteEnum(migration, type, [['', { was: wasNote(desired.declared.was) }]]);
    noteMembers(migration, type, desired);
  }
  for (const [key, desired] of migration.desired.tables) {
    const table = migration.state.tables.get(key);
    if (!table) continue;
    const ofColumns = desired.declared.columns.map((column): [string, Note] => {
      const isNew = migration.columnOf(desired, column.name)?.pair.origins.has(column.name) !== true;
      const isSpent = isNew || converted.has(column) || table.notes?.get(column.name)?.using !== undefined;
      return [column.name, { was: wasNote(column.was), using: isSpent ? column.using : undefined }];
    });
    const changes = changed(table, [['', tableNote(desired)], ...ofColumns]).map(
      ([column, note]): Change => ({ do: 'note table', table: nameOf(table), column, note }),
    );
    addNotes(migration, changes);
  }
}
