// In a USING, PostgreSQL gives `IS NULL` the column at the parent's position in each partition and child. Where their
// columns are in other places, as after a dropped column, it tests the wrong one without an error.
import type { TableState } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import { guardStep, refusal, relationId, textList, withFamily } from './blocks';

const nullTest = /\bis\s+(not\s+)?(distinct\s+from\s+)?(null|true|false|unknown)\b|\b(is|not)null\b/i;

/** `value` where `column` is not NULL, written so that it holds in partitions too. */
export function unlessNull(column: string, value: string): string {
  return `CASE WHEN num_nulls(${column}) = 0 THEN ${value} END`;
}

/** For a template's own `using`, which reads `columns`. */
export function guardNullTests(
  migration: MigrationBuilder,
  table: TableState,
  using: string,
  columns: readonly string[],
): void {
  if (columns.length === 0 || !nullTest.test(using.replace(/'[^']*'/g, ''))) return;
  const query = [
    ...withFamily([table]),
    'SELECT id, attname FROM family JOIN pg_attribute AS own ON attrelid = id JOIN pg_attribute AS root USING (attname)',
    `WHERE root.attrelid = ${relationId(table)} AND attname IN (${textList(columns)}) AND own.attnum <> root.attnum`,
  ];
  const message = 'The column % has another position in %, where IS NULL or IS TRUE in a `using` would misread it.';
  const remedy = 'Write num_nulls(x) = 1 for x IS NULL, and coalesce(x, false) for x IS TRUE.';
  migration.add(guardStep(refusal(migration.indent, { query, message, facts: 'hit.attname, hit.id', remedy })));
}
