// Matches each enum and member of the Schema with the existing one that it is.
import { keyOf } from '../../../schema/model';
import type { Diagnostic } from '../../../syntax/diagnostic';
import type { DesiredEnum, DesiredState } from '../../desired-state';
import type { StoredMember } from '../../record-format';
import type { DatabaseState, EnumState } from '../../state';
import { findFormer, pairUp, qualifiedCandidates } from '../renames/former-names';

export interface EnumPair {
  readonly desired: DesiredEnum;
  readonly existing: EnumState | undefined;
  /** What each desired member was, unless it is new. */
  readonly origins: ReadonlyMap<StoredMember, StoredMember>;
  /** Stored values would change or lose their meaning, so a new enum takes its place and each column is converted. */
  readonly isReplaced: boolean;
}

/** A label is what the database knows a member by, so one that is left over pairs members whose C# names differ. */
function pairByLabel(existing: EnumState, desired: DesiredEnum, origins: Map<StoredMember, StoredMember>): void {
  const taken = new Set(origins.values());
  const leftOver = new Map(existing.members.filter((each) => !taken.has(each)).map((each) => [each.label, each]));
  for (const member of desired.members) {
    const origin = member.label === undefined || origins.has(member) ? undefined : leftOver.get(member.label);
    if (origin) origins.set(member, origin);
  }
}

/** `was` counts only between an enum and its own past: a column that moves to another enum goes by names. */
export function pairMembers(
  existing: EnumState,
  desired: DesiredEnum,
  diagnostics?: Diagnostic[],
): Map<StoredMember, StoredMember> {
  const byName = new Map(existing.members.map((member) => [member.name, member]));
  const formerNames = new Map(desired.declared.members.map(({ name, was }) => [name, was]));
  const origins = pairUp(
    desired.members,
    {
      was: ({ name }) => diagnostics && formerNames.get(name),
      namesake: ({ name }) => byName.get(name),
      former: (written) =>
        findFormer(existing.members, written) ?? existing.members.find(({ label }) => label === written),
      noted: ({ name }) => existing.notes?.get(name)?.was,
    },
    diagnostics ?? [],
  );
  pairByLabel(existing, desired, origins);
  return origins;
}

function needsReplacing(existing: EnumState, desired: DesiredEnum, origins: EnumPair['origins']): boolean {
  if (existing.stored !== desired.stored || origins.size < existing.members.length) return true;
  if (desired.stored !== 'native') return [...origins].some(([member, origin]) => member.value !== origin.value);
  const kept = desired.members.flatMap((member) => origins.get(member) ?? []);
  // New labels may have to be committed ahead of all else, when one that is being renamed away is still taken.
  const labels = new Set(existing.members.map(({ label }) => label));
  const reusesLabel = desired.members.some((member) => !origins.has(member) && labels.has(member.label));
  return reusesLabel || kept.some((origin, index) => origin !== existing.members[index]);
}

export function pairEnums(
  state: DatabaseState,
  { enums }: DesiredState,
  defaultSchema: string,
  diagnostics: Diagnostic[],
): EnumPair[] {
  const pairs = pairUp(
    [...enums.values()],
    {
      was: ({ declared }) => declared.was,
      namesake: (desired) => state.enums.get(keyOf(desired)),
      former: (written, { schema }) =>
        qualifiedCandidates(written, [schema, defaultSchema]).flatMap((name) => state.enums.get(keyOf(name)) ?? [])[0],
      noted: (existing) => existing.notes?.get('')?.was,
    },
    diagnostics,
  );
  return [...enums.values()].map((desired) => {
    const existing = pairs.get(desired);
    if (!existing) return { desired, existing, origins: new Map(), isReplaced: false };
    const origins = pairMembers(existing, desired, diagnostics);
    return { desired, existing, origins, isReplaced: needsReplacing(existing, desired, origins) };
  });
}
