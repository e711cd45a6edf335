// Most objects are dropped before the tables change. Those that hold data, or that a column is made of, wait until the
// end, and so cannot be made again on the way.

import { displayName, keyOf } from '../../../schema/model';
import { columnObjectKey } from '../../../schema/names/object-keys';
import { type Diagnostic, error } from '../../../syntax/diagnostic';
import type { TableEffects } from '../../objects/table-effects';
import type { MigrationBuilder } from '../migration-builder';
import { isDropped, type ObjectPair } from './object-pairs';
import type { TableUse, TableUses } from './table-uses';

type ColumnUse = Extract<TableUse, { column: unknown }>;

function cannotRebuild({ former, desired, cause }: ObjectPair, use: ColumnUse | undefined): Diagnostic {
  const why = cause ? `since it stands on the ${cause}` : 'since PostgreSQL cannot make this change in place';
  const message = `The ${former?.key} would have to be dropped and made again, ${why}, and`;
  if (!use) {
    const hint =
      'Give the new one another name, and carry the data over in the migration before the old one is dropped.';
    return error(desired?.span, `${message} it holds data.`, hint);
  }
  if (use.as === 'partition key') {
    const hint = 'Keep its arguments and result as they are. Another key takes a new table.';
    return error(desired?.span, `${message} ${displayName(use.table)} is partitioned by it.`, hint);
  }
  const column = `${displayName(use.table)}.${use.column.name}`;
  const hint = `Give the new definition another name, and use that for ${column}. The old one can go in the same change.`;
  return error(desired?.span, `${message} the column ${column} is made of it.`, hint);
}

export function lateDrops(
  pairs: readonly ObjectPair[],
  uses: TableUses,
  effects: TableEffects,
  diagnostics: Diagnostic[],
): Set<ObjectPair> {
  const byKey = new Map(pairs.map((pair) => [pair.former?.key, pair]));
  const late = new Map<ObjectPair, ColumnUse | undefined>();
  for (const pair of pairs) {
    if (!pair.former || !isDropped(pair)) continue;
    const columns = uses.of(pair.former).filter((use): use is ColumnUse => use.as !== 'rule' && use.as !== 'default');
    const staying = columns.find(({ table, column }) => !effects.dropped.has(columnObjectKey(table, column.name)));
    if (columns.length > 0 || /^(partition|sequence)$/.test(pair.former.kind)) late.set(pair, staying ?? columns[0]);
  }
  for (const [{ former }, use] of late) {
    for (const needed of (former?.needs ?? []).flatMap((key) => byKey.get(key) ?? [])) {
      if (isDropped(needed) && !late.has(needed)) late.set(needed, use);
    }
  }
  const refused = [...late].find(([{ action }]) => action === 'rebuild');
  if (refused) diagnostics.push(cannotRebuild(...refused));
  return new Set(late.keys());
}

/** Tables and enums get their names first, while these objects still have theirs. */
export function refuseTakenNames(
  { desired, diagnostics }: MigrationBuilder,
  pairs: readonly ObjectPair[],
  late: ReadonlySet<ObjectPair>,
): void {
  for (const pair of pairs) {
    const { former } = pair;
    if (
      !former ||
      !/^(partition|sequence|domain|type)$/.test(former.kind) ||
      !(late.has(pair) || pair.action === 'replace')
    )
      continue;
    const type = desired.enums.get(keyOf(former));
    const taker = desired.tables.get(keyOf(former)) ?? (type?.stored === 'native' ? type : undefined);
    if (!taker) continue;
    const message = `${displayName(taker)} takes the name of the ${former.key}, which keeps it until the end of this migration.`;
    diagnostics.push(error(taker.declared.span, message, 'Free the name in one migration, and use it in the next.'));
  }
}
