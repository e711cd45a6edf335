// Pairs the objects that the history has made with the desired ones, and decides what each takes.
import type { SchemaObject } from '../../../schema/database-objects';
import { same } from '../../definitions';
import { isAttribute, isSameObject, lostFooting, storeObject } from '../../objects/stored-objects';
import type { TableEffects } from '../../objects/table-effects';
import type { StoredObject } from '../../record-objects';
import { mentionsMember } from '../mentions';
import { inPlaceSql, isInSamePlace } from './in-place';
import type { RenamedObjects } from './renamed-objects';
import { callsIn, isRoutine } from './table-uses';

export interface ObjectPair {
  readonly former?: StoredObject;
  readonly desired?: SchemaObject;
  /** `record` changes only what the history knows. `rebuild` is a drop and a create. */
  action: 'keep' | 'record' | 'replace' | 'rebuild' | 'create' | 'drop';
  /** For `replace`. */
  sql?: readonly string[];
  /** Its own definition changes, and not only what it stands on. */
  readonly isEdited: boolean;
  /** The key of what it makes way for. */
  cause?: string;
}

export interface PairingContext {
  readonly effects: TableEffects;
  readonly renamed: RenamedObjects;
  /** Whether the history and the Schema both hold this, or it is one of the objects. */
  isShared(key: string): boolean;
  /** The keys of the sequences that a column gives up or takes over. */
  readonly passed: ReadonlySet<string>;
}

export function isDropped({ action }: ObjectPair): boolean {
  return action === 'drop' || action === 'rebuild';
}

/** The same text means something else once a `*` has more columns, or a name has passed to another column or label. */
function standsOnOthers(former: StoredObject, desired: SchemaObject, context: PairingContext): boolean {
  const { effects, renamed, isShared } = context;
  if (isAttribute(desired) || desired.kind === 'partition') return false;
  const before = former.needs.map((key) => renamed.keyAfter(key));
  const isReused = (key: string, at: number): boolean =>
    before[at] !== key && desired.needs.includes(key) && !key.startsWith('constraint ');
  const hasNewLabel = (key: string): boolean =>
    !!effects.relabelled.get(key)?.some((member) => mentionsMember(desired.definition, member));
  return (
    !same(before.filter(isShared).sort(), desired.needs.filter(isShared).sort()) ||
    former.needs.some(isReused) ||
    former.needs.some(hasNewLabel)
  );
}

/** PostgreSQL does not reshape a table while a materialized view stores whole rows of it. */
function reshapedRowType({ kind, columns = [] }: StoredObject, { reshaped }: TableEffects): string | undefined {
  const tables = kind === 'materialized view' ? columns.map(({ type }) => `table ${type.replace(/\[\]$/, '')}`) : [];
  return tables.find((key) => reshaped.has(key));
}

function pairOf(former: StoredObject, desired: SchemaObject, context: PairingContext): ObjectPair {
  const { effects, renamed } = context;
  const isEdited = !renamed.hasSameText(former, desired);
  const pair = { former, desired, isEdited };
  const cause = lostFooting(former, effects) ?? reshapedRowType(former, effects);
  if (cause) return { ...pair, action: 'rebuild', cause };
  const hasSameColumns = renamed.keepsColumns(former, desired) && former.columns?.length === desired.columns?.length;
  if (isEdited || !hasSameColumns || standsOnOthers(former, desired, context)) {
    const sql = inPlaceSql(former, desired, renamed);
    return { ...pair, action: sql ? 'replace' : 'rebuild', sql };
  }
  // A change of type resets what was set on a column.
  if (desired.kind === 'setting' && former.needs.some((key) => effects.retyped.has(key))) {
    return { ...pair, action: 'replace', sql: [desired.sql] };
  }
  const isUnmoved = former.key === desired.key && former.needs.every((key) => renamed.keyAfter(key) === key);
  return { ...pair, action: isUnmoved && isSameObject(former, storeObject(desired)) ? 'keep' : 'record' };
}

/** The names of the routines whose results may change: those that are edited, and those that call them. */
export function changedRoutines(pairs: readonly ObjectPair[]): Set<string> {
  const routines = pairs.flatMap(({ former, desired }) => (former && desired && isRoutine(desired) ? desired : []));
  const changed = new Set(
    pairs.flatMap(({ former, desired, isEdited }) =>
      former && desired && isEdited && isRoutine(former) ? former.name : [],
    ),
  );
  const callers =
    changed.size > 0 ? routines.map(({ name, sql, facts }) => ({ name, calls: callsIn(facts?.body || sql) })) : [];
  for (const name of changed) for (const caller of callers) if (caller.calls.includes(name)) changed.add(caller.name);
  return changed;
}

/** What stands on a dropped object goes before it, and comes back. */
function spread(pairs: readonly ObjectPair[]): void {
  const dependents = new Map<string, ObjectPair[]>();
  for (const pair of pairs) {
    for (const key of pair.former?.needs ?? []) dependents.set(key, [...(dependents.get(key) ?? []), pair]);
  }
  const dependentsOf = ({ former }: ObjectPair): ObjectPair[] => dependents.get(former?.key ?? '') ?? [];
  const changed = changedRoutines(pairs);
  for (const pair of pairs) {
    for (const each of dependentsOf(pair).filter((other) => other.desired && !isDropped(other))) {
      const kind = each.desired?.kind;
      // An index holds a function's old results, and a check has not seen its new ones.
      const isStale = pair.former && isRoutine(pair.former) && changed.has(pair.former.name);
      if (isStale && (kind === 'index' || kind === 'constraint'))
        Object.assign(each, { action: 'rebuild', cause: pair.former?.key });
      // Replacing a trigger enables it.
      if (pair.action === 'replace' && kind === 'setting' && pair.former?.kind === 'trigger')
        Object.assign(each, { action: 'replace', sql: [each.desired?.sql] });
    }
  }
  const dropped = new Set(pairs.filter((pair) => isDropped(pair) || !pair.desired));
  for (const pair of dropped) {
    for (const each of dependentsOf(pair)) {
      if (dropped.has(each) || (each.former?.kind === 'partition' && pair.former?.kind !== 'partition')) continue;
      dropped.add(Object.assign(each, { action: 'rebuild', cause: pair.former?.key }));
    }
  }
}

/** The key of the column that owns a sequence, by the sequence's. */
function owningColumns(objects: readonly (StoredObject | SchemaObject)[]): Map<string | undefined, string | undefined> {
  const settings = objects.filter(({ facts }) => facts?.setting === 'owned by');
  return new Map(settings.map(({ parent, needs }) => [parent, needs.find((key) => key.startsWith('column '))]));
}

/** The desired ones come first, in their order. */
export function pairObjects(
  formers: readonly StoredObject[],
  list: readonly SchemaObject[],
  context: PairingContext,
): ObjectPair[] {
  const { renamed, passed } = context;
  const left = new Set(formers);
  const byKey = new Map(formers.map((former) => [renamed.keyAfter(former.key), former]));
  const wanted = new Set(list.map(({ key }) => key));
  // The same rows belong in it, so this is no guess.
  const renamedPartition = (desired: SchemaObject): StoredObject | undefined =>
    desired.kind === 'partition'
      ? [...left].find(
          (each) => each.kind === 'partition' && !wanted.has(each.key) && isInSamePlace(each, desired, renamed),
        )
      : undefined;
  // A sequence that one column owns before and after is the same too. It has to move with that column's table.
  const owners = owningColumns(list);
  const formerOwners = owningColumns(formers);
  const renamedSequence = ({ key }: SchemaObject): StoredObject | undefined =>
    owners.has(key)
      ? [...left].find(
          (each) => !wanted.has(each.key) && renamed.keyAfter(formerOwners.get(each.key) ?? '') === owners.get(key),
        )
      : undefined;
  const pairs = list.map((desired): ObjectPair => {
    if (passed.has(desired.key))
      return { desired, action: 'replace', sql: [desired.replace ?? desired.sql], isEdited: true };
    const former = byKey.get(desired.key) ?? renamedPartition(desired) ?? renamedSequence(desired);
    if (!former) return { desired, action: 'create', isEdited: true };
    left.delete(former);
    return pairOf(former, desired, context);
  });
  for (const former of left) pairs.push({ former, action: passed.has(former.key) ? 'record' : 'drop', isEdited: true });
  spread(pairs);
  return pairs;
}
