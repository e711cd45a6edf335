// The partition keys of existing tables. PostgreSQL can neither change one nor partition a table in place.
import { displayName } from '../../../schema/model';
import { error, hasErrors } from '../../../syntax/diagnostic';
import { mentionedColumns, nameOf, same, sqlOfExpression } from '../../definitions';
import type { Conversion } from '../columns/conversions';
import type { MigrationBuilder } from '../migration-builder';
import type { TablePair } from '../renames/table-pairs';
import { ensurePartitioned } from './ensure-partitioned';

const newTableRemedy =
  'declare a new table under another name, copy the rows in a hand-written migration, and then remove this one';

/** Call it after the renames. A refused key is forgotten, so that planning goes on and finds any other errors. */
export function refuseRepartitioning(migration: MigrationBuilder, conversions: readonly Conversion[]): void {
  for (const { table, desired, origins } of migration.tables) {
    const key = table.partitionBy;
    if (!key) continue;
    const columns = mentionedColumns(key);
    const retyped = conversions.find(
      ({ column, altersType }) => altersType && column.table === table && columns.includes(column.desired.name),
    )?.column;
    const isKept = same(key, desired.partitionBy) && columns.every((name) => origins.has(name));
    if (isKept && !retyped) continue;
    const opening = `${displayName(desired)} is partitioned by ${sqlOfExpression(key)}, and PostgreSQL cannot`;
    const [span, refused, undo] =
      isKept && retyped
        ? [retyped.declared.span, `change the type or values of ${retyped.desired.name}`, 'Undo that change']
        : [
            desired.declared.span,
            'change or remove a partition key',
            'Keep that key, with `was [..]` on a renamed column',
          ];
    migration.diagnostics.push(error(span, `${opening} ${refused}.`, `${undo}. Or ${newTableRemedy}.`));
    table.partitionBy = undefined;
  }
}

function partitionTable(migration: MigrationBuilder, { table, desired }: TablePair, partitionBy: string[]): void {
  const message = `Partitioning ${displayName(table)} fails unless it is partitioned in this way already, or is empty.`;
  const remedy = `If it is a plain table with rows, ${newTableRemedy}.`;
  migration.add({
    changes: [{ do: 'partition table', table: nameOf(table), partitionBy }],
    sql: [
      '-- Checks the key of a table that is partitioned already, and makes an empty plain one anew.',
      ensurePartitioned(migration, table, sqlOfExpression(partitionBy)),
    ],
    hazards: hasErrors(migration.diagnostics)
      ? []
      : [{ kind: 'may fail', message, place: desired.declared.span, remedy }],
    summary: `partition ${table.name}`,
  });
}

/** For tables that the history knows as plain, as those of an early import. Call it once they have their keys. */
export function partitionTables(migration: MigrationBuilder): void {
  for (const pair of migration.tables) {
    const { partitionBy } = pair.desired;
    if (partitionBy && !pair.table.partitionBy) partitionTable(migration, pair, partitionBy);
  }
}
