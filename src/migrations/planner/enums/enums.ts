// The steps that create enums, add and rename their members, and fill lookup tables.
import { commentOn, createEnum, reseedRows } from '../../../postgres/statements';
import { displayName, keyOf } from '../../../schema/model';
import { quoteQualified, quoteText } from '../../../schema/names/quoting';
import { warning } from '../../../syntax/diagnostic';
import { isNativeEnum, nameOf, sameName } from '../../definitions';
import type { Change, StoredColumn, StoredMember } from '../../record-format';
import type { EnumState } from '../../state';
import { copyEnumType } from '../guards/replaced-objects';
import { castsTo, mentionsMember } from '../mentions';
import type { MigrationBuilder } from '../migration-builder';
import { adoptNativeEnum, mayExist } from '../ownership/adopt';
import { inSafeOrder } from '../renames/renames';
import type { EnumPair } from './enum-pairs';

export type KeptEnum = EnumPair & { readonly existing: EnumState };

export function keptEnums(migration: MigrationBuilder): KeptEnum[] {
  return migration.enums.filter((pair): pair is KeptEnum => pair.existing !== undefined && !pair.isReplaced);
}

/** An integer enum is not in the database, but the history must know its members to notice a renumbering. */
function sqlComment(type: EnumState, news: string): string[] {
  if (type.stored !== 'integer') return [];
  return [`-- The enum ${displayName(type)} ${news}. The database holds only its numbers.`];
}

/** Native labels stay as they are for now. */
function renameMembers(migration: MigrationBuilder, { existing, origins }: KeptEnum): void {
  const members = [...origins]
    .map(([to, from]) => ({ from, to: existing.stored === 'native' ? { ...to, label: from.label } : to }))
    .filter(({ from, to }) => from.name !== to.name || from.label !== to.label);
  if (members.length === 0) return;
  migration.add({
    changes: [{ do: 'rename members', enum: nameOf(existing), members }],
    sql: members.flatMap(({ from, to }) => sqlComment(existing, `now calls ${from.name} ${to.name}`)),
    summary: `rename ${existing.name} members`,
  });
}

/** Gives the native labels that it adds. */
export function addMembers(migration: MigrationBuilder, pair: KeptEnum): StoredMember[] {
  const { existing, desired, origins } = pair;
  const isNative = existing.stored === 'native';
  renameMembers(migration, pair);
  const added = desired.members.filter((member) => !origins.has(member));
  for (const member of added) {
    const next = desired.members.slice(desired.members.indexOf(member)).find((later) => origins.has(later));
    const before = isNative ? next && origins.get(next)?.label : undefined;
    const position = before === undefined ? '' : ` BEFORE ${quoteText(before)}`;
    migration.add({
      changes: [{ do: 'add member', enum: nameOf(existing), member, before }],
      sql: isNative
        ? [`ALTER TYPE ${quoteQualified(existing)} ADD VALUE ${quoteText(member.label ?? '')}${position};`]
        : sqlComment(existing, `gains ${member.name} = ${member.value}`),
      summary: `add ${existing.name} ${member.name}`,
    });
  }
  return isNative ? added : [];
}

function relabelled({ existing, origins }: KeptEnum): { from: StoredMember; to: StoredMember }[] {
  if (existing.stored !== 'native') return [];
  return [...origins].flatMap(([to, { label }]) => (label === to.label ? [] : [{ from: { ...to, label }, to }]));
}

export function renameLabels(migration: MigrationBuilder, pair: KeptEnum): void {
  const members = relabelled(pair);
  if (members.length === 0) return;
  const renames = inSafeOrder(migration, new Map(members.map(({ from, to }) => [from.label ?? '', to.label ?? ''])));
  const type = quoteQualified(pair.existing);
  migration.add({
    changes: [{ do: 'rename members', enum: nameOf(pair.existing), members }],
    sql: renames.map(([from, to]) => `ALTER TYPE ${type} RENAME VALUE ${quoteText(from)} TO ${quoteText(to)};`),
    summary: `rename ${pair.existing.name} members`,
  });
}

/** Whether SQL about these columns has stopped meaning what its text says, so that it must be given again. */
export type IsOutdated = (sql: string, columns: readonly (StoredColumn | undefined)[]) => boolean;

/** PostgreSQL holds on to the type and the label, not to their names. Call it before anything is renamed. */
export function outdatedSql(migration: MigrationBuilder): IsOutdated {
  const kept = keptEnums(migration);
  const labels = new Map(kept.map((pair) => [pair.existing, relabelled(pair).map(({ from }) => from)]));
  const unmoved = new Set(kept.filter((pair) => sameName(pair.existing, pair.desired)).map((pair) => pair.existing));
  const typeNames = [...migration.state.enums.values()]
    .filter((type) => type.stored === 'native' && (!unmoved.has(type) || labels.get(type)?.length))
    .map(({ name }) => name);
  return (sql, columns) =>
    typeNames.some((name) => castsTo(sql, name)) ||
    columns.some((column) => {
      const type = migration.enumOf(column);
      return type && labels.get(type)?.some((member) => mentionsMember(sql, member));
    });
}

/** The members that SQL about these columns relies on, so that a branch which changes one of them clashes. */
export function expectMembers(
  migration: MigrationBuilder,
  sql: string,
  columns: readonly (StoredColumn | undefined)[],
): Change[] {
  return [...new Set(columns.map((column) => migration.enumOf(column)))].flatMap((type) => {
    if (!type || migration.created.has(type)) return [];
    const members = type.members.filter((member) => mentionsMember(sql, member));
    return members.map((member): Change => ({ do: 'expect member', enum: nameOf(type), member }));
  });
}

/** Whoever merges two branches that each added a label picks an order, and may not care which. */
function warnOfReordering(migration: MigrationBuilder, { desired, existing, origins }: EnumPair): void {
  if (existing?.stored !== 'native' || desired.stored !== 'native') return;
  if (origins.size < existing.members.length || origins.size < desired.members.length) return;
  const names = new Map([...origins].map(([member, origin]) => [origin, member.name]));
  const order = existing.members.map((member) => names.get(member)).join(', ');
  const message = `The new order of ${displayName(desired)} recreates the type, and rewrites each table that uses it.`;
  const hint = `If their order does not matter, as may be so after a merge, keep the order ${order}.`;
  migration.diagnostics.push(warning(desired.declared.span, message, hint));
}

export function createEnums(migration: MigrationBuilder): void {
  for (const pair of migration.enums) {
    const { desired, existing, isReplaced } = pair;
    if (existing && !isReplaced) continue;
    warnOfReordering(migration, pair);
    const { stored, members } = desired;
    const labels = members.map(({ label }) => label ?? '');
    const numbers = members.map(({ name, value }) => `${name} = ${value}`).join(', ');
    migration.add({
      changes: [{ do: 'create enum', enum: nameOf(desired), stored, members: [...members] }],
      sql: stored === 'native' ? [createEnum(desired, labels)] : sqlComment(desired, `has the members ${numbers}`),
      summary: `${existing ? 'change' : 'add'} ${desired.name}`,
      ...(stored === 'native' && !existing && mayExist(migration, desired) && adoptNativeEnum(migration, desired)),
    });
    migration.created.add(migration.state.enums.get(keyOf(desired)));
    if (existing?.stored === 'native' && stored === 'native') copyEnumType(migration, existing, desired);
  }
}

export function commentOnEnums(migration: MigrationBuilder): void {
  for (const [key, desired] of migration.desired.enums) {
    const from = migration.state.enums.get(key)?.comment;
    if (from === desired.comment) continue;
    migration.add({
      changes: [{ do: 'comment enum', enum: nameOf(desired), from, to: desired.comment }],
      sql: [commentOn(`TYPE ${quoteQualified(desired)}`, desired.comment)],
    });
  }
}

/** Call it before the columns are converted; the function that it gives writes the rows once they are. */
export function seedLookupTables(migration: MigrationBuilder): () => void {
  const pairs = new Map(migration.enums.map((pair) => [keyOf(pair.desired), pair]));
  const seeds = migration.tables.flatMap(({ table, desired }) => {
    const pair = desired.declared.role.kind === 'lookup' ? pairs.get(keyOf(desired)) : undefined;
    if (!pair) return [];
    const id = table.columns.find(({ name }) => name === 'id');
    const wasSeeded = pair.existing?.stored === 'table' && id && !isNativeEnum(id) && sameName(id.enum, pair.existing);
    const isPresent = (member: StoredMember): boolean =>
      !!wasSeeded && pair.origins.get(member)?.label === member.label;
    const rows = pair.desired.members.filter((member) => !isPresent(member));
    return rows.length > 0 ? [{ table, desired, rows, wasSeeded }] : [];
  });
  return () => {
    for (const { table, desired, rows, wasSeeded } of seeds) {
      const message = `Seeding ${displayName(table)} overwrites the name of each row that has a member's id.`;
      const values = rows.map(({ value = '', label = '' }) => ({ value, label }));
      migration.addRowChange(table, {
        changes: [],
        sql: [reseedRows(table, values, migration.indent)],
        hazards: wasSeeded ? [] : [{ kind: 'destructive', message, place: desired.declared.span }],
      });
    }
  };
}
