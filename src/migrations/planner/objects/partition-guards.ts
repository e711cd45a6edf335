// What it takes for every row to stay in the partition where PostgreSQL looks for it.
import { displayName, type QualifiedName } from '../../../schema/model';
import { quoteText } from '../../../schema/names/quoting';
import { sqlOfExpression } from '../../definitions';
import { doBlock, execute, guardStep, relationId, relationIds, remember, restore } from '../guards/blocks';
import type { MigrationBuilder, Step } from '../migration-builder';
import { changedRoutines, type ObjectPair } from './object-pairs';
import { callsIn } from './table-uses';

function checkPlaces(indent: string, table: QualifiedName, routine: string): Step {
  const message = 'With the new body of %, a row of % belongs in another partition.';
  const remedy =
    'Declare a new table with a function of another name in its key, and copy the rows in a hand-written migration.';
  const lines = [
    `FOR part, bounds IN SELECT relid, pg_get_partition_constraintdef(relid) FROM pg_partition_tree(${relationId(table)}) WHERE isleaf LOOP`,
    "\tEXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE (%s) IS FALSE)', part, coalesce(bounds, 'true')) INTO is_astray;",
    `\tIF is_astray THEN RAISE ${quoteText(message)}, ${quoteText(routine)}, part`,
    `\t\tUSING HINT = ${quoteText(remedy)}; END IF;`,
    'END LOOP;',
  ];
  const forget = execute(indent, [
    "SELECT format('ALTER TABLE %s %s ROW LEVEL SECURITY;', relid, CASE WHEN relrowsecurity THEN 'ENABLE' ELSE 'DISABLE' END)",
    `FROM pg_partition_tree(${relationId(table)}) JOIN pg_class ON oid = relid WHERE relkind <> 'f'`,
  ]);
  const name = displayName(table);
  return {
    changes: [],
    sql: [
      '-- Sessions remember a partition key with the old body in it. This changes nothing, and makes them forget.',
      forget,
      doBlock(indent, lines, 'part regclass; bounds text; is_astray bool;'),
    ],
    hazards: [
      { kind: 'lock', message: `Checking the partition key of ${name} scans it.` },
      {
        kind: 'may fail',
        message: `This fails if the new body of ${routine} puts a row of ${name} in another partition.`,
      },
    ],
    locks: { table, blocked: 'reads and writes' },
  };
}

/** PostgreSQL lets a function under a partition key be replaced, and then misses the rows that it would place elsewhere. */
export function guardPartitionKeys(migration: MigrationBuilder, pairs: readonly ObjectPair[]): void {
  const changed = changedRoutines(pairs);
  if (changed.size === 0) return;
  const keys = [
    ...migration.tables.map(({ table }) => ({
      table,
      key: table.partitionBy ? sqlOfExpression(table.partitionBy) : '',
    })),
    ...pairs.flatMap(({ former, desired }) =>
      former && desired?.kind === 'partition' ? { table: desired, key: desired.facts?.partitionBy ?? '' } : [],
    ),
  ];
  for (const { table, key } of keys) {
    const routine = callsIn(key).find((name) => changed.has(name));
    if (routine) migration.add(checkPlaces(migration.indent, table, routine));
  }
}

/** A foreign key does not let go of a partition whose rows it points at, even if that is to be attached again. */
export function liftReferences(indent: string, partitions: readonly QualifiedName[]): { save: Step; restore: Step } {
  const keys = [
    "FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND confrelid IN (SELECT relid",
    `\tFROM unnest(ARRAY[${relationIds(partitions)}]) AS part, pg_partition_ancestors(part) WHERE relid <> part)`,
  ];
  const add = [
    "SELECT format('ALTER TABLE %s ADD CONSTRAINT %I %s; COMMENT ON CONSTRAINT %2$I ON %1$s IS %4$L;',",
    "\tconrelid::regclass, conname, pg_get_constraintdef(oid), obj_description(oid, 'pg_constraint'))",
  ];
  return {
    save: guardStep(
      '-- The foreign keys to these partitions make way, and are added and checked again below.',
      remember(indent, 'foreign_keys', [...add, ...keys]),
      execute(indent, ["SELECT format('ALTER TABLE %s DROP CONSTRAINT %I;', conrelid::regclass, conname)", ...keys]),
    ),
    restore: restore('foreign_keys'),
  };
}
