// Replays the changes to views, functions and other objects.
import { holds, lostFooting, subjectOfKey } from '../objects/stored-objects';
import { TableEffects } from '../objects/table-effects';
import type { Change, ChangeOf } from '../record-format';
import type { DatabaseState } from '../state';
import { Clash } from './clash';

export type ObjectChange = ChangeOf<'create object' | 'change object' | 'drop object'>;

export function applyToObject({ objects }: DatabaseState, change: ObjectChange): void {
  const key = 'key' in change ? change.key : change.object.key;
  const existing = objects.get(key);
  if (change.do === 'create object') {
    if (existing) throw new Clash(`${key} already exists`, key);
  } else if (existing?.fingerprint !== change.from) {
    throw new Clash(`${key} ${existing ? 'has been changed' : 'does not exist'}`, key);
  }
  if (change.do === 'drop object') objects.delete(key);
  else objects.set(key, change.object);
}

function missingClash(key: string, missing: string): Clash {
  const subject = subjectOfKey(missing);
  return new Clash(`${missing}, which ${key} needs, does not exist`, subject?.owner ?? missing, subject?.column);
}

/**
 * Call it after all of a migration's changes. The objects that it made must have what they need, and it must not have
 * pulled anything from under those that it did not know.
 */
export function settleObjects(state: DatabaseState, changes: readonly Change[]): void {
  const { objects } = state;
  if (objects.size === 0) return;
  const effects = new TableEffects(changes);
  const written = new Set(changes.flatMap((change) => ('object' in change ? change.object.key : [])));
  for (const key of written) {
    const missing = objects.get(key)?.needs.find((need) => !holds(state, need));
    if (missing) throw missingClash(key, missing);
  }
  for (const change of changes) if (change.do === 'drop object') effects.dropped.add(change.key);
  if (effects.isEmpty) return;
  for (const [key, object] of objects) {
    if (written.has(key)) continue;
    const { parent, needs } = object;
    const lost = parent && effects.keyAfter(parent) !== parent ? parent : lostFooting(object, effects);
    if (lost) throw new Clash(`${key} stands on ${lost}`, key);
    // PostgreSQL follows a rename by itself.
    const after = needs.map((need) => effects.keyAfter(need));
    if (after.some((need, at) => need !== needs[at])) objects.set(key, { ...object, needs: after.sort() });
  }
}
