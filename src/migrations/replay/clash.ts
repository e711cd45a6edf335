// The error for a recorded change that does not fit the state before it.
import { displayName, keyOf } from '../../schema/model';
import type { StoredName } from '../record-format';
import type { DatabaseState, EnumState, TableState } from '../state';

/** A change whose SQL would fail, or would undo another's, in the state at hand. */
export class Clash extends Error {
  /**
   * @param object the table, enum, schema or extension that is not as expected
   * @param part its column, constraint or member
   */
  constructor(
    message: string,
    readonly object: StoredName | string,
    readonly part?: string,
  ) {
    super(message);
  }
}

export function partClash(owner: StoredName, kind: string, part: string, trouble: string): Clash {
  return new Clash(`${kind} ${part} of ${displayName(owner)} ${trouble}`, owner, part);
}

export function existingTable(state: DatabaseState, name: StoredName): TableState {
  const table = state.tables.get(keyOf(name));
  if (!table) throw new Clash(`table ${displayName(name)} does not exist`, name);
  return table;
}

export function existingEnum(state: DatabaseState, name: StoredName): EnumState {
  const type = state.enums.get(keyOf(name));
  if (!type) throw new Clash(`enum ${displayName(name)} does not exist`, name);
  return type;
}

export function requireSchema(state: DatabaseState, { schema }: StoredName): void {
  if (schema !== 'public' && !state.schemas.has(schema)) throw new Clash(`schema ${schema} does not exist`, schema);
}

export function claimRelation(state: DatabaseState, table: TableState, name: string): void {
  const key = keyOf({ schema: table.schema, name });
  const holder = state.relations.get(key);
  if (holder)
    throw new Clash(`${table.schema}.${name} already exists`, holder, holder.name === name ? undefined : name);
  state.relations.set(key, table);
}

export function releaseRelation(state: DatabaseState, { schema }: TableState, name: string): void {
  state.relations.delete(keyOf({ schema, name }));
}
