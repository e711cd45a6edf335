// Gives existing objects their wanted names. Whatever holds a name that is needed gets a temporary one first: it is
// about to be renamed or dropped itself, since no two wanted objects share a name.
import { displayName, keyOf } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/quoting';
import { isRelation, nameOf, sameDefinition, sameName } from '../definitions';
import type { StoredColumn, StoredConstraint, StoredName } from '../record-format';
import { companionsOf, constraintInTheWay, type EnumState, type TableState } from '../state';
import { alterTable, columnChange, type Draft, present } from './draft';
import type { TablePair } from './table-pairs';

/** One rename after another, with a temporary name to break each cycle. No target is held by anything but a mover. */
export function inSafeOrder(draft: Draft, renames: ReadonlyMap<string, string>): [from: string, to: string][] {
  const sources = new Map([...renames].map(([from, to]) => [to, from]));
  const ordered: [string, string][] = [];
  const fill = (vacant: string): void => {
    for (let to = vacant, from = sources.get(to); from !== undefined; to = from, from = sources.get(to)) {
      ordered.push([from, to]);
      sources.delete(to);
    }
  };
  for (const to of renames.values()) if (!renames.has(to)) fill(to);
  for (const [to, from] of sources) {
    const temporary = draft.temporaryName(from);
    ordered.push([from, temporary]);
    sources.set(to, temporary);
    fill(from);
  }
  return ordered;
}

function renameOwner(draft: Draft, owner: TableState | EnumState, to: StoredName, summary?: string): void {
  const action = to.schema === owner.schema ? `RENAME TO ${quoteName(to.name)}` : `SET SCHEMA ${quoteName(to.schema)}`;
  if (!('stored' in owner)) {
    const changes = [{ do: 'rename table', table: nameOf(owner), to } as const];
    draft.add({ changes, sql: [alterTable(owner, action)], summary });
    return;
  }
  const sql = owner.stored === 'native' ? [`ALTER TYPE ${quoteQualified(owner)} ${action};`] : [];
  if (owner.stored === 'integer' && summary) {
    sql.push(`-- The enum ${displayName(owner)} is now ${displayName(to)}. The database holds only its numbers.`);
  }
  draft.add({ changes: [{ do: 'rename enum', enum: nameOf(owner), to }], sql, summary });
}

function setAside(draft: Draft, owner: TableState | EnumState | undefined): void {
  if (owner) renameOwner(draft, owner, { schema: owner.schema, name: draft.temporaryName(owner.name) });
}

function renameConstraint(
  draft: Draft,
  table: TableState,
  constraint: StoredConstraint,
  to: string,
  summary?: string,
): void {
  const sql =
    constraint.kind === 'index'
      ? `ALTER INDEX ${quoteQualified({ schema: table.schema, name: constraint.name })} RENAME TO ${quoteName(to)};`
      : alterTable(table, `RENAME CONSTRAINT ${quoteName(constraint.name)} TO ${quoteName(to)}`);
  draft.add({ changes: [{ do: 'rename constraint', table: nameOf(table), constraint, to }], sql: [sql], summary });
}

function renameSequence(draft: Draft, table: TableState, { name, sequence }: StoredColumn, to: string): void {
  if (!sequence) return;
  draft.add({
    changes: [columnChange(table, name, { sequence: { ...sequence, name: to } })],
    sql: [
      `ALTER SEQUENCE ${quoteQualified({ schema: table.schema, name: sequence.name })} RENAME TO ${quoteName(to)};`,
    ],
  });
}

/** Frees a name for a table, an index or a sequence. */
export function vacateRelation(draft: Draft, { schema, name }: StoredName): void {
  const table = draft.state.relations.get(keyOf({ schema, name }));
  if (!table) return;
  const constraint = table.constraints.find((each) => each.name === name && isRelation(each));
  const column = table.columns.find(({ sequence }) => sequence?.name === name);
  if (constraint) renameConstraint(draft, table, constraint, draft.temporaryName(name));
  else if (column) renameSequence(draft, table, column, draft.temporaryName(name));
  else setAside(draft, table);
}

export function vacateConstraint(draft: Draft, table: TableState, wanted: StoredConstraint): void {
  const holder = constraintInTheWay(table, wanted);
  if (holder) renameConstraint(draft, table, holder, draft.temporaryName(holder.name));
  if (isRelation(wanted)) vacateRelation(draft, { schema: table.schema, name: wanted.name });
}

/** Frees the name of a wanted table or enum. */
function vacate(draft: Draft, wanted: TableState | EnumState): void {
  const { state } = draft;
  if ('stored' in wanted) {
    setAside(draft, state.enums.get(keyOf(wanted)));
    if (wanted.stored === 'native') setAside(draft, state.tables.get(keyOf(wanted)));
  } else {
    setAside(draft, state.nativeEnum(wanted));
    vacateRelation(draft, wanted);
  }
}

/** SET SCHEMA cannot rename, so the object, its indexes and its sequences arrive under the names they have. */
function moveToSchema(draft: Draft, owner: TableState | EnumState, schema: string, summary: string): void {
  const { relations, enums } = draft.state;
  const arriving = keyOf({ schema, name: owner.name });
  const isTable = !('stored' in owner);
  const isEnumInTheWay = isTable ? draft.state.nativeEnum({ schema, name: owner.name }) : enums.get(arriving);
  if (isEnumInTheWay || ((isTable || owner.stored === 'native') && relations.has(arriving))) setAside(draft, owner);
  for (const name of isTable ? companionsOf(owner) : []) {
    if (relations.has(keyOf({ schema, name }))) vacateRelation(draft, { schema: owner.schema, name });
  }
  renameOwner(draft, owner, { schema, name: owner.name }, summary);
}

function giveName(draft: Draft, owner: TableState | EnumState, wanted: TableState | EnumState): void {
  if (sameName(owner, wanted)) return;
  if (owner.schema !== wanted.schema) {
    vacate(draft, wanted);
    moveToSchema(draft, owner, wanted.schema, `move ${wanted.name}`);
  }
  if (owner.name === wanted.name) return;
  vacate(draft, wanted);
  renameOwner(draft, owner, nameOf(wanted), `rename ${wanted.name}`);
}

export function renameTablesAndEnums(draft: Draft): void {
  for (const { existing, wanted, isReplaced } of draft.enums) {
    if (existing && !isReplaced) giveName(draft, existing, wanted);
    else vacate(draft, wanted);
  }
  for (const { table, wanted } of draft.tables) giveName(draft, table, wanted);
  for (const wanted of draft.newTables) vacate(draft, wanted);
}

/** Gives the earlier name of each column that is to be dropped, by its name now. */
export function renameColumns(draft: Draft, { table, wanted, origins }: TablePair): Map<string, string> {
  const kept = new Set(origins.values());
  const renames = new Map([...origins].filter(([to, from]) => to !== from).map(([to, from]) => [from, to]));
  const leaving = new Map<string, string>();
  for (const { name } of table.columns) {
    if (kept.has(name)) continue;
    if (wanted.columns.some((column) => column.name === name)) renames.set(name, draft.temporaryName(name));
    leaving.set(renames.get(name) ?? name, name);
  }
  for (const [column, to] of inSafeOrder(draft, renames)) {
    draft.add({
      changes: [{ do: 'rename column', table: nameOf(table), column, to }],
      sql: [alterTable(table, `RENAME COLUMN ${quoteName(column)} TO ${quoteName(to)}`)],
      summary: origins.has(to) ? `rename ${table.name} ${to}` : undefined,
    });
  }
  return leaving;
}

/** By now each remaining constraint has the definition of a wanted one. */
export function renameConstraintsAndSequences(draft: Draft): void {
  for (const { table, wanted } of draft.tables) {
    const isSettled = (constraint: StoredConstraint, among: readonly StoredConstraint[]): boolean =>
      among.some((other) => other.name === constraint.name && sameDefinition(other, constraint));
    for (const target of wanted.constraints) {
      const find = (): StoredConstraint | undefined =>
        table.constraints.find((each) => sameDefinition(each, target) && !isSettled(each, wanted.constraints));
      if (isSettled(target, table.constraints) || !find()) continue;
      vacateConstraint(draft, table, target);
      const constraint = find();
      if (constraint) renameConstraint(draft, table, constraint, target.name, `rename ${target.name}`);
    }
  }
  for (const pair of draft.columns) {
    const { table, wanted } = pair;
    const column = present(pair);
    if (!column?.sequence || !wanted.sequence || column.sequence.name === wanted.sequence.name) continue;
    if ((column.sequence.kind === 'serial') !== (wanted.sequence.kind === 'serial')) continue;
    vacateRelation(draft, { schema: table.schema, name: wanted.sequence.name });
    renameSequence(draft, table, column, wanted.sequence.name);
  }
}
