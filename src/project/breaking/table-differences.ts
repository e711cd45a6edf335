// What has become of one table that the base's code knows, and which uses of it fail.
import { isKeyOn, sameName } from '../../migrations/definitions';
import type { StoredConstraint } from '../../migrations/record-format';
import { columnNamed, type TableState } from '../../migrations/state';
import { type Column, displayName, keyOf, type Table } from '../../schema/model';
import { objectKey } from '../../schema/names/object-keys';
import { columnDifferences, isRequired, touches } from './column-differences';
import type { Deploy, Difference } from './differences';
import type { TableUse } from './table-uses';

function ofColumn(table: Table, column: Column, was: TableState, now: TableState, deploy: Deploy): Difference[] {
  const [before, after] = [columnNamed(was, column.name), columnNamed(now, column.name)];
  if (!before) return [];
  const { renamedTo } =
    deploy.lost.columns.find(({ name, table: [first] }) => name === column.name && sameName(first, table)) ?? {};
  // After a swap the name exists, and is another column's.
  if (after && renamedTo === undefined) return columnDifferences({ table, column, was: before, now: after }, deploy);
  const label = `${displayName(table)}.${column.name}`;
  const step = renamedTo === undefined ? `Dropping ${label}` : `Renaming ${label} to ${renamedTo}`;
  return [{ step, owner: table, part: column.name, faultCodes: ['42703'], breaks: (use) => touches(use, column) }];
}

/** Any new column can make a name in a query ambiguous. */
function newColumns(table: Table, was: TableState, now: TableState, { lost }: Deploy): Difference[] {
  const renamed = lost.columns.flatMap((column) => (sameName(column.table[0], table) ? (column.renamedTo ?? []) : []));
  return now.columns
    .filter(({ name }) => !columnNamed(was, name) && !renamed.includes(name))
    .map((column): Difference => {
      const label = `${displayName(table)}.${column.name}`;
      const about = { owner: table, part: column.name, faultCodes: ['42702', ''] };
      if (!isRequired(column)) return { ...about, step: `Adding ${label}` };
      return { ...about, step: `Adding ${label}, NOT NULL with no default,`, breaks: (use) => !!use.supplies };
    });
}

function keyColumns(constraint: StoredConstraint): string[] {
  if (constraint.kind === 'index') return constraint.parts.map(({ column = '' }) => column);
  return 'columns' in constraint ? constraint.columns : [];
}

/** ON CONFLICT needs a key on just its columns, and refuses if one such key is deferrable. */
function hasArbiter({ constraints }: TableState, columns: readonly string[]): boolean {
  const keys = constraints.filter((constraint) => isKeyOn(constraint, columns));
  return keys.length > 0 && keys.every((key) => !('deferral' in key && key.deferral));
}

function lostKeys(table: Table, was: TableState, now: TableState): Difference[] {
  return was.constraints.flatMap((key): Difference[] => {
    const columns = keyColumns(key);
    if (!isKeyOn(key, columns) || !columns.every((name) => columnNamed(now, name))) return [];
    if (!hasArbiter(was, columns) || hasArbiter(now, columns)) return [];
    const verb = now.constraints.some((constraint) => isKeyOn(constraint, columns)) ? 'Deferring' : 'Dropping';
    return [
      {
        step: `${verb} the key on (${columns.join(', ')}) of ${displayName(table)}`,
        owner: table,
        part: key.name,
        faultCodes: ['42P10', '42704', '42803', '55000'],
        breaks: ({ conflictKey }) => key.kind === 'primary key' && conflictKey !== undefined,
      },
    ];
  });
}

export function tableDifferences(table: Table, deploy: Deploy): Difference[] {
  const { before, after, changes, lost } = deploy;
  const [was, now] = [before.tables.get(keyOf(table)), after.tables.get(keyOf(table))];
  const { renamedTo } = lost.tables.find(({ name }) => sameName(name, table)) ?? {};
  if (!was) return [];
  if (now && !renamedTo) {
    return [
      ...table.columns.flatMap((column) => ofColumn(table, column, was, now, deploy)),
      ...newColumns(table, was, now, deploy),
      ...lostKeys(table, was, now),
    ];
  }
  // A table that is let go of leaves the records, and stays in the database.
  if (changes.some((change) => change.do === 'release table' && sameName(change.table, table))) return [];
  const name = displayName(table);
  const step = renamedTo ? `Renaming ${name} to ${displayName(renamedTo)}` : `Dropping ${name}`;
  const standIn = after.objects.get(objectKey('view', table))?.columns?.map((column) => column.name);
  if (!standIn) return [{ step, owner: table, faultCodes: ['42P01', '3F000', '42704'], breaks: () => true }];
  // A view that takes the table's name is there to keep this code working, but COPY cannot write to one.
  const missing = table.columns.filter((column) => !standIn.includes(column.name));
  const breaks = (use: TableUse): boolean => !!use.copies || missing.some((column) => touches(use, column));
  return [{ step, owner: table, breaks }];
}
