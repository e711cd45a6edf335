// DROP COLUMN takes every index, constraint and statistics object on the column with it, and the column of each child.
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { TableState } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import { doBlock, guardStep, textList } from './blocks';

/** Call it once the constraints that the templates know are gone. What concerns only these columns may go with them. */
export function guardDroppedColumns(migration: MigrationBuilder, table: TableState, names: readonly string[]): void {
  if (names.length === 0) return;
  const list = textList(names);
  const message = `Dropping ${names.join(', ').replaceAll('%', '%%')} from % would also drop %.`;
  // An exclusion constraint depends on its plain columns, and its index on those in its expressions.
  const lines = [
    'SELECT min(pg_describe_object(classid, objid, 0)) FROM pg_depend JOIN pg_attribute ON attrelid = refobjid',
    "\tAND attnum = refobjsubid LEFT JOIN pg_constraint ON oid = objid AND contype <> 'f' AND conindid <> 0",
    "\tWHERE t IN (attrelid, pg_partition_root(attrelid)) AND deptype = 'a' GROUP BY coalesce(conindid, objid)",
    `\tHAVING bool_or(attname IN (${list})) AND bool_or(attname NOT IN (${list})`,
    '\t\tOR coalesce(conindid, objid) = pg_get_replica_identity_index(attrelid))',
    "UNION SELECT 'its values in ' || inhrelid::regclass FROM pg_inherits JOIN pg_attribute ON attrelid = inhrelid",
    `\tWHERE inhparent = t AND pg_partition_root(t) IS NULL AND attname IN (${list}) AND NOT attislocal INTO lost;`,
    `IF FOUND THEN RAISE ${quoteText(message)}, t, lost`,
    "\tUSING HINT = 'No template knows it. Replace it first, or take this check out if it may go.'; END IF;",
  ];
  const variables = `t regclass := ${quoteText(quoteQualified(table))}; lost text;`;
  migration.add({ ...guardStep(doBlock(migration.indent, lines, variables)), guardsDrops: true });
}
