import { mentionedColumns, same } from '../definitions';
import type { StoredColumn } from '../record-format';
import { columnNamed, type TableState } from '../state';
import { allowNull, dropDefault, dropExpression } from './columns/columns';
import { type Conversion, planConversion } from './columns/conversions';
import { removeSequence } from './columns/sequences';
import { markStrandedReferences } from './columns/stranded-references';
import { dropConstraints } from './constraints';
import { dropColumn } from './drops';
import type { IsOutdated } from './enums/enums';
import { keepDefaults } from './guards/defaults';
import { guardDroppedColumns } from './guards/dropped-columns';
import { keepRebuiltColumns } from './guards/rebuilt-columns';
import { guardRetypedColumns } from './guards/retyped-columns';
import { columnKey, type MigrationBuilder, present } from './migration-builder';
import type { TablePair } from './renames/table-pairs';
import { refuseRepartitioning } from './table-options/partition-keys';

/** For each table, its columns that are dropped: their earlier names by their names now. */
type LeavingColumns = ReadonlyMap<TablePair, ReadonlyMap<string, string>>;

interface ClearedWay {
  /** Those that are left to make. */
  readonly conversions: readonly Conversion[];
  /** Puts back what the templates do not know of the columns, once all of them are there again. */
  restoreColumns(): void;
}

/** Removes all that would stop a column from changing. */
export function clearTheWay(migration: MigrationBuilder, leaving: LeavingColumns, isOutdated: IsOutdated): ClearedWay {
  const conversions = migration.columns.flatMap((column) => planConversion(migration, column) ?? []);
  markStrandedReferences(migration, conversions);
  refuseRepartitioning(migration, conversions);
  const retyped = new Set(
    conversions.flatMap(({ column, altersType }) => (altersType ? [columnKey(column.table, column.desired.name)] : [])),
  );
  const isRetyped = (table: TableState, name: string): boolean => retyped.has(columnKey(table, name));
  const hasOutdatedExpression = (table: TableState, column: StoredColumn): boolean => {
    const sources = mentionedColumns(column.generated).map((name) => columnNamed(table, name));
    return isOutdated(column.generated?.join('') ?? '', [column, ...sources]);
  };
  const isUndermined = (table: TableState, column: StoredColumn): boolean =>
    mentionedColumns(column.generated).some((name) => isRetyped(table, name)) || hasOutdatedExpression(table, column);
  // PostgreSQL before 17 cannot change an expression, and none can change a type beneath one.
  const rebuilt = migration.columns.filter((column) => {
    const { table, desired } = column;
    const current = desired.generated && present(column);
    if (!current) return false;
    return (
      !same(current.generated, desired.generated) || isRetyped(table, desired.name) || isUndermined(table, current)
    );
  });
  const rebuiltIds = new Set(rebuilt.map(({ table, desired }) => columnKey(table, desired.name)));
  const isRebuilt = (table: TableState, name: string): boolean => rebuiltIds.has(columnKey(table, name));
  const isRevalued = (table: TableState, name: string): boolean =>
    isRetyped(table, name) &&
    conversions.some(({ column, isCustom }) => isCustom && column.table === table && column.desired.name === name);
  const regenerated = rebuilt.filter((column) => {
    const current = present(column);
    return (
      current && same(current.generated, column.desired.generated) && !hasOutdatedExpression(column.table, current)
    );
  });
  dropConstraints(migration, { isRetyped, isRevalued, isRebuilt, regenerated, isOutdated });
  for (const [pair, columns] of leaving) guardDroppedColumns(migration, pair, columns);
  const replaced = migration.columns.filter(
    ({ table, desired }) => isRetyped(table, desired.name) || isRebuilt(table, desired.name),
  );
  const restorations = [guardRetypedColumns(migration, replaced), keepRebuiltColumns(migration, rebuilt)];
  for (const { pair, desired } of rebuilt) dropColumn(migration, pair, desired.name);
  for (const [pair, columns] of leaving) {
    // A lookup table's seed rows have no value for a column that is on its way out.
    const isLookup = pair.desired.declared.role.kind === 'lookup';
    dropColumns(
      migration,
      pair,
      columns,
      (column) => isLookup || (!!column.generated && isUndermined(pair.table, column)),
    );
  }
  const lifted = migration.columns.filter((column) => {
    const current = present(column);
    return current?.default && (isRetyped(column.table, current.name) || isOutdated(current.default, [current]));
  });
  restorations.push(keepDefaults(migration, lifted, conversions, isOutdated));
  for (const column of migration.columns) {
    dropExpression(migration, column);
    removeSequence(migration, column);
    if (lifted.includes(column)) dropDefault(migration, column);
    allowNull(migration, column);
  }
  return {
    conversions: conversions.filter(({ column }) => present(column)),
    restoreColumns: () => {
      for (const restore of restorations) restore();
    },
  };
}

/** Generated columns go before those that they are made from. */
export function dropColumns(
  migration: MigrationBuilder,
  pair: TablePair,
  leaving: ReadonlyMap<string, string>,
  isDue: (column: StoredColumn) => boolean = () => true,
): void {
  const due = pair.table.columns.filter((column) => leaving.has(column.name) && isDue(column));
  for (const { name } of due.sort((left, right) => Number(!left.generated) - Number(!right.generated))) {
    dropColumn(migration, pair, name, leaving.get(name));
  }
}
