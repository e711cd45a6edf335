// Foreign keys that the templates do not know must not come to point at other rows, nor have their rows deleted.
import type { TableState } from '../../state';
import type { ColumnPair, MigrationBuilder } from '../migration-builder';
import { guardStep, isAmong, type Refusal, refusal, relationId, textList } from './blocks';
import { isOneOf } from './column-lists';

function refuseKeys(conditions: readonly string[], effect: string): Refusal {
  return {
    query: ['SELECT conname, conrelid::regclass AS owner FROM pg_constraint', ...conditions],
    message: `The foreign key % of % could ${effect}.`,
    facts: 'hit.conname, hit.owner',
    remedy: 'No template knows it. Drop it first, and add it again once its rows are right.',
  };
}

/**
 * `revalued` columns are renumbered or computed anew, and the templates' own keys to them are gone by now. `thinned`
 * tables lose some of their rows.
 */
export function guardOutsideReferences(
  migration: MigrationBuilder,
  revalued: readonly ColumnPair[],
  thinned: readonly TableState[],
): void {
  const refusals: Refusal[] = [];
  if (revalued.length > 0) {
    const conditions = [
      'JOIN pg_attribute ON attrelid = confrelid AND attnum = ANY (confkey)',
      `WHERE ${isOneOf(revalued)}`,
    ];
    refusals.push(refuseKeys(conditions, 'come to point at other rows'));
  }
  if (thinned.length > 0) {
    const known = thinned
      .flatMap((table) => migration.state.referencesTo(table))
      .map(({ foreignKey }) => foreignKey.name);
    const isUnknown = known.length > 0 ? ` AND conname NOT IN (${textList(known)})` : '';
    const cascades = `WHERE confrelid ${isAmong(thinned.map(relationId))} AND confdeltype IN ('c', 'n', 'd')${isUnknown}`;
    refusals.push(refuseKeys([cascades], 'change or delete its rows'));
  }
  if (refusals.length > 0) migration.add(guardStep(refusal(migration.indent, ...refusals)));
}
