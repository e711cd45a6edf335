import { displayName, keyOf } from '../../schema/model';
import { columnsOf, isKeyOn, isRelation, nameOf, same, sameName } from '../definitions';
import type { ChangeOf, StoredConstraint, StoredName } from '../record-format';
import { columnNamed, companionsOf, constraintInTheWay, type DatabaseState, type TableState } from '../state';
import { Clash, claimRelation, existingTable, partClash, releaseRelation, requireSchema } from './clash';
import { attachColumn, existingColumn } from './columns';
import { requireFit } from './table-options';

function claimName(state: DatabaseState, table: TableState, constraint: StoredConstraint): void {
  if (constraintInTheWay(table, constraint)) throw partClash(table, 'constraint', constraint.name, 'already exists');
  if (isRelation(constraint)) claimRelation(state, table, constraint.name);
}

export function addConstraint(state: DatabaseState, table: TableState, constraint: StoredConstraint): void {
  for (const column of columnsOf(constraint)) existingColumn(table, column);
  const primaryKey = constraint.kind === 'primary key' && table.constraints.find(({ kind }) => kind === 'primary key');
  if (primaryKey) throw partClash(table, 'primary key', primaryKey.name, 'already exists');
  if (constraint.kind === 'foreign key') {
    const { target, targetColumns } = constraint;
    // A table that no migration makes may exist all the same.
    if (state.tables.get(keyOf(target))?.constraints.some((key) => isKeyOn(key, targetColumns)) === false) {
      throw new Clash(`${displayName(target)} has no key on (${targetColumns.join(', ')})`, target);
    }
    state.addDependent(target, table);
  }
  requireFit(state, table, constraint);
  claimName(state, table, constraint);
  table.constraints.push(constraint);
}

/** Takes the constraint out of the table, and gives it as it is there. */
function detach(state: DatabaseState, table: TableState, { kind, name }: StoredConstraint): StoredConstraint {
  const index = table.constraints.findIndex((each) => each.name === name && each.kind === kind);
  const [constraint] = index < 0 ? [] : table.constraints.splice(index, 1);
  if (!constraint) throw partClash(table, kind, name, 'does not exist');
  if (isRelation(constraint)) releaseRelation(state, table, name);
  return constraint;
}

export function renameConstraint(state: DatabaseState, table: TableState, change: ChangeOf<'rename constraint'>): void {
  const renamed = { ...detach(state, table, change.constraint), name: change.to };
  claimName(state, table, renamed);
  table.constraints.push(renamed);
}

export function dropConstraint(state: DatabaseState, table: TableState, constraint: StoredConstraint): void {
  const { kind, name } = constraint;
  if (!same(detach(state, table, constraint), constraint)) throw partClash(table, kind, name, 'has been changed');
  if (!isRelation(constraint)) return;
  const reference = state.referencesTo(table).find(({ foreignKey }) => isKeyOn(constraint, foreignKey.targetColumns));
  if (reference) throw partClash(reference.table, 'foreign key', reference.foreignKey.name, `needs the key ${name}`);
}

function enter(state: DatabaseState, table: TableState): void {
  requireSchema(state, table);
  if (state.nativeEnum(table)) throw new Clash(`${displayName(table)} already exists as an enum`, table);
  claimRelation(state, table, table.name);
  state.tables.set(keyOf(table), table);
}

function leave(state: DatabaseState, table: TableState): void {
  for (const name of [table.name, ...companionsOf(table)]) releaseRelation(state, table, name);
  state.tables.delete(keyOf(table));
}

export function createTable(state: DatabaseState, change: ChangeOf<'create table'>): void {
  const { partitionBy, unlogged } = change;
  const table: TableState = { ...change.table, columns: [...change.columns], constraints: [], partitionBy, unlogged };
  enter(state, table);
  state.released.delete(keyOf(table));
  for (const column of table.columns) attachColumn(state, table, column);
  for (const constraint of change.constraints) addConstraint(state, table, constraint);
}

export function renameTable(state: DatabaseState, table: TableState, to: StoredName): void {
  const references = state.referencesTo(table);
  for (const other of state.released.values()) {
    other.constraints = other.constraints.map((each) =>
      each.kind === 'foreign key' && sameName(each.target, table) ? { ...each, target: to } : each,
    );
  }
  leave(state, table);
  Object.assign(table, nameOf(to));
  enter(state, table);
  for (const name of companionsOf(table)) claimRelation(state, table, name);
  for (const { table: referrer, foreignKey } of references) {
    referrer.constraints[referrer.constraints.indexOf(foreignKey)] = { ...foreignKey, target: to };
    state.addDependent(to, referrer);
  }
}

/** Foreign keys to it stay. Two branches may both let go of it. */
export function releaseTable(state: DatabaseState, name: StoredName): void {
  if (state.released.has(keyOf(name)) && !state.tables.has(keyOf(name))) return;
  const table = existingTable(state, name);
  leave(state, table);
  state.released.set(keyOf(name), table);
  state.onceUnmanaged.set(keyOf(name), name);
}

export function dropTable(state: DatabaseState, table: TableState, columns: readonly string[]): void {
  const unexpected = table.columns.find(({ name }) => !columns.includes(name));
  if (unexpected) throw partClash(table, 'column', unexpected.name, 'would be dropped with its table, unannounced');
  const gone = columns.find((name) => !columnNamed(table, name));
  if (gone) throw partClash(table, 'column', gone, 'does not exist');
  const reference = state.referencesTo(table).find((each) => each.table !== table);
  if (reference) {
    throw partClash(reference.table, 'foreign key', reference.foreignKey.name, `needs ${displayName(table)}`);
  }
  leave(state, table);
}
