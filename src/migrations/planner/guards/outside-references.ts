// Foreign keys that the templates do not know must not come to point at other rows, nor have their rows deleted.
import { quoteText } from '../../../schema/names/quoting';
import type { ColumnPair, MigrationBuilder } from '../migration-builder';
import { guardStep, refusal, relationId, textList } from './blocks';

/** For a column whose values are renumbered or computed anew, or else only lose some of their rows. */
export function guardOutsideReferences(
  migration: MigrationBuilder,
  column: ColumnPair,
  change: 'new values' | 'deletion',
): void {
  const { table, desired } = column;
  const known = migration.state.referencesTo(table).map(({ foreignKey }) => foreignKey.name);
  const conditions = [
    `confrelid = ${relationId(table)}`,
    change === 'deletion'
      ? "confdeltype IN ('c', 'n', 'd')"
      : `(SELECT attnum FROM pg_attribute WHERE attrelid = confrelid AND attname = ${quoteText(desired.name)}) = ANY (confkey)`,
    ...(change === 'deletion' && known.length > 0 ? [`conname NOT IN (${textList(known)})`] : []),
  ];
  const query = ['SELECT conname, conrelid::regclass AS owner FROM pg_constraint', `WHERE ${conditions.join(' AND ')}`];
  const effect = change === 'deletion' ? 'change or delete its rows' : 'come to point at other rows';
  const message = `The foreign key % of % could ${effect}.`;
  const remedy = 'No template knows it. Drop it first, and add it again once its rows are right.';
  migration.add(guardStep(refusal(migration.indent, { query, message, facts: 'hit.conname, hit.owner', remedy })));
}
