// Replays the changes to views, functions and other objects.
import type { ChangeOf } from '../record-format';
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
