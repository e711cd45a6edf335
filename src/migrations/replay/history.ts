// Replays all records into a state, or finds the two migrations that clash.
import { keyOf } from '../../schema/model';
import { same } from '../definitions';
import type { Change, MigrationRecord, StoredName } from '../record-format';
import { DatabaseState } from '../state';
import { applyChange } from './apply-change';
import { Clash } from './clash';
import { settleObjects } from './objects';

export interface RecordedMigration {
  /** Of its .sql file. */
  readonly path: string;
  readonly record: MigrationRecord;
}

export interface HistoryClash {
  readonly migration: RecordedMigration;
  /** The earlier migration that left things as the clash found them. */
  readonly culprit?: RecordedMigration;
  readonly cause: string;
}

export type Replay = { readonly state: DatabaseState } | { readonly clash: HistoryClash };

function objectKey(object: StoredName | string): string {
  return typeof object === 'string' ? object : keyOf(object);
}

function objectsOf(change: Change): string[] {
  if ('name' in change) return [change.name];
  if ('object' in change) return [change.object.key];
  if ('key' in change) return [change.key];
  const owner = keyOf('table' in change ? change.table : change.enum);
  return change.do === 'rename table' || change.do === 'rename enum' ? [owner, keyOf(change.to)] : [owner];
}

/** The columns, constraints and members that it alters. */
function partsOf(change: Change): string[] {
  switch (change.do) {
    case 'add column':
    case 'drop column':
      return [change.column.name];
    case 'alter column':
      return [change.to.name];
    case 'rename column':
      return [change.column, change.to];
    case 'add constraint':
    case 'drop constraint':
      return [change.constraint.name];
    case 'rename constraint':
      return [change.constraint.name, change.to];
    case 'create table':
      return [...change.columns, ...change.constraints].map(({ name }) => name);
    case 'create enum':
      return change.members.map(({ name }) => name);
    case 'add member':
      return [change.member.name];
    case 'rename members':
      return change.members.flatMap(({ from, to }) => [from.name, to.name]);
    default:
      return [];
  }
}

function onlyLooks(change: Change): boolean {
  return change.do === 'alter column' ? same(change.from, change.to) : /^(expect|note)/.test(change.do);
}

/** The last of `migrations` to alter the part, or else to alter anything of the object. */
export function lastToAlter(
  migrations: readonly RecordedMigration[],
  object: StoredName | string,
  part?: string,
): RecordedMigration | undefined {
  const key = objectKey(object);
  const alters = (change: Change): boolean => !onlyLooks(change) && objectsOf(change).includes(key);
  const altersPart = (change: Change): boolean =>
    alters(change) && (/^create/.test(change.do) || partsOf(change).includes(part ?? ''));
  const last = (test: (change: Change) => boolean): RecordedMigration | undefined =>
    migrations.findLast(({ record }) => record.changes.some(test));
  const creator = last((change) => alters(change) && /^create/.test(change.do));
  const byPart = part === undefined ? undefined : last(altersPart);
  return byPart && byPart !== creator ? byPart : last(alters);
}

/** The migration may have renamed the object before it clashed; the others know it by its earlier name. */
function nameBefore(done: readonly Change[], object: StoredName | string): StoredName | string {
  return done.reduceRight((name, change) => {
    if (change.do !== 'rename table' && change.do !== 'rename enum') return name;
    if (keyOf(change.to) !== objectKey(name)) return name;
    return 'table' in change ? change.table : change.enum;
  }, object);
}

/** Runs the records in the order given, from an empty database. It leaves them as they are. */
export function replay(migrations: readonly RecordedMigration[]): Replay {
  const state = new DatabaseState();
  for (const migration of migrations) {
    const { changes } = migration.record;
    let done = 0;
    try {
      for (const change of changes) {
        applyChange(state, change);
        done++;
      }
      settleObjects(state, changes);
    } catch (clash) {
      if (!(clash instanceof Clash)) throw clash;
      const earlier = migrations.slice(0, migrations.indexOf(migration));
      const culprit =
        lastToAlter(earlier, nameBefore(changes.slice(0, done), clash.object), clash.part) ??
        lastToAlter(earlier, clash.object, clash.part);
      return { clash: { migration, culprit, cause: clash.message } };
    }
  }
  return { state };
}
