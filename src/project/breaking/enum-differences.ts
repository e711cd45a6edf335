// What has become of the members of an enum that the base's code knows.
import { sameName } from '../../migrations/definitions';
import type { StoredName } from '../../migrations/record-format';
import { displayName, type EnumType, keyOf } from '../../schema/model';
import { quoteText } from '../../schema/names/quoting';
import type { Deploy, Difference } from './differences';

export interface EnumDifference extends Difference {
  /** The database can hold a value that the code cannot read, or reads as another member. */
  readonly breaksReading: boolean;
  /** The code can send a value that the database refuses, or takes for another member. */
  readonly breaksStoring: boolean;
  /** That holds even for a value that is only looked for. */
  readonly breaksComparing: boolean;
}

function betweenLabels(type: EnumType, owner: StoredName, labels: readonly string[]): EnumDifference[] {
  const known = type.members.map(({ label }) => label);
  const gained = labels.filter((label) => !known.includes(label)).map(quoteText);
  const lost = known.filter((label) => !labels.includes(label)).map(quoteText);
  if (gained.length + lost.length === 0) return [];
  const [added, taken, name] = [gained.join(', '), lost.join(', '), displayName(type)];
  let step = `Replacing ${taken} with ${added} in ${name}`;
  if (lost.length === 0) step = `Adding ${added} to ${name}`;
  if (gained.length === 0) step = `Taking ${taken} from ${name}`;
  const [breaksReading, breaksStoring] = [gained.length > 0, lost.length > 0];
  return [{ step, owner, faultCodes: ['22P02'], breaksReading, breaksStoring, breaksComparing: breaksStoring }];
}

/** `owner` is the enum that gives the values their meaning after the migrations. A new number is read without error. */
export function enumDifferences(type: EnumType, owner: StoredName, deploy: Deploy): EnumDifference[] {
  const now = deploy.after.enums.get(keyOf(owner));
  if (!now || (now.stored === 'native') !== (type.stored === 'native')) return [];
  if (now.stored === 'native') {
    const labels = now.members.map(({ label = '' }) => label);
    return betweenLabels(type, owner, labels);
  }
  const isNew = deploy.changes.some((change) => change.do === 'create enum' && sameName(change.enum, owner));
  const isRenumbered = type.members.some(({ name, value }) =>
    now.members.some((member) => (member.name === name ? member.value !== value : isNew && member.value === value)),
  );
  const about = { owner, faultCodes: [], breaksStoring: true };
  if (isRenumbered)
    return [{ ...about, step: `Renumbering ${displayName(type)}`, breaksReading: true, breaksComparing: true }];
  const lost = type.members.filter(({ value }) => !now.members.some((member) => member.value === value));
  // Only a lookup table refuses a number that is no member's.
  if (now.stored !== 'table' || lost.length === 0) return [];
  const step = `Taking ${lost.map(({ name }) => name).join(', ')} from ${displayName(type)}`;
  return [{ ...about, step, breaksReading: false, breaksComparing: false }];
}

/** An enum that is replaced gives way under another name, and its successor is the one that counts. */
export function enumNameAfter(type: EnumType, { after, changes }: Deploy): StoredName {
  if (after.enums.has(keyOf(type))) return type;
  return changes.reduce<StoredName>(
    (name, change) => (change.do === 'rename enum' && sameName(change.enum, name) ? change.to : name),
    type,
  );
}

/** What can break a label that a query spells out. */
export function labelDifferences(type: EnumType, deploy: Deploy): Difference[] {
  return enumDifferences(type, enumNameAfter(type, deploy), deploy).filter(({ breaksComparing }) => breaksComparing);
}

/** Set for a native enum whose name is gone. */
export function goneEnum(type: EnumType, deploy: Deploy): Difference | undefined {
  const isLetGo = deploy.changes.some((change) => change.do === 'release enum' && sameName(change.enum, type));
  if (isLetGo || !deploy.before.nativeEnum(type) || deploy.after.nativeEnum(type)) return undefined;
  const [name, to] = [displayName(type), enumNameAfter(type, deploy)];
  const step = deploy.after.nativeEnum(to) ? `Renaming ${name} to ${displayName(to)}` : `Dropping the type ${name}`;
  return { step, owner: type, faultCodes: ['42704', '3F000'] };
}
