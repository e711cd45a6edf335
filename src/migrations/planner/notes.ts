// Notes which `was` and `using` the templates hold. They ride along with a migration and never cause one.
import { type Column, keyOf } from '../../schema/model';
import { nameOf, same } from '../definitions';
import type { Change, Note } from '../record-format';
import type { EnumState, TableState } from '../state';
import type { WantedEnum, WantedTable } from '../wanted';
import type { Draft } from './draft';
import { wasNote } from './former-names';
import { flagSetInName } from './table-pairs';

function changed(owner: TableState | EnumState, notes: readonly [string, Note][]): [string | undefined, Note][] {
  return notes
    .filter(([part, note]) => !same(note, owner.notes?.get(part) ?? {}))
    .map(([part, note]) => [part || undefined, note]);
}

function addNotes(draft: Draft, changes: readonly Change[]): void {
  if (changes.length > 0) draft.add({ changes, sql: [] });
}

function noteEnum(draft: Draft, type: EnumState, notes: readonly [string, Note][]): void {
  const changes = changed(type, notes).map(
    ([member, note]): Change => ({ do: 'note enum', enum: nameOf(type), member, note }),
  );
  addNotes(draft, changes);
}

export function noteMembers(draft: Draft, type: EnumState, { declared }: WantedEnum): void {
  const notes = declared.members.map(({ name, was }): [string, Note] => [name, { was: wasNote(was) }]);
  noteEnum(draft, type, notes);
}

function tableNote({ declared }: WantedTable): Note {
  const { role } = declared;
  if (role.kind !== 'junction') return { was: wasNote(declared.was) };
  const { name, was } = role.flags;
  return { was: wasNote(was), flagSet: flagSetInName(declared, role.owner) === name ? undefined : name };
}

/**
 * A `using` is spent by the conversion that it serves, and stays so while it is there. One on a new column is left
 * over from a history that was started afresh.
 */
export function noteTemplates(draft: Draft, converted: ReadonlySet<Column>): void {
  for (const wanted of draft.wanted.enums.values()) {
    const type = draft.state.enums.get(keyOf(wanted));
    if (!type) continue;
    noteEnum(draft, type, [['', { was: wasNote(wanted.declared.was) }]]);
    noteMembers(draft, type, wanted);
  }
  for (const [key, wanted] of draft.wanted.tables) {
    const table = draft.state.tables.get(key);
    if (!table) continue;
    const ofColumns = wanted.declared.columns.map((column): [string, Note] => {
      const isNew = draft.columnOf(wanted, column.name)?.pair.origins.has(column.name) !== true;
      const isSpent = isNew || converted.has(column) || table.notes?.get(column.name)?.using !== undefined;
      return [column.name, { was: wasNote(column.was), using: isSpent ? column.using : undefined }];
    });
    const changes = changed(table, [['', tableNote(wanted)], ...ofColumns]).map(
      ([column, note]): Change => ({ do: 'note table', table: nameOf(table), column, note }),
    );
    addNotes(draft, changes);
  }
}
