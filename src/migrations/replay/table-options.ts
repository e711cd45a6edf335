// Replays the changes to a table's partition key and logging, and checks that its constraints agree with both.
import { displayName, keyOf } from '../../schema/model';
import { isRelation, mentionedColumns, same } from '../definitions';
import type { StoredConstraint } from '../record-format';
import type { DatabaseState, TableState } from '../state';
import { Clash, partClash } from './clash';
import { existingColumn } from './columns';

/** The columns whose values it keeps unique, if it does. */
function uniqueColumns(constraint: StoredConstraint): (string | undefined)[] | undefined {
  if (constraint.kind === 'index') return constraint.unique && constraint.parts.map(({ column }) => column);
  return isRelation(constraint) && 'columns' in constraint ? constraint.columns : undefined;
}

export function requireFit(state: DatabaseState, table: TableState, constraint: StoredConstraint): void {
  const { kind, name } = constraint;
  if (constraint.kind === 'foreign key' && !table.unlogged && state.tables.get(keyOf(constraint.target))?.unlogged) {
    const { target } = constraint;
    throw new Clash(
      `foreign key ${name} of the logged ${displayName(table)} points at the unlogged ${displayName(target)}`,
      target,
    );
  }
  const unique = table.partitionBy && uniqueColumns(constraint);
  const missing = unique && mentionedColumns(table.partitionBy).find((column) => !unique.includes(column));
  if (missing) throw partClash(table, kind, name, `lacks ${missing}, by which the table is partitioned`);
}

export function partitionTable(state: DatabaseState, table: TableState, partitionBy: string[]): void {
  if (table.partitionBy && !same(table.partitionBy, partitionBy))
    throw new Clash(`${displayName(table)} has another partition key`, table);
  if (table.unlogged) throw new Clash(`${displayName(table)} is unlogged, and so cannot be partitioned`, table);
  for (const name of mentionedColumns(partitionBy)) existingColumn(table, name);
  table.partitionBy = partitionBy;
  for (const constraint of table.constraints) requireFit(state, table, constraint);
}

export function setLogging(state: DatabaseState, table: TableState, unlogged: true | undefined): void {
  if (table.partitionBy) throw new Clash(`${displayName(table)} is partitioned, and so cannot be unlogged`, table);
  table.unlogged = unlogged;
  for (const constraint of table.constraints) requireFit(state, table, constraint);
  const logged = unlogged && state.referencesTo(table).find((reference) => !reference.table.unlogged);
  if (logged)
    throw partClash(logged.table, 'foreign key', logged.foreignKey.name, `needs ${displayName(table)} to be logged`);
}
