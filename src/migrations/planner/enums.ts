import { commentOn, createEnum, seedRows } from '../../postgres/statements';
import { displayName, keyOf } from '../../schema/model';
import { quoteQualified, quoteText } from '../../schema/quoting';
import { warning } from '../../syntax/diagnostic';
import { isNativeEnum, nameOf, sameName } from '../definitions';
import type { Change, StoredColumn, StoredMember } from '../record-format';
import type { EnumState } from '../state';
import type { Draft } from './draft';
import type { EnumPair } from './enum-pairs';
import { castsTo, mentionsMember } from './mentions';
import { inSafeOrder } from './renames';

export type KeptEnum = EnumPair & { readonly existing: EnumState };

export function keptEnums(draft: Draft): KeptEnum[] {
  return draft.enums.filter((pair): pair is KeptEnum => pair.existing !== undefined && !pair.isReplaced);
}

/** An integer enum is not in the database, but the history must know its members to notice a renumbering. */
function remark(type: EnumState, news: string): string[] {
  if (type.stored !== 'integer') return [];
  return [`-- The enum ${displayName(type)} ${news}. The database holds only its numbers.`];
}

/** Native labels stay as they are for now. */
function renameMembers(draft: Draft, { existing, origins }: KeptEnum): void {
  const members = [...origins]
    .map(([to, from]) => ({ from, to: existing.stored === 'native' ? { ...to, label: from.label } : to }))
    .filter(({ from, to }) => from.name !== to.name || from.label !== to.label);
  if (members.length === 0) return;
  draft.add({
    changes: [{ do: 'rename members', enum: nameOf(existing), members }],
    sql: members.flatMap(({ from, to }) => remark(existing, `now calls ${from.name} ${to.name}`)),
    summary: `rename ${existing.name} members`,
  });
}

/** Gives the native labels that it adds. */
export function addMembers(draft: Draft, pair: KeptEnum): StoredMember[] {
  const { existing, wanted, origins } = pair;
  const isNative = existing.stored === 'native';
  renameMembers(draft, pair);
  const added = wanted.members.filter((member) => !origins.has(member));
  for (const member of added) {
    const next = wanted.members.slice(wanted.members.indexOf(member)).find((later) => origins.has(later));
    const before = isNative ? next && origins.get(next)?.label : undefined;
    const position = before === undefined ? '' : ` BEFORE ${quoteText(before)}`;
    draft.add({
      changes: [{ do: 'add member', enum: nameOf(existing), member, before }],
      sql: isNative
        ? [`ALTER TYPE ${quoteQualified(existing)} ADD VALUE ${quoteText(member.label ?? '')}${position};`]
        : remark(existing, `gains ${member.name} = ${member.value}`),
      summary: `add ${existing.name} ${member.name}`,
    });
  }
  return isNative ? added : [];
}

function relabelled({ existing, origins }: KeptEnum): { from: StoredMember; to: StoredMember }[] {
  if (existing.stored !== 'native') return [];
  return [...origins].flatMap(([to, { label }]) => (label === to.label ? [] : [{ from: { ...to, label }, to }]));
}

export function renameLabels(draft: Draft, pair: KeptEnum): void {
  const members = relabelled(pair);
  if (members.length === 0) return;
  const renames = inSafeOrder(draft, new Map(members.map(({ from, to }) => [from.label ?? '', to.label ?? ''])));
  const type = quoteQualified(pair.existing);
  draft.add({
    changes: [{ do: 'rename members', enum: nameOf(pair.existing), members }],
    sql: renames.map(([from, to]) => `ALTER TYPE ${type} RENAME VALUE ${quoteText(from)} TO ${quoteText(to)};`),
    summary: `rename ${pair.existing.name} members`,
  });
}

/** Whether SQL about these columns has stopped meaning what its text says, so that it must be given again. */
export type IsOutdated = (sql: string, columns: readonly (StoredColumn | undefined)[]) => boolean;

/** PostgreSQL holds on to the type and the label, not to their names. Call it before anything is renamed. */
export function outdatedSql(draft: Draft): IsOutdated {
  const kept = keptEnums(draft);
  const labels = new Map(kept.map((pair) => [pair.existing, relabelled(pair).map(({ from }) => from)]));
  const unmoved = new Set(kept.filter((pair) => sameName(pair.existing, pair.wanted)).map((pair) => pair.existing));
  const typeNames = [...draft.state.enums.values()]
    .filter((type) => type.stored === 'native' && (!unmoved.has(type) || labels.get(type)?.length))
    .map(({ name }) => name);
  return (sql, columns) =>
    typeNames.some((name) => castsTo(sql, name)) ||
    columns.some((column) => {
      const type = draft.enumOf(column);
      return type && labels.get(type)?.some((member) => mentionsMember(sql, member));
    });
}

/** The members that SQL about these columns relies on, so that a branch which changes one of them clashes. */
export function expectMembers(draft: Draft, sql: string, columns: readonly (StoredColumn | undefined)[]): Change[] {
  return [...new Set(columns.map((column) => draft.enumOf(column)))].flatMap((type) => {
    if (!type || draft.created.has(type)) return [];
    const members = type.members.filter((member) => mentionsMember(sql, member));
    return members.map((member): Change => ({ do: 'expect member', enum: nameOf(type), member }));
  });
}

/** Whoever merges two branches that each added a label picks an order, and may not care which. */
function warnOfReordering(draft: Draft, { wanted, existing, origins }: EnumPair): void {
  if (existing?.stored !== 'native' || wanted.stored !== 'native') return;
  if (origins.size < existing.members.length || origins.size < wanted.members.length) return;
  const names = new Map([...origins].map(([member, origin]) => [origin, member.name]));
  const order = existing.members.map((member) => names.get(member)).join(', ');
  const message = `The new order of ${displayName(wanted)} recreates the type, and rewrites each table that uses it.`;
  const hint = `If their order does not matter, as may be so after a merge, keep the order ${order}.`;
  draft.diagnostics.push(warning(wanted.declared.span, message, hint));
}

export function createEnums(draft: Draft): void {
  for (const pair of draft.enums) {
    const { wanted, existing, isReplaced } = pair;
    if (existing && !isReplaced) continue;
    warnOfReordering(draft, pair);
    const { stored, members } = wanted;
    const labels = members.map(({ label }) => label ?? '');
    const numbers = members.map(({ name, value }) => `${name} = ${value}`).join(', ');
    draft.add({
      changes: [{ do: 'create enum', enum: nameOf(wanted), stored, members: [...members] }],
      sql: stored === 'native' ? [createEnum(wanted, labels)] : remark(wanted, `has the members ${numbers}`),
      summary: `${existing ? 'change' : 'add'} ${wanted.name}`,
    });
    draft.created.add(draft.state.enums.get(keyOf(wanted)));
  }
}

export function commentOnEnums(draft: Draft): void {
  for (const [key, wanted] of draft.wanted.enums) {
    const from = draft.state.enums.get(key)?.comment;
    if (from === wanted.comment) continue;
    draft.add({
      changes: [{ do: 'comment enum', enum: nameOf(wanted), from, to: wanted.comment }],
      sql: [commentOn(`TYPE ${quoteQualified(wanted)}`, wanted.comment)],
    });
  }
}

/** Call it before the columns are converted; the function that it gives writes the rows once they are. */
export function seedLookupTables(draft: Draft): () => void {
  const pairs = new Map(draft.enums.map((pair) => [keyOf(pair.wanted), pair]));
  const seeds = draft.tables.flatMap(({ table, wanted }) => {
    const pair = wanted.declared.role.kind === 'lookup' ? pairs.get(keyOf(wanted)) : undefined;
    if (!pair) return [];
    const id = table.columns.find(({ name }) => name === 'id');
    const wasSeeded = pair.existing?.stored === 'table' && id && !isNativeEnum(id) && sameName(id.enum, pair.existing);
    const isPresent = (member: StoredMember): boolean =>
      !!wasSeeded && pair.origins.get(member)?.label === member.label;
    const rows = pair.wanted.members.filter((member) => !isPresent(member));
    return rows.length > 0 ? [{ table, wanted, rows, wasSeeded }] : [];
  });
  return () => {
    for (const { table, wanted, rows, wasSeeded } of seeds) {
      const message = `Seeding ${displayName(table)} overwrites the name of each row that has a member's id.`;
      const values = rows.map(({ value = '', label = '' }) => ({ value, label }));
      draft.add({
        changes: [],
        sql: [seedRows(table, values, draft.indent)],
        hazards: wasSeeded ? [] : [{ kind: 'destructive', message, place: wanted.declared.span }],
      });
    }
  };
}
