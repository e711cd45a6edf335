import { displayName } from '../../schema/model';
import {
  columnsOf,
  familyOf,
  isNativeEnum,
  mentionedColumns,
  renameInConstraint,
  renameInExpression,
  same,
  sameName,
  typedColumnsOf,
} from '../definitions';
import type { ChangeOf, StoredColumn, StoredConstraint } from '../record-format';
import { columnNamed, type DatabaseState, type TableState } from '../state';
import { Clash, claimRelation, existingEnum, partClash, releaseRelation } from './clash';

const fields = [
  'type',
  'base',
  'enum',
  'nullable',
  'default',
  'collation',
  'generated',
  'sequence',
  'comment',
  'extensions',
] as const satisfies (keyof StoredColumn)[];

export function existingColumn(table: TableState, name: string): StoredColumn {
  const column = columnNamed(table, name);
  if (!column) throw partClash(table, 'column', name, 'does not exist');
  return column;
}

export function expectType(table: TableState, name: string, type: string): void {
  const found = existingColumn(table, name).type;
  if (found !== type && familyOf(found) !== familyOf(type)) {
    throw partClash(table, 'column', name, `has the type ${found}, not ${type}`);
  }
}

export function attachColumn(state: DatabaseState, table: TableState, column: StoredColumn): void {
  if (column.enum) {
    if ((existingEnum(state, column.enum).stored === 'native') !== isNativeEnum(column)) {
      throw new Clash(`enum ${displayName(column.enum)} is stored in another way`, column.enum);
    }
    state.addDependent(column.enum, table);
  }
  const missing = column.extensions?.find((name) => !state.extensions.has(name));
  if (missing) throw new Clash(`extension ${missing} does not exist`, missing);
  if (column.sequence) claimRelation(state, table, column.sequence.name);
}

export function addColumn(state: DatabaseState, table: TableState, column: StoredColumn): void {
  if (columnNamed(table, column.name)) throw partClash(table, 'column', column.name, 'already exists');
  for (const source of mentionedColumns(column.generated)) existingColumn(table, source);
  attachColumn(state, table, column);
  table.columns.push(column);
  table.added = (table.added ?? new Set<string>()).add(column.name);
}

function requireUnused(
  state: DatabaseState,
  table: TableState,
  name: string,
  usedBy: ((constraint: StoredConstraint) => string[]) | undefined,
): void {
  const inUse = `uses the column ${name}`;
  const generated = table.columns.find((column) => mentionedColumns(column.generated).includes(name));
  if (generated) throw partClash(table, 'column', generated.name, inUse);
  if (mentionedColumns(table.partitionBy).includes(name))
    throw partClash(table, 'column', name, 'is in the partition key');
  if (!usedBy) return;
  const constraint = table.constraints.find((each) => usedBy(each).includes(name));
  if (constraint) throw partClash(table, constraint.kind, constraint.name, inUse);
  const reference = state.referencesTo(table).find(({ foreignKey }) => foreignKey.targetColumns.includes(name));
  if (reference) throw partClash(reference.table, 'foreign key', reference.foreignKey.name, inUse);
}

/** Only the fields that it changes or relies on must be as they were, so other branches may change the rest. */
export function alterColumn(state: DatabaseState, table: TableState, { from, to }: ChangeOf<'alter column'>): void {
  const current = existingColumn(table, from.name);
  const changed = fields.filter((field) => !same(from[field], to[field]));
  const isRetyped = from.type !== to.type || from.collation !== to.collation;
  const reliedOn: (keyof StoredColumn)[] = [...changed];
  if (isRetyped || changed.includes('enum')) reliedOn.push('type', 'collation', 'default', 'generated', 'sequence');
  if (changed.includes('default') || changed.includes('sequence')) {
    expectType(table, from.name, from.type);
    reliedOn.push('default', 'generated');
  }
  const stale = reliedOn.find((field) => !same(current[field], from[field]));
  if (stale) throw partClash(table, 'column', from.name, `has had its \`${stale}\` changed`);
  const isOtherEnum = isNativeEnum(from) && !sameName(from.enum, to.enum);
  const isOtherFamily = isOtherEnum || familyOf(from.type) !== familyOf(to.type);
  if (isRetyped || isOtherEnum) requireUnused(state, table, from.name, isOtherFamily ? typedColumnsOf : undefined);
  const altered: StoredColumn = { ...current, ...Object.fromEntries(changed.map((field) => [field, to[field]])) };
  if (current.sequence) releaseRelation(state, table, current.sequence.name);
  attachColumn(state, table, altered);
  table.columns[table.columns.indexOf(current)] = altered;
}

export function renameColumn(state: DatabaseState, table: TableState, from: string, to: string): void {
  existingColumn(table, from);
  if (columnNamed(table, to)) throw partClash(table, 'column', to, 'already exists');
  table.columns = table.columns.map((column) => {
    if (column.name === from) return { ...column, name: to };
    return column.generated ? { ...column, generated: renameInExpression(column.generated, from, to) } : column;
  });
  table.partitionBy &&= renameInExpression(table.partitionBy, from, to);
  table.constraints = table.constraints.map((constraint) => renameInConstraint(constraint, from, to));
  for (const { table: referrer, foreignKey } of state.referencesTo(table)) {
    const targetColumns = foreignKey.targetColumns.map((column) => (column === from ? to : column));
    referrer.constraints[referrer.constraints.indexOf(foreignKey)] = { ...foreignKey, targetColumns };
  }
  if (table.added?.delete(from)) table.added.add(to);
  const note = table.notes?.get(from);
  table.notes?.delete(from);
  if (note) table.notes?.set(to, note);
}

export function dropColumn(state: DatabaseState, table: TableState, column: StoredColumn): void {
  const current = existingColumn(table, column.name);
  if (!same(current, column)) throw partClash(table, 'column', column.name, 'has been changed');
  requireUnused(state, table, column.name, columnsOf);
  if (current.sequence) releaseRelation(state, table, current.sequence.name);
  table.columns.splice(table.columns.indexOf(current), 1);
  table.notes?.delete(column.name);
}
