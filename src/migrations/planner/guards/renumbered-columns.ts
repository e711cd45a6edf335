// A check, index condition or default keeps its numbers when an enum's members get others, and so changes its meaning.
import type { ColumnPair, MigrationBuilder } from '../migration-builder';
import { guardStep, refusal } from './blocks';
import { isInIndexExpression, withInheritedColumns } from './column-lists';

/** Call it once those that the templates know are gone. An index that only sorts by the column may stay. */
export function guardRenumberedColumns(migration: MigrationBuilder, columns: readonly ColumnPair[]): void {
  if (columns.length === 0) return;
  const query = [
    ...withInheritedColumns(columns),
    'SELECT attname, pg_describe_object(classid, objid, 0) AS rule FROM family',
    'JOIN pg_attribute ON (attrelid, attname) = (id, name)',
    "JOIN pg_depend ON (refobjid, refobjsubid, deptype) = (attrelid, attnum, 'a')",
    "WHERE objid IN (SELECT oid FROM pg_attrdef UNION SELECT oid FROM pg_constraint WHERE contype = 'c'",
    `\tUNION SELECT indexrelid FROM pg_index WHERE ${isInIndexExpression})`,
  ];
  const message = 'The members in % get other numbers, which would change the meaning of %.';
  const remedy = 'No template knows it. Drop it first, and add it again with the new numbers.';
  migration.add(guardStep(refusal(migration.indent, { query, message, facts: 'hit.attname, hit.rule', remedy })));
}
