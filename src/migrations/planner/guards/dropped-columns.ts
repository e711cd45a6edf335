// DROP COLUMN takes every index, constraint and statistics object on the column with it, and the column of each child.
import { displayName } from '../../../schema/model';
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import { columnNamed, type TableState } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import type { TablePair } from '../renames/table-pairs';
import { doBlock, guardStep, type Refusal, refusal, relationId, textList } from './blocks';

/** A column that becomes generated is replaced by a new one, but nobody has asked for its rules to go. */
function refuseLostRules(table: TableState, name: string, formerName: string): Refusal {
  const query = [
    "SELECT coalesce(pg_describe_object(classid, objid, 0), 'its grants') AS lost FROM pg_attribute",
    "LEFT JOIN pg_depend ON (refobjid, refobjsubid, deptype) = (attrelid, attnum, 'a')",
    "\tAND objid IN (SELECT oid FROM pg_constraint WHERE contype <> 'n' UNION SELECT indexrelid FROM pg_index)",
    `WHERE ${relationId(table)} IN (attrelid, pg_partition_root(attrelid)) AND attname = ${quoteText(name)}`,
    'AND (objid IS NOT NULL OR attacl IS NOT NULL)',
  ];
  const message = `Making ${displayName(table)}.${formerName} generated would lose `.replaceAll('%', '%%');
  return {
    query,
    message: `${message}%.`,
    facts: 'hit.lost',
    remedy: 'Remove that first, and put it back afterwards.',
  };
}

/**
 * Call it once the constraints that the templates know are gone. What concerns only these columns may go with them.
 * `leaving` has their earlier names by their names now.
 */
export function guardDroppedColumns(
  migration: MigrationBuilder,
  { table, desired, origins }: TablePair,
  leaving: ReadonlyMap<string, string>,
): void {
  const names = [...leaving.keys()];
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
  const replaced = [...leaving]
    .filter(([, formerName]) => !origins.has(formerName) && columnNamed(desired, formerName)?.generated)
    .map(([name, formerName]) => refusal(migration.indent, refuseLostRules(table, name, formerName)));
  migration.add({ ...guardStep(doBlock(migration.indent, lines, variables), ...replaced), guardsDrops: true });
}
