// Guards the keys, indexes, checks and foreign keys that a migration drops: one that comes back keeps its settings, and
// one that does not must not be what replication tells rows apart by.
import { keyOf } from '../../../schema/model';
import { quoteText } from '../../../schema/names/quoting';
import { isRelation, sameDefinition } from '../../definitions';
import type { StoredConstraint, StoredName } from '../../record-format';
import type { Step } from '../migration-builder';
import {
  guardStep,
  isAmong,
  isPublished,
  type Refusal,
  refusal,
  relationId,
  relationIds,
  remember,
  restore,
} from './blocks';
import { refuseChangedKeys, refuseNarrowPublication } from './changed-keys';
import { hasIndexSettings, indexOf, refusePartitionIndexes, type Successor, settingsOf } from './index-settings';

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

/** A condition for the clauses that import leaves out. No ALTER can give them back. */
function unwritableClause(constraint: StoredConstraint): string | undefined {
  const includes = "pg_get_constraintdef(oid) LIKE '%) INCLUDE (%'";
  if (constraint.kind === 'primary key') return `contype = 'p' AND (condeferrable OR ${includes})`;
  if (constraint.kind === 'unique') return `contype = 'u' AND ${includes}`;
  if (constraint.kind === 'check') return "contype = 'c' AND connoinherit";
  // On one column, MATCH FULL means what the default does.
  return constraint.kind === 'foreign key' && constraint.columns.length > 1 ? "confmatchtype = 'f'" : undefined;
}

const byHand = 'Add that to this file by hand, and take this check out.';

function refuseClauses(recreated: readonly Recreated[]): Refusal[] {
  const constraints = recreated.filter(({ former }) => unwritableClause(former));
  if (constraints.length === 0) return [];
  const clauses = new Set(constraints.map(({ former }) => unwritableClause(former)));
  const query = [
    'SELECT conname, pg_get_constraintdef(oid) AS definition FROM pg_constraint',
    `WHERE ${isNamed(constraints)} AND (${[...clauses].join(' OR ')})`,
  ];
  const message = '% would come back without a part of %.';
  return [{ query, message, facts: 'hit.conname, hit.definition', remedy: byHand }];
}

function keyColumns(key: StoredConstraint): string[] {
  if (key.kind === 'index') return key.parts.flatMap(({ column }) => column ?? []);
  return key.kind === 'check' ? [] : key.columns;
}

function refuseDifferences(recreated: readonly Recreated[]): Refusal[] {
  const unchanged = recreated.filter(({ former, add }) => sameDefinition(former, add.constraint));
  const publications = recreated.flatMap((each) =>
    isKey(each.former)
      ? refuseNarrowPublication(indexOf(each), keyColumns(each.former), keyColumns(each.add.constraint))
      : [],
  );
  return [...refuseClauses(recreated), ...refuseChangedKeys(unchanged), ...publications];
}

function indexesOf(recreated: readonly Recreated[]): Recreated[] {
  return recreated.filter(({ former }) => isRelation(former));
}

/** Comments on constraints are saved only along with an index's settings: they are worth no block of their own. */
function keepSettings(indent: string, recreated: readonly Recreated[]): Step[] {
  const indexes = indexesOf(recreated);
  if (indexes.length === 0) {
    const refusals = refuseDifferences(recreated);
    return refusals.length > 0 ? [guardStep(refusal(indent, ...refusals))] : [];
  }
  const constraints = recreated.filter(({ former }) => former.kind !== 'index');
  const ofPartitions = refusePartitionIndexes(
    `pg_partition_root(indexrelid) IN (${relationIds(indexes.map(indexOf))})`,
  );
  return [
    guardStep(
      refusal(indent, ...refuseDifferences(recreated), ofPartitions),
      '-- What is dropped and added again below keeps its settings.',
      remember(indent, 'indexes', settingsOf(indexes, constraints)),
    ),
  ];
}

/** For those that come back in a later transaction, which nothing can be saved for. */
function refuseSettings(indent: string, recreated: readonly Recreated[]): Step[] {
  const indexes = indexesOf(recreated).map(indexOf);
  const ofIndexes: Refusal = {
    query: [
      'SELECT indexrelid::regclass AS name FROM pg_index JOIN pg_class ON oid = indexrelid',
      `WHERE oid IN (${relationIds(indexes)}) AND ${hasIndexSettings}`,
    ],
    message: 'The index % has a setting, such as being the replica identity, that the new one would lack.',
    facts: 'hit.name',
    remedy: 'Plan this migration without `online`, which keeps it.',
  };
  const refusals = [...refuseDifferences(recreated), ...(indexes.length > 0 ? [ofIndexes] : [])];
  return refusals.length > 0 ? [guardStep(refusal(indent, ...refusals))] : [];
}

function refuseLostIdentity(indent: string, keys: readonly Occurrence[]): Step[] {
  if (keys.length === 0) return [];
  const indexes = keys.map(({ table, constraint }) => indexOf({ table, from: constraint.name }));
  const [exists, ...published] = isPublished('indrelid');
  // Only a primary key is a replica identity without being named as one.
  const isNeeded = keys.some(({ constraint }) => constraint.kind === 'primary key')
    ? [
        'AND indexrelid = pg_get_replica_identity_index(indrelid) AND (indisreplident',
        `OR ${exists}`,
        ...published.with(-1, `${published.at(-1)})`),
      ]
    : ['AND indisreplident'];
  const query = [
    'SELECT indexrelid::regclass AS index, indrelid::regclass AS owner FROM pg_index',
    `WHERE coalesce(pg_partition_root(indexrelid), indexrelid) ${isAmong(indexes.map(relationId))}`,
    ...isNeeded,
  ];
  const message = 'The index % is the replica identity of %.';
  const remedy = 'A published table needs one. First give it another with ALTER TABLE .. REPLICA IDENTITY.';
  return [guardStep(refusal(indent, { query, message, facts: 'hit.index, hit.owner', remedy }))];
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
  const whenSplit = (isMoved: (step: Step) => boolean): Step[] => [
    ...refuseSettings(
      indent,
      recreated.filter(({ add }) => isMoved(add.step)),
    ),
    ...keepSettings(indent, staying(isMoved)),
  ];
  const opening = keepSettings(indent, recreated).map((step): Step => ({ ...step, ifSplit: whenSplit }));
  const putBack = restore('indexes');
  const closing: Step = { ...putBack, ifSplit: (isMoved) => (indexesOf(staying(isMoved)).length > 0 ? [putBack] : []) };
  // The row guards may set a replica identity of their own, so they must have ended too.
  const awaited = new Set(recreated.map(({ add }) => add.step));
  const last = indexesOf(recreated).length > 0 && steps.findLast((step) => awaited.has(step) || step.ifSplit);
  return steps.flatMap((step) => [
    ...(step === first.step ? [...refuseLostIdentity(indent, lostKeys), ...opening] : []),
    step,
    ...(step === last ? [closing] : []),
  ]);
}
