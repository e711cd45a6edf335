// DROP COLUMN takes every index, constraint and statistics object on the column with it, and the column of each child.
import type { TableState } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import { guardStep, refusal, textList, unionOf, withFamily } from './blocks';

/** Call it once the constraints that the templates know are gone. What concerns only these columns may go with them. */
export function guardDroppedColumns(migration: MigrationBuilder, table: TableState, names: readonly string[]): void {
  if (names.length === 0) return;
  const isDropped = `attname IN (${textList(names)})`;
  // A constraint depends on its plain columns, and its index on those in its expressions.
  const shared = [
    "SELECT ARRAY[min(attname::text) FILTER (WHERE dropped), min(pg_describe_object(classid, objid, 0)), 'Drop or replace that first']",
    "FROM columns JOIN pg_depend ON (refclassid, refobjid, refobjsubid, deptype) = ('pg_class'::regclass, attrelid, attnum, 'a')",
    "LEFT JOIN pg_constraint AS k ON (k.tableoid, k.oid) = (classid, objid) AND contype <> 'f' LEFT JOIN pg_index ON indexrelid IN (objid, conindid)",
    'GROUP BY coalesce(indexrelid, objid) HAVING bool_or(dropped) AND bool_or(NOT dropped OR indisreplident)',
  ];
  const inherited = [
    "SELECT ARRAY[attname::text, 'its values in ' || attrelid::regclass, 'Write ALTER TABLE ONLY below to keep them, and take this check out']",
    'FROM columns JOIN pg_class ON oid = attrelid WHERE dropped AND NOT attislocal AND NOT relispartition AND oid <> (SELECT id FROM family LIMIT 1)',
  ];
  const query = [
    `${withFamily([table])},`,
    `\tcolumns AS (SELECT *, ${isDropped} AS dropped FROM family JOIN pg_attribute ON attrelid = id)`,
    ...unionOf([shared, inherited]),
  ];
  const message = 'Dropping the column %s would also drop %s, which the templates do not know. %s.';
  const purpose = 'Nothing else goes with the columns that are dropped below.';
  migration.add({ ...guardStep(purpose, refusal(migration.indent, query, message)), guardsDrops: true });
}
