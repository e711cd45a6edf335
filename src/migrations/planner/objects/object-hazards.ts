// The marks of the steps that make, change or drop an object.
import type { SchemaObject } from '../../../schema/database-objects';
import type { StoredObject } from '../../record-objects';
import type { PlannedHazard } from '../migration-builder';
import type { ObjectPair } from './object-pairs';

type Facts = Readonly<Record<string, string>>;

function loosens(message: string): PlannedHazard[] {
  return [{ kind: 'loosens', message }];
}

/** Whether the second condition is the first, or the first AND more. Nothing else can be told from text. */
function isAtLeast(weaker: string | undefined, stricter: string | undefined): boolean {
  if (weaker === stricter) return true;
  if (weaker === undefined || !stricter) return false;
  return (
    weaker === 'true' || stricter.startsWith(`(${weaker} AND `) || stricter.startsWith(`${weaker.slice(0, -1)} AND `)
  );
}

function rolesIn({ roles = '' }: Facts): string[] {
  return roles.split(/, ?/);
}

function covers(wider: Facts, narrower: Facts): boolean {
  const roles = rolesIn(wider);
  const hasRoles =
    roles.some((role) => /^public$/i.test(role)) || rolesIn(narrower).every((role) => roles.includes(role));
  return hasRoles && (wider.command === narrower.command || /^(all|\*)$/i.test(wider.command ?? ''));
}

function mayAllowMore(before: Facts = {}, after: Facts = {}): boolean {
  if (before.permissive !== after.permissive) return true;
  const isStricter =
    isAtLeast(before.using, after.using) && isAtLeast(before.check ?? before.using, after.check ?? after.using);
  return !isStricter || !(after.permissive === 'true' ? covers(before, after) : covers(after, before));
}

export function isRowSecurity({ kind, facts }: Pick<StoredObject, 'kind' | 'facts'>): boolean {
  return kind === 'setting' && /row level security/.test(facts?.setting ?? '');
}

/** For an object that goes for good. One that goes with its table or view is not marked again. */
export function dropHazards(object: StoredObject, goesWithParent: boolean): PlannedHazard[] {
  const { kind, key, facts, parent } = object;
  if (kind === 'partition') {
    const remedy = 'To keep its rows, generate the migration and take its DROP TABLE out, which leaves it detached.';
    return goesWithParent ? [] : [{ kind: 'destructive', message: `Drops the ${key} and every row in it.`, remedy }];
  }
  if (kind === 'sequence')
    return [{ kind: 'destructive', message: `Drops the ${key}, and with it the number that it has reached.` }];
  if (goesWithParent) return [];
  if (kind === 'trigger' || kind === 'rule') return loosens(`Drops the ${key}, so writes go on without it.`);
  if (kind === 'policy' && facts?.permissive === 'false') return loosens(`Drops the restrictive ${key}.`);
  if (kind === 'grant' && /^GRANT /.test(object.drop)) {
    return loosens(`Gives back what was revoked on the ${parent ?? 'new objects'}.`);
  }
  return isRowSecurity(object) ? loosens(`Turns off ${facts?.setting} on the ${parent}.`) : [];
}

export interface Surroundings {
  /** Its table, view or domain was there before this migration, and stays. */
  readonly hasOldParent: boolean;
  readonly hadRowSecurity: boolean;
  readonly hasDefaultPartition: boolean;
  /** Whether a condition is one from before, but for the names that this migration changes. */
  isRenamedFrom(before: string, after: string): boolean;
}

function scanHazards({ key, kind, sql, parent }: SchemaObject): PlannedHazard[] {
  if (/\bNOT VALID$/i.test(sql)) return [];
  const scanned = parent?.startsWith('domain ') ? 'the columns of the domain' : `the ${parent}`;
  const lock: PlannedHazard = { kind: 'lock', message: `Adding the ${key} scans ${scanned}.` };
  if (kind === 'index' && !/^CREATE\s+UNIQUE/i.test(sql)) return [lock];
  return [lock, { kind: 'may fail', message: `Adding the ${key} fails if an existing row breaks it.` }];
}

/** What a view or a routine gives its users that it did not before. */
function exposureHazards(former: StoredObject, { key, facts = {} }: SchemaObject): PlannedHazard[] {
  const lost = former.facts?.protections?.split(', ').filter((each) => !facts.protections?.includes(each)) ?? [];
  if (lost.length > 0) return loosens(`The ${key} loses ${lost.join(' and ')}.`);
  const isRaised = facts.security === 'definer' && former.facts?.security !== 'definer';
  return isRaised ? loosens(`The ${key} now runs with its owner's rights.`) : [];
}

function withNewNames(before: Facts = {}, after: Facts = {}, around: Surroundings): Facts {
  const kept = ['using', 'check'].filter((fact) => around.isRenamedFrom(before[fact] ?? '', after[fact] ?? ''));
  return { ...before, ...Object.fromEntries(Object.entries(after).filter(([fact]) => kept.includes(fact))) };
}

/** For the step that makes or replaces the desired object. */
export function createHazards(pair: ObjectPair, desired: SchemaObject, around: Surroundings): PlannedHazard[] {
  const { former, isEdited } = pair;
  const { kind, key, facts, sql } = desired;
  if (kind === 'materialized view' && former) {
    return [{ kind: 'rewrite', message: `The ${key} is made again, and its rows are computed anew.` }];
  }
  if (kind === 'partition' && former && /\bATTACH PARTITION /.test(pair.sql?.at(-1) ?? '')) {
    return [
      { kind: 'lock', message: `Attaching the ${key} again scans it.` },
      { kind: 'may fail', message: `Attaching the ${key} fails if one of its rows is outside its new bounds.` },
    ];
  }
  if (kind === 'partition' && !former && around.hasDefaultPartition) {
    return [{ kind: 'may fail', message: `Adding the ${key} fails if the default partition holds a row of it.` }];
  }
  if (kind === 'domain' && pair.action === 'replace' && /\bNOT NULL\b/.test(sql)) {
    return [{ kind: 'may fail', message: `Changing the ${key} fails if a column of it holds NULL.` }];
  }
  if (former && !desired.parent) return exposureHazards(former, desired);
  if (!around.hasOldParent) return [];
  if (kind === 'index' || kind === 'constraint') return scanHazards(desired);
  if (kind === 'setting' && isEdited && /\bDISABLE (TRIGGER|RULE) /.test(sql))
    return loosens(`Disables the ${desired.parent}.`);
  if (kind !== 'policy' || !isEdited || !around.hadRowSecurity) return [];
  if (former)
    return mayAllowMore(withNewNames(former.facts, facts, around), facts)
      ? loosens(`The ${key} may now allow rows that it did not.`)
      : [];
  return facts?.permissive === 'true' ? loosens(`The new ${key} allows rows that the others may not.`) : [];
}
