// Marks a foreign key that is not converted with its key as a hazard: it may still hold, but point at other rows.
import { sameName } from '../../definitions';
import type { StoredConstraint } from '../../record-format';
import { type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import type { Conversion } from './conversions';

function columnPointingAt(key: ColumnPair, constraint: StoredConstraint): string | undefined {
  if (constraint.kind !== 'foreign key' || !sameName(constraint.target, key.table)) return undefined;
  return constraint.columns[constraint.targetColumns.indexOf(key.desired.name)];
}

/** The columns that point at `key` both before and after this migration. */
function referrersOf(migration: MigrationBuilder, key: ColumnPair): ColumnPair[] {
  return migration.state.referencesTo(key.table).flatMap(({ table, foreignKey }) => {
    const name = columnPointingAt(key, foreignKey);
    const referrer = migration.columnOf(table, name ?? '');
    return referrer?.pair.desired.constraints.some((each) => columnPointingAt(key, each) === name) ? [referrer] : [];
  });
}

/** Call it while the foreign keys are still there. */
export function markStrandedReferences(migration: MigrationBuilder, conversions: readonly Conversion[]): void {
  const byColumn = new Map(conversions.map((conversion) => [conversion.column, conversion]));
  for (const { column: key, isCustom, using } of conversions) {
    const isRenumbered = using !== undefined && present(key)?.enum && key.desired.enum;
    for (const referrer of isCustom || isRenumbered ? referrersOf(migration, key) : []) {
      const own = byColumn.get(referrer);
      if (own?.isCustom || (!isCustom && own && referrer.desired.enum)) continue;
      const message = `${referrer.label} is not converted as ${key.label} is, so its rows may come to point at other rows.`;
      const remedy = isCustom
        ? `Change the type of both, with a \`using\` that reads only ${key.desired.name}, or with one on each.`
        : `First give ${referrer.desired.name} the enum's type, in a migration of its own.`;
      migration.add({
        changes: [],
        sql: [],
        hazards: [{ kind: 'destructive', message, place: referrer.declared.span, remedy }],
      });
    }
  }
}
