// A foreign key that misses its key's conversion may still hold afterwards, with its rows pointing at other rows.
import { sameName } from '../definitions';
import type { StoredConstraint } from '../record-format';
import type { Conversion } from './conversions';
import { type ColumnPair, type Draft, present } from './draft';

function columnPointingAt(key: ColumnPair, constraint: StoredConstraint): string | undefined {
  if (constraint.kind !== 'foreign key' || !sameName(constraint.target, key.table)) return undefined;
  return constraint.columns[constraint.targetColumns.indexOf(key.wanted.name)];
}

/** The columns that point at `key` both before and after this migration. */
function referrersOf(draft: Draft, key: ColumnPair): ColumnPair[] {
  return draft.state.referencesTo(key.table).flatMap(({ table, foreignKey }) => {
    const name = columnPointingAt(key, foreignKey);
    const referrer = draft.columnOf(table, name ?? '');
    return referrer?.pair.wanted.constraints.some((each) => columnPointingAt(key, each) === name) ? [referrer] : [];
  });
}

/** Call it while the foreign keys are still there. */
export function markStrandedReferences(draft: Draft, conversions: readonly Conversion[]): void {
  const byColumn = new Map(conversions.map((conversion) => [conversion.column, conversion]));
  for (const { column: key, isCustom, using } of conversions) {
    const isRenumbered = using !== undefined && present(key)?.enum && key.wanted.enum;
    for (const referrer of isCustom || isRenumbered ? referrersOf(draft, key) : []) {
      const own = byColumn.get(referrer);
      if (own?.isCustom || (!isCustom && own && referrer.wanted.enum)) continue;
      const message = `${referrer.label} is not converted as ${key.label} is, so its rows may come to point at other rows.`;
      const remedy = isCustom
        ? `Change the type of both, with a \`using\` that reads only ${key.wanted.name}, or with one on each.`
        : `First give ${referrer.wanted.name} the enum's type, in a migration of its own.`;
      draft.add({
        changes: [],
        sql: [],
        hazards: [{ kind: 'destructive', message, place: referrer.declared.span, remedy }],
      });
    }
  }
}
