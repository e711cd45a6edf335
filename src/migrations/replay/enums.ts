import { displayName, keyOf } from '../../schema/model';
import { quoteQualified } from '../../schema/names/quoting';
import { isNativeEnum, nameOf, same, sameName } from '../definitions';
import type { ChangeOf, StoredColumn, StoredMember, StoredName } from '../record-format';
import type { DatabaseState, EnumState } from '../state';
import { Clash, existingEnum, partClash, requireSchema } from './clash';

function enter(state: DatabaseState, type: EnumState): void {
  const key = keyOf(type);
  if (type.stored === 'native') requireSchema(state, type);
  if (state.enums.has(key) || (type.stored === 'native' && state.tables.has(key))) {
    throw new Clash(`${displayName(type)} already exists`, type);
  }
  state.enums.set(key, type);
}

export function createEnum(state: DatabaseState, change: ChangeOf<'create enum'>): void {
  enter(state, { ...change.enum, stored: change.stored, members: [...change.members] });
}

export function renameEnum(state: DatabaseState, type: EnumState, to: StoredName): void {
  const from = nameOf(type);
  state.enums.delete(keyOf(from));
  enter(state, Object.assign(type, nameOf(to)));
  for (const table of [...state.dependentsOf(from), ...state.released.values()]) {
    table.columns = table.columns.map((column) => (sameName(column.enum, from) ? { ...column, enum: to } : column));
    state.addDependent(to, table);
  }
}

/** To the columns that stay, it is from now on a type made elsewhere, or a plain number. */
export function releaseEnum(state: DatabaseState, name: StoredName): void {
  if (state.onceUnmanaged.has(keyOf(name)) && !state.enums.has(keyOf(name))) return;
  existingEnum(state, name);
  const plain = (column: StoredColumn): StoredColumn => {
    const type = isNativeEnum(column) ? quoteQualified(name) + column.type.slice('enum'.length) : column.type;
    return { ...column, type, enum: undefined };
  };
  for (const table of state.dependentsOf(name))
    table.columns = table.columns.map((column) => (sameName(column.enum, name) ? plain(column) : column));
  state.enums.delete(keyOf(name));
  state.onceUnmanaged.set(keyOf(name), name);
}

export function existingMember(type: EnumState, member: StoredMember): StoredMember {
  const found = type.members.find(({ name }) => name === member.name);
  if (!found) throw partClash(type, 'member', member.name, 'does not exist');
  if (!same(found, member)) throw partClash(type, 'member', member.name, 'has been changed');
  return found;
}

export function dropEnum(state: DatabaseState, type: EnumState, members: readonly StoredMember[]): void {
  const expected = members.map((member) => existingMember(type, member));
  const unexpected = type.members.find((member) => !expected.includes(member));
  if (unexpected) throw partClash(type, 'member', unexpected.name, 'would be lost');
  for (const table of state.dependentsOf(type)) {
    const column = table.columns.find((each) => sameName(each.enum, type));
    if (column) throw partClash(table, 'column', column.name, 'still holds the former values of its enum');
  }
  state.enums.delete(keyOf(type));
}

function requireDistinct(type: EnumState, member: StoredMember): void {
  for (const field of ['name', 'value', 'label'] as const) {
    const value = member[field];
    const rival = value !== undefined && type.members.find((other) => other !== member && other[field] === value);
    if (rival) throw partClash(type, 'member', rival.name, `already has the ${field} ${value}`);
  }
}

export function addMember(type: EnumState, { member, before }: ChangeOf<'add member'>): void {
  const position = before === undefined ? type.members.length : type.members.findIndex(({ label }) => label === before);
  if (position < 0) throw new Clash(`enum ${displayName(type)} has no label ${before}`, type);
  requireDistinct(type, member);
  type.members.splice(position, 0, member);
}

/** All at once, so that two members may swap names or labels. */
export function renameMembers(type: EnumState, { members }: ChangeOf<'rename members'>): void {
  const renamed = new Map(members.map(({ from, to }) => [existingMember(type, from), to]));
  type.members = type.members.map((member) => renamed.get(member) ?? member);
  for (const member of renamed.values()) requireDistinct(type, member);
}
