// The columns that a guard is about.
import { quoteText } from '../../../schema/names/quoting';
import type { TableState } from '../../state';
import type { ColumnPair } from '../migration-builder';
import { relationId } from './blocks';

export function columnsByTable(columns: readonly ColumnPair[]): Map<TableState, ColumnPair[]> {
  const byTable = new Map<TableState, ColumnPair[]>();
  for (const column of columns) byTable.set(column.table, [...(byTable.get(column.table) ?? []), column]);
  return byTable;
}

/** A condition on `pg_attribute`. */
export function isOneOf(columns: readonly ColumnPair[]): string {
  const names = columns.map((each) => `(${relationId(each.table)}, ${quoteText(each.desired.name)})`);
  return `(attrelid, attname) IN (${names.join(', ')})`;
}

/** A condition on `pg_index`: its expressions or its WHERE read the column `attnum`. */
export const isInIndexExpression = "concat(indexprs, indpred) LIKE '%:varattno ' || attnum || ' %'";

/** Opens a query in which `family (root, id, name)` holds the columns in their tables, partitions and children. */
export function withInheritedColumns(columns: readonly ColumnPair[]): string[] {
  return [
    'WITH RECURSIVE family (root, id, name) AS (SELECT attrelid, attrelid, attname FROM pg_attribute',
    `\tWHERE ${isOneOf(columns)}`,
    '\tUNION SELECT root, inhrelid, name FROM pg_inherits JOIN family ON inhparent = id)',
  ];
}
