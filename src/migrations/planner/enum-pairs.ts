import { keyOf } from '../../schema/model';
import type { Diagnostic } from '../../syntax/diagnostic';
import type { StoredMember } from '../record-format';
import type { DatabaseState, EnumState } from '../state';
import type { Wanted, WantedEnum } from '../wanted';
import { findFormer, pairUp, qualifiedCandidates } from './former-names';

export interface EnumPair {
  readonly wanted: WantedEnum;
  readonly existing: EnumState | undefined;
  /** What each wanted member was, unless it is new. */
  readonly origins: ReadonlyMap<StoredMember, StoredMember>;
  /** Stored values would change or lose their meaning, so a new enum takes its place and each column is converted. */
  readonly isReplaced: boolean;
}

/** A label is what the database knows a member by, so one that is left over pairs members whose C# names differ. */
function pairByLabel(existing: EnumState, wanted: WantedEnum, origins: Map<StoredMember, StoredMember>): void {
  const taken = new Set(origins.values());
  const leftOver = new Map(existing.members.filter((each) => !taken.has(each)).map((each) => [each.label, each]));
  for (const member of wanted.members) {
    const origin = member.label === undefined || origins.has(member) ? undefined : leftOver.get(member.label);
    if (origin) origins.set(member, origin);
  }
}

/** `was` counts only between an enum and its own past: a column that moves to another enum goes by names. */
export function pairMembers(
  existing: EnumState,
  wanted: WantedEnum,
  diagnostics?: Diagnostic[],
): Map<StoredMember, StoredMember> {
  const byName = new Map(existing.members.map((member) => [member.name, member]));
  const formerNames = new Map(wanted.declared.members.map(({ name, was }) => [name, was]));
  const origins = pairUp(
    wanted.members,
    {
      was: ({ name }) => diagnostics && formerNames.get(name),
      namesake: ({ name }) => byName.get(name),
      former: (written) =>
        findFormer(existing.members, written) ?? existing.members.find(({ label }) => label === written),
      noted: ({ name }) => existing.notes?.get(name)?.was,
    },
    diagnostics ?? [],
  );
  pairByLabel(existing, wanted, origins);
  return origins;
}

function needsReplacing(existing: EnumState, wanted: WantedEnum, origins: EnumPair['origins']): boolean {
  if (existing.stored !== wanted.stored || origins.size < existing.members.length) return true;
  if (wanted.stored !== 'native') return [...origins].some(([member, origin]) => member.value !== origin.value);
  const kept = wanted.members.flatMap((member) => origins.get(member) ?? []);
  // New labels may have to be committed ahead of all else, when one that is being renamed away is still taken.
  const labels = new Set(existing.members.map(({ label }) => label));
  const reusesLabel = wanted.members.some((member) => !origins.has(member) && labels.has(member.label));
  return reusesLabel || kept.some((origin, index) => origin !== existing.members[index]);
}

export function pairEnums(
  state: DatabaseState,
  { enums }: Wanted,
  defaultSchema: string,
  diagnostics: Diagnostic[],
): EnumPair[] {
  const pairs = pairUp(
    [...enums.values()],
    {
      was: ({ declared }) => declared.was,
      namesake: (wanted) => state.enums.get(keyOf(wanted)),
      former: (written, { schema }) =>
        qualifiedCandidates(written, [schema, defaultSchema]).flatMap((name) => state.enums.get(keyOf(name)) ?? [])[0],
      noted: (existing) => existing.notes?.get('')?.was,
    },
    diagnostics,
  );
  return [...enums.values()].map((wanted) => {
    const existing = pairs.get(wanted);
    if (!existing) return { wanted, existing, origins: new Map(), isReplaced: false };
    const origins = pairMembers(existing, wanted, diagnostics);
    return { wanted, existing, origins, isReplaced: needsReplacing(existing, wanted, origins) };
  });
}
