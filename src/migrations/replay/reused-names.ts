// Stops a drop or a conversion from hitting the wrong table or column. After another branch's swap, a name still exists
// but means other data; counting how often each name has been given up tells its holders apart.
import { displayName, keyOf } from '../../schema/model';
import type { Change, ChangeOf } from '../record-format';
import type { DatabaseState } from '../state';
import { Clash } from './clash';

type Guarded = ChangeOf<'rename table' | 'drop table' | 'alter column' | 'rename column' | 'drop column'>;

function isGuarded(change: Change): change is Guarded {
  return /^(rename|drop|alter) (table|column)$/.test(change.do);
}

function columnOf(change: Guarded): string | undefined {
  if (change.do === 'alter column') return change.from.name;
  if (change.do === 'drop column') return change.column.name;
  return change.do === 'rename column' ? change.column : undefined;
}

function timesReused(state: DatabaseState, change: Guarded): number {
  const key = keyOf(change.table);
  return (state.vacated.get(key) ?? 0) + (state.tables.get(key)?.vacated?.get(columnOf(change) ?? '') ?? 0);
}

export function withReuseCount(state: DatabaseState, change: Change): Change {
  return isGuarded(change) ? { ...change, reused: timesReused(state, change) || undefined } : change;
}

/** Runs `apply`, whose own clashes say more, and then checks that the change met the object that it was planned for. */
export function guardAgainstReuse(state: DatabaseState, change: Change, apply: () => void): void {
  if (!isGuarded(change)) {
    apply();
    return;
  }
  const reused = timesReused(state, change);
  const key = keyOf(change.table);
  const table = state.tables.get(key);
  const column = columnOf(change);
  apply();
  if (reused !== (change.reused ?? 0)) {
    const name = `${displayName(change.table)}${column === undefined ? '' : `.${column}`}`;
    throw new Clash(`the name ${name} belongs to other data`, change.table, column);
  }
  if (!table || change.do === 'alter column') return;
  table.vacated ??= new Map();
  const [counts, name] = column === undefined ? [state.vacated, key] : [table.vacated, column];
  counts.set(name, (counts.get(name) ?? 0) + 1);
}
