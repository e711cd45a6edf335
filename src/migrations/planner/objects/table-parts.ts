// Defaults, checks and indexes make way for a function that is dropped, or whose results change. The planner then finds
// them missing, and adds them again.
import { displayName } from '../../../schema/model';
import { quoteName } from '../../../schema/names/quoting';
import { warning } from '../../../syntax/diagnostic';
import { dropConstraint } from '../constraints';
import { alterTable, columnChange, type MigrationBuilder } from '../migration-builder';
import { changedRoutines, isDropped, type ObjectPair } from './object-pairs';
import type { TableUse, TableUses } from './table-uses';

function lift(migration: MigrationBuilder, use: TableUse): void {
  if (use.as === 'rule') dropConstraint(migration, use.table, use.constraint);
  if (use.as !== 'default') return;
  const { table, column } = use;
  migration.add({
    changes: [columnChange(table, column.name, { default: undefined })],
    sql: [alterTable(table, `ALTER COLUMN ${quoteName(column.name)} DROP DEFAULT`)],
  });
}

/** `late` are the objects that stay until the tables have let go of them. */
export function liftTableParts(
  migration: MigrationBuilder,
  pairs: readonly ObjectPair[],
  late: ReadonlySet<ObjectPair>,
  uses: TableUses,
): void {
  const changed = changedRoutines(pairs);
  const lifted = new Set<TableUse>();
  for (const pair of pairs) {
    const { former, desired } = pair;
    const isGoing = isDropped(pair) && !late.has(pair);
    if (!former || !(isGoing || (former.kind === 'function' && changed.has(former.name)))) continue;
    for (const use of uses.of(former)) {
      if (isGoing || use.as === 'rule') lifted.add(use);
      else if (use.as === 'generated') {
        const column = `${displayName(use.table)}.${use.column.name}`;
        const message = `The generated column ${column} keeps the values that the old ${former.key} gave.`;
        const hint = `If they differ now, add \`UPDATE .. SET ${quoteName(use.column.name)} = DEFAULT\` to the migration.`;
        migration.diagnostics.push(warning(desired?.span, message, hint));
      }
    }
  }
  for (const use of lifted) lift(migration, use);
}
