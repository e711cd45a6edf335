// Guards the keys, indexes, checks and foreign keys that a migration drops: one that comes back keeps its settings, and
// one that does not must not be what replication tells rows apart by.
import { keyOf } from '../../../schema/model';
import { quoteText } from '../../../schema/names/quoting';
import { isRelation, sameDefinition } from '../../definitions';
import type { StoredConstraint, StoredName } from '../../record-format';
import type { Step } from '../migration-builder';
import { guardStep, refusal, relationId, relationIds, remember, restore, unionOf } from './blocks';
import { hasIndexSettings, hasOwnIndexSettings, indexOf, type Successor, settingsOf } from './index-settings';

interface Occurrence {
  readonly step: Step;
  readonly table: StoredName;
  readonly constraint: StoredConstraint;
}

interface Recreated extends Successor {
  readonly former: StoredConstraint;
  readonly add: Occurrence;
}

function occurrences(steps: readonly Step[], action: 'add constraint' | 'drop constraint'): Occurrence[] {
  return steps.flatMap((step) =>
    step.changes.flatMap((change) => (change.do === action && 'constraint' in change ? [{ ...change, step }] : [])),
  );
}

function isRedefinition(former: StoredConstraint, next: StoredConstraint): boolean {
  if (former.kind === 'index' && next.kind === 'index' && former.method !== next.method) return false;
  return former.kind === next.kind && (former.name === next.name || former.kind === 'primary key');
}

function pairUp(drops: readonly Occurrence[], adds: readonly Occurrence[]): Map<Occurrence, Recreated> {
  const free = new Map<string, Occurrence[]>();
  for (const add of adds) free.set(keyOf(add.table), [...(free.get(keyOf(add.table)) ?? []), add]);
  const pairs = new Map<Occurrence, Recreated>();
  const isSame = (former: StoredConstraint, next: StoredConstraint): boolean =>
    former.name === next.name && sameDefinition(former, next);
  for (const matches of [isSame, sameDefinition, isRedefinition]) {
    for (const drop of drops.filter((each) => !pairs.has(each))) {
      const { table, constraint: former } = drop;
      const candidates = free.get(keyOf(table)) ?? [];
      const index = candidates.findIndex(({ constraint }) => matches(former, constraint));
      const [add] = index < 0 ? [] : candidates.splice(index, 1);
      if (add) pairs.set(drop, { table, from: former.name, to: add.constraint.name, former, add });
    }
  }
  return pairs;
}

function isNamed(constraints: readonly Successor[]): string {
  const names = constraints.map(({ table, from }) => `(${relationId(table)}, ${quoteText(from)})`);
  return `(conrelid, conname) IN (${names.join(', ')})`;
}

const describeConstraint = 'pg_describe_object(tableoid, oid, 0)';

/** Clauses that import leaves out. No ALTER can give them back. */
const unwritableClauses: Readonly<Record<string, string>> = {
  'primary key': "contype = 'p' AND (condeferrable OR pg_get_constraintdef(oid) LIKE '%) INCLUDE (%')",
  unique: "contype = 'u' AND pg_get_constraintdef(oid) LIKE '%) INCLUDE (%'",
  'foreign key': "confmatchtype = 'f'",
  check: "contype = 'c' AND connoinherit",
};

function refuseUnkeepable(indent: string, recreated: readonly Recreated[]): string {
  const constraints = recreated.filter(({ former }) => former.kind !== 'index');
  const indexes = recreated.filter(({ former }) => isRelation(former)).map(indexOf);
  const clauses = new Set(constraints.map(({ former }) => unwritableClauses[former.kind]));
  const ofConstraints = [
    `SELECT ARRAY[${describeConstraint} || ', ' || pg_get_constraintdef(oid) || ','] FROM pg_constraint`,
    `WHERE ${isNamed(constraints)} AND (${[...clauses].join(' OR ')})`,
  ];
  const ofPartitions = [
    "SELECT ARRAY['index ' || indexrelid::regclass] FROM pg_index JOIN pg_class ON oid = indexrelid",
    `WHERE relispartition AND pg_partition_root(oid) IN (${relationIds(indexes)})`,
    `AND ${hasOwnIndexSettings[0]}`,
    ...hasOwnIndexSettings.slice(1),
  ];
  return refusal(
    indent,
    unionOf([...(constraints.length > 0 ? [ofConstraints] : []), ...(indexes.length > 0 ? [ofPartitions] : [])]),
    'The %s is made again, and would lose a clause or setting that no template has. Add that to this file, and take this check out.',
  );
}

function keepSettings(indent: string, recreated: readonly Recreated[]): Step[] {
  if (recreated.length === 0) return [];
  const indexes = recreated.filter(({ former }) => isRelation(former));
  const constraints = recreated.filter(({ former }) => former.kind !== 'index');
  return [
    guardStep(
      'What is dropped and added again below keeps its settings.',
      refuseUnkeepable(indent, recreated),
      remember(indent, 'constraints', settingsOf(indexes, constraints)),
    ),
  ];
}

/** For those that come back in a later transaction, which nothing can be saved for. */
function refuseSettings(indent: string, recreated: readonly Recreated[]): Step[] {
  if (recreated.length === 0) return [];
  const indexes = recreated.filter(({ former }) => isRelation(former)).map(indexOf);
  const constraints = recreated.filter(({ former }) => former.kind !== 'index');
  const clauses = new Set(constraints.map(({ former }) => unwritableClauses[former.kind]));
  const ofIndexes = [
    "SELECT ARRAY['index ' || indexrelid::regclass] FROM pg_index JOIN pg_class ON oid = indexrelid",
    `WHERE oid IN (${relationIds(indexes)}) AND ${hasIndexSettings}`,
  ];
  const ofConstraints = [
    `SELECT ARRAY[${describeConstraint}] FROM pg_constraint WHERE ${isNamed(constraints)}`,
    `AND (obj_description(oid, 'pg_constraint') IS NOT NULL OR ${[...clauses].join(' OR ')})`,
  ];
  const query = unionOf([
    ...(indexes.length > 0 ? [ofIndexes] : []),
    ...(constraints.length > 0 ? [ofConstraints] : []),
  ]);
  const message =
    'The %s has a comment, clause or setting that its replacement would lack. Plan this migration without `online`, or set that again afterwards and take this check out.';
  return [guardStep('What is replaced later has no settings to lose.', refusal(indent, query, message))];
}

function refuseLostIdentity(indent: string, keys: readonly Occurrence[]): Step[] {
  if (keys.length === 0) return [];
  const indexes = keys.map(({ table, constraint }) => indexOf({ table, from: constraint.name }));
  const query = [
    `SELECT ARRAY[indexrelid::regclass, indrelid::regclass]::text[] FROM unnest(ARRAY[${relationIds(indexes)}]) AS root, pg_index`,
    'WHERE root IN (indexrelid, pg_partition_root(indexrelid)) AND indexrelid = pg_get_replica_identity_index(indrelid) AND (indisreplident OR EXISTS (',
    '\tSELECT FROM pg_publication_tables JOIN pg_publication USING (pubname) WHERE (pubupdate OR pubdelete)',
    '\tAND (schemaname, tablename) IN (SELECT nspname, relname FROM pg_class AS t JOIN pg_namespace AS n ON n.oid = relnamespace',
    '\t\tWHERE t.oid IN (indrelid, pg_partition_root(indrelid)))))',
  ];
  const message =
    'The index %s is the replica identity of %s, which cannot be updated without one while it is published. First give it another with ALTER TABLE .. REPLICA IDENTITY.';
  return [guardStep('Replication needs no key that is dropped below.', refusal(indent, query, message))];
}

function isKey(constraint: StoredConstraint): boolean {
  return constraint.kind === 'index' ? !!constraint.unique && !constraint.where : isRelation(constraint);
}

/** The settings are saved before the first drop, and put back after the last addition. */
export function guardConstraints(steps: readonly Step[], indent: string): Step[] {
  const drops = occurrences(steps, 'drop constraint');
  const [first] = drops;
  if (!first) return [...steps];
  const pairs = pairUp(drops, occurrences(steps, 'add constraint'));
  const recreated = [...pairs.values()];
  const lostKeys = drops.filter((drop) => !pairs.has(drop) && isKey(drop.constraint));
  const staying = (isMoved: (step: Step) => boolean): Recreated[] => recreated.filter(({ add }) => !isMoved(add.step));
  const opening = keepSettings(indent, recreated).map(
    (step): Step => ({
      ...step,
      ifSplit: (isMoved) => [
        ...refuseSettings(
          indent,
          recreated.filter(({ add }) => isMoved(add.step)),
        ),
        ...keepSettings(indent, staying(isMoved)),
      ],
    }),
  );
  const putBack = guardStep('Puts back the settings that were saved above.', restore(indent, ['constraints']));
  const closing: Step = { ...putBack, ifSplit: (isMoved) => (staying(isMoved).length > 0 ? [putBack] : []) };
  const added = new Set(recreated.map(({ add }) => add.step));
  // The row guards may set a replica identity of their own, so they must have ended.
  const lastAdd = steps.findLastIndex((step) => added.has(step));
  const last =
    lastAdd < 0
      ? -1
      : Math.max(
          lastAdd,
          steps.findLastIndex(({ ifSplit }) => ifSplit),
        );
  return steps.flatMap((step, index) => [
    ...(step === first.step ? [...refuseLostIdentity(indent, lostKeys), ...opening] : []),
    step,
    ...(index === last ? [closing] : []),
  ]);
}
