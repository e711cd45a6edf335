// An object that a hand-written migration made, and that a file now states, is taken over as it is.
import type { DatabaseObject, SchemaObject } from '../../../schema/database-objects';
import { same } from '../../definitions';
import { fingerprintOf, meaningOf } from '../../object-fingerprint';
import { holds, storeObject } from '../../objects/stored-objects';
import type { TableEffects } from '../../objects/table-effects';
import type { StoredObject } from '../../record-objects';
import type { DatabaseState } from '../../state';
import { RenamedObjects } from './renamed-objects';

/** `existing` is all that the replayed migrations hold. Gives those of them to record, each after what it needs. */
export function adoptedObjects(
  existing: readonly DatabaseObject[],
  list: readonly SchemaObject[],
  state: DatabaseState,
  effects: TableEffects,
): StoredObject[] {
  const unknown = new Map(existing.filter(({ key }) => !state.objects.has(key)).map((each) => [each.key, each]));
  const renamed = new RenamedObjects(effects, unknown);
  const byKey = new Map([...unknown.values()].map((each) => [renamed.keyAfter(each.key), each]));
  const found = list.flatMap((desired) => {
    const object = byKey.get(desired.key);
    // An index or a constraint may also have moved over from a template, whose part the planner drops.
    return object && !effects.dropped.has(object.key) ? [{ object, desired }] : [];
  });
  const keys = new Set(found.map(({ object }) => object.key));
  return found.map(({ object, desired }) => {
    const isAlike = same(meaningOf(object), meaningOf({ sql: desired.definition, facts: desired.facts }));
    const needs = object.needs.filter((key) => keys.has(key) || holds(state, key));
    return { ...storeObject(object), needs, ...(isAlike && { fingerprint: fingerprintOf(desired) }) };
  });
}
