// Does to a state what a change's SQL does to a database, and throws a Clash where that SQL would not work.
import { displayName, keyOf } from '../../schema/model';
import type { Change, Note, StoredName } from '../record-format';
import type { DatabaseState, EnumState, TableState } from '../state';
import { Clash, existingEnum, existingTable, partClash } from './clash';
import { addColumn, alterColumn, dropColumn, expectType, renameColumn } from './columns';
import { addMember, createEnum, dropEnum, existingMember, releaseEnum, renameEnum, renameMembers } from './enums';
import { applyToObject } from './objects';
import { guardAgainstReuse } from './reused-names';
import { partitionTable, setLogging } from './table-options';
import {
  addConstraint,
  createTable,
  dropConstraint,
  dropTable,
  releaseTable,
  renameConstraint,
  renameTable,
} from './tables';

function comment(owner: TableState | EnumState, { from, to }: { from?: string; to?: string }): void {
  if (owner.comment !== from && owner.comment !== to) {
    throw new Clash(`the comment on ${displayName(owner)} has been changed`, owner);
  }
  owner.comment = to;
}

/** A note has no SQL, so it never clashes. */
function setNote(owner: TableState | EnumState | undefined, part: string | undefined, note: Note): void {
  if (owner) owner.notes = (owner.notes ?? new Map<string, Note>()).set(part ?? '', note);
}

function dropSchema(state: DatabaseState, name: string): void {
  const natives = [...state.enums.values()].filter(({ stored }) => stored === 'native');
  const left: StoredName | undefined = [...state.tables.values(), ...natives].find(({ schema }) => schema === name);
  if (left) throw new Clash(`schema ${name} still holds ${left.name}`, left);
  if (!state.schemas.delete(name)) throw new Clash(`schema ${name} does not exist`, name);
}

function dropExtension(state: DatabaseState, name: string): void {
  for (const table of state.tables.values()) {
    const column = table.columns.find(({ extensions }) => extensions?.includes(name));
    if (column) throw partClash(table, 'column', column.name, `needs the extension ${name}`);
  }
  if (!state.extensions.delete(name)) throw new Clash(`extension ${name} does not exist`, name);
}

function applyToTable(state: DatabaseState, change: Extract<Change, { table: StoredName }>): unknown {
  if (change.do === 'create table') return createTable(state, change);
  if (change.do === 'note table') return setNote(state.tables.get(keyOf(change.table)), change.column, change.note);
  if (change.do === 'note unmanaged') return state.onceUnmanaged.set(keyOf(change.table), change.table);
  if (change.do === 'release table') return releaseTable(state, change.table);
  const table = existingTable(state, change.table);
  switch (change.do) {
    case 'partition table':
      return partitionTable(state, table, change.partitionBy);
    case 'set logging':
      return setLogging(state, table, change.unlogged);
    case 'add column':
      return addColumn(state, table, change.column);
    case 'alter column':
      return alterColumn(state, table, change);
    case 'rename column':
      return renameColumn(state, table, change.column, change.to);
    case 'drop column':
      return dropColumn(state, table, change.column);
    case 'expect column':
      return expectType(table, change.column, change.type);
    case 'add constraint':
      return addConstraint(state, table, change.constraint);
    case 'rename constraint':
      return renameConstraint(state, table, change);
    case 'drop constraint':
      return dropConstraint(state, table, change.constraint);
    case 'rename table':
      return renameTable(state, table, change.to);
    case 'comment table':
      return comment(table, change);
    case 'drop table':
      return dropTable(state, table, change.columns);
  }
}

function applyToEnum(state: DatabaseState, change: Extract<Change, { enum: StoredName }>): unknown {
  if (change.do === 'create enum') return createEnum(state, change);
  if (change.do === 'note enum') return setNote(state.enums.get(keyOf(change.enum)), change.member, change.note);
  if (change.do === 'release enum') return releaseEnum(state, change.enum);
  const type = existingEnum(state, change.enum);
  switch (change.do) {
    case 'add member':
      return addMember(type, change);
    case 'rename members':
      return renameMembers(type, change);
    case 'expect member':
      return existingMember(type, change.member);
    case 'rename enum':
      return renameEnum(state, type, change.to);
    case 'comment enum':
      return comment(type, change);
    case 'drop enum':
      return dropEnum(state, type, change.members);
  }
}

export function applyChange(state: DatabaseState, change: Change): void {
  if ('table' in change) guardAgainstReuse(state, change, () => applyToTable(state, change));
  else if ('enum' in change) applyToEnum(state, change);
  else if (!('name' in change)) applyToObject(state, change);
  // Both are created IF NOT EXISTS, so two branches may each be the first to need one.
  else if (change.do === 'create schema') state.schemas.add(change.name);
  else if (change.do === 'create extension') state.extensions.add(change.name);
  else if (change.do === 'drop schema') dropSchema(state, change.name);
  else dropExtension(state, change.name);
}
