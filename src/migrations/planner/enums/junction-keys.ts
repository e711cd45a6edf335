// Keeps each junction row with its owner when a table with `flags` gets other primary key columns.
import { displayName, keyOf } from '../../../schema/model';
import { quoteName, quoteQualified } from '../../../schema/names/quoting';
import { nameOf, same, sameName } from '../../definitions';
import type { StoredForeignKey } from '../../record-format';
import { columnNamed, type TableState } from '../../state';
import { alterColumnSql, type ColumnPair, columnChange, type MigrationBuilder } from '../migration-builder';
import type { TablePair } from '../renames/table-pairs';

export interface RekeyedJunction {
  readonly junction: TablePair;
  readonly owner: TableState;
  /** How its rows have pointed at their owners so far. */
  readonly formerKey: StoredForeignKey;
  /** Its new columns, each with the owner's column that it copies. */
  readonly sources: ReadonlyMap<ColumnPair, string>;
}

/** Whether a column of the former key still finds its owner's after this migration's conversions. */
function staysComparable(
  migration: MigrationBuilder,
  owner: TableState,
  name: string,
  isConvertedAlike: boolean,
): boolean {
  const current = columnNamed(owner, name);
  const desired = migration.columnOf(owner, name)?.desired;
  if (!desired) return !current?.generated;
  if (desired.generated && !same(desired.generated, current?.generated)) return false;
  return isConvertedAlike || (desired.type === current?.type && sameName(desired.enum, current.enum));
}

/** Call it after the renames, while the former keys are still there. */
export function rekeyedJunctions(migration: MigrationBuilder): RekeyedJunction[] {
  return migration.tables.flatMap((junction) => {
    const { role } = junction.desired.declared;
    if (role.kind !== 'junction') return [];
    const owner = migration.state.tables.get(keyOf(role.owner));
    const ownerKey = migration.desired.tables.get(keyOf(role.owner))?.declared.primaryKey?.columns ?? [];
    const formerKey = junction.table.constraints.find(
      (each): each is StoredForeignKey => each.kind === 'foreign key' && sameName(each.target, role.owner),
    );
    if (!owner || !formerKey) return [];
    const isJoinable = formerKey.targetColumns.every((name, index) =>
      staysComparable(migration, owner, name, junction.origins.has(formerKey.columns[index] ?? '')),
    );
    const sources = role.flags.ownerColumns.flatMap((name, index) => {
      const column = junction.origins.has(name) ? undefined : migration.columnOf(junction.desired, name);
      return column ? [[column, ownerKey[index] ?? ''] as const] : [];
    });
    return isJoinable ? [{ junction, owner, formerKey, sources: new Map(sources) }] : [];
  });
}

/** Call it once the owner's columns have their values. The junction's new columns are nullable until then. */
export function copyOwnerKey(
  migration: MigrationBuilder,
  { junction: { table }, owner, formerKey, sources }: RekeyedJunction,
): void {
  if (sources.size === 0) return;
  const values = [...sources].map(([{ desired }, source]) => `${quoteName(desired.name)} = owner.${quoteName(source)}`);
  const matches = formerKey.columns.map(
    (name, index) => `junction.${quoteName(name)} = owner.${quoteName(formerKey.targetColumns[index] ?? '')}`,
  );
  const names = [...sources.keys()].map(({ desired }) => desired.name);
  const message = `Copying the new key of ${displayName(owner)} rewrites each row of ${displayName(table)}.`;
  migration.addRowChange(table, {
    rows: { reads: [nameOf(owner)] },
    changes: names.map((name) => columnChange(table, name, { nullable: undefined })),
    sql: [
      `UPDATE ${quoteQualified(table)} AS junction SET ${values.join(', ')}`,
      `FROM ${quoteQualified(owner)} AS owner WHERE ${matches.join(' AND ')};`,
      ...names.map((name) => alterColumnSql(table, name, 'SET NOT NULL')),
    ],
    hazards: [{ kind: 'rewrite', message }],
  });
}
