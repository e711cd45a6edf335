// Moves a column from one enum to another so that each row keeps its member, whatever number or label that now has.
import { displayName } from '../../../schema/model';
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import type { DesiredEnum } from '../../desired-state';
import type { StoredMember } from '../../record-format';
import type { EnumState } from '../../state';
import type { Cast } from '../columns/casts';
import type { ColumnPair, MigrationBuilder, PlannedHazard } from '../migration-builder';
import { pairMembers } from './enum-pairs';

export interface EnumCast {
  /** Absent when both enums hold numbers and none of them changes. */
  readonly cast?: Cast;
  /** The members that are gone, as the column holds them. */
  readonly removed: readonly string[];
  readonly hazards: readonly PlannedHazard[];
  readonly isRenumbered: boolean;
}

function storedText({ value, label }: StoredMember): string {
  return value ?? label ?? '';
}

function constant({ value, label = '' }: StoredMember): string {
  return value ?? quoteText(label);
}

function mapping(from: EnumState, to: DesiredEnum, changed: readonly [StoredMember, StoredMember][]): Cast | undefined {
  const isFromNative = from.stored === 'native';
  const type = quoteQualified(to);
  if (changed.length === 0 && to.stored === 'native') return { through: ['text', type] };
  if (changed.length === 0) return isFromNative ? { through: ['text', 'int8'] } : undefined;
  const branches = changed.map(([member, origin]) => `WHEN ${constant(origin)} THEN ${constant(member)}`).join(' ');
  return {
    // A number or label that no member has must not turn into NULL: it stays, or fails the cast.
    compute: (value) => {
      const compared = isFromNative ? `${value}::text` : value;
      if (to.stored === 'native') return `(CASE ${compared} ${branches} ELSE ${value}::text END)::${type}`;
      return `CASE ${compared} ${branches} ELSE ${isFromNative ? `${compared}::int8` : value} END`;
    },
    mayFail: !isFromNative && to.stored === 'native',
  };
}

function removalHazard(
  { label, pair }: ColumnPair,
  to: DesiredEnum,
  removed: readonly StoredMember[],
  added: readonly StoredMember[],
): PlannedHazard {
  const [first] = removed;
  const heir = added.find(({ value }) => value === first?.value) ?? added[0];
  const declaration = to.declared.members.find(({ name }) => name === heir?.name) ?? to.declared;
  const isEntity = pair.desired.declared.role.kind === 'entity';
  const effect = isEntity ? `${label} can no longer hold` : `Deletes the rows of ${displayName(pair.desired)} for`;
  const way = isEntity
    ? 'The migration fails on a row that still does, unless `using [..]` gives it another value.'
    : '';
  return {
    kind: 'destructive',
    message: `${effect} ${removed.map(({ name }) => name).join(', ')}, which ${displayName(to)} lacks. ${way}`.trim(),
    place: declaration.span,
    remedy: heir && `If ${first?.name} became ${heir.name}, write \`was [${first?.name}]\` after ${heir.name}.`,
  };
}

export function castBetweenEnums(
  migration: MigrationBuilder,
  column: ColumnPair,
  from: EnumState,
  to: DesiredEnum,
  isCustom: boolean,
): EnumCast {
  const ownPast = migration.enums.find(({ existing, desired }) => existing === from && desired === to);
  const origins = ownPast?.origins ?? pairMembers(from, to);
  const kept = new Set(origins.values());
  const removed = from.members.filter((member) => !kept.has(member));
  const changed = [...origins].filter(([member, origin]) => constant(member) !== constant(origin));
  const renumbered = changed.filter(([member, origin]) => member.value !== undefined && origin.value !== undefined);
  const hazards: PlannedHazard[] = [];
  if (removed.length > 0) {
    const added = to.members.filter((member) => !origins.has(member));
    const hazard = removalHazard(column, to, removed, added);
    // A member's `was` does nothing until the enum is known to be the same.
    const looksRenamed =
      !migration.enums.some(({ existing }) => existing === from) &&
      migration.enums.some(({ existing, desired }) => desired === to && !existing);
    const former = from.schema === to.schema ? from.name : displayName(from);
    const remedy = `If the enum was renamed, write \`was [${former}]\` on ${displayName(to)}.`;
    hazards.push(looksRenamed ? { ...hazard, remedy } : hazard);
  }
  if (renumbered.length > 0) {
    const moves = renumbered.map(([member, origin]) => `${member.name} from ${origin.value} to ${member.value}`);
    const numbers = renumbered.map(([member, origin]) => `\`${member.name} = ${origin.value}\``);
    const message = isCustom
      ? `The \`using\` of ${column.label} replaces its renumbering: unless it also takes ${moves.join(', ')}, those rows change their meaning.`
      : `Renumbers ${moves.join(', ')} in ${column.label}. Code built with the old numbers will misread its rows.`;
    hazards.push({
      kind: 'destructive',
      message,
      place: to.declared.span,
      remedy: `To keep the stored numbers, write ${numbers.join(', ')}.`,
    });
  }
  return {
    cast: mapping(from, to, changed),
    removed: removed.map(storedText),
    hazards,
    isRenumbered: renumbered.length > 0,
  };
}
