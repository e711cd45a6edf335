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
  const query = [
    'SELECT ARRAY[pg_describe_object(tableoid, oid, 0), confrelid::regclass::text] FROM pg_constraint',
    `WHERE ${conditions.join(' AND ')}`,
  ];
  const effect = change === 'deletion' ? 'change or delete its rows along with those' : 'come to point at other rows';
  const message = `The %s, which the templates do not know, could ${effect} of %s. Drop it first, and add it again once its rows are right.`;
  migration.add(
    guardStep(
      'No foreign key from outside the templates depends on the values that change below.',
      refusal(migration.indent, query, message),
    ),
  );
}
