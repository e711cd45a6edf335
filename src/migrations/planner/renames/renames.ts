// Gives existing objects their desired names. Whatever holds a name that is needed gets a temporary one first: it is
// about to be renamed or dropped itself, since no two desired objects share a name.
import { displayName, keyOf } from '../../../schema/model';
import { quoteName, quoteQualified } from '../../../schema/names/quoting';
import { isRelation, nameOf, sameDefinition, sameName } from '../../definitions';
import type { StoredColumn, StoredConstraint, StoredName } from '../../record-format';
import { companionsOf, constraintInTheWay, type EnumState, type TableState } from '../../state';
import { alterTable, columnChange, type MigrationBuilder, present } from '../migration-builder';
import type { TablePair } from './table-pairs';

/** One rename after another, with a temporary name to break each cycle. No target is held by anything but a mover. */
export function inSafeOrder(
  migration: MigrationBuilder,
  renames: ReadonlyMap<string, string>,
): [from: string, to: string][] {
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
    const temporary = migration.temporaryName(from);
    ordered.push([from, temporary]);
    sources.set(to, temporary);
    fill(from);
  }
  return ordered;
}

function renameOwner(
  migration: MigrationBuilder,
  owner: TableState | EnumState,
  to: StoredName,
  summary?: string,
): void {
  const action = to.schema === owner.schema ? `RENAME TO ${quoteName(to.name)}` : `SET SCHEMA ${quoteName(to.schema)}`;
  if (!('stored' in owner)) {
    const changes = [{ do: 'rename table', table: nameOf(owner), to } as const];
    migration.add({ changes, sql: [alterTable(owner, action)], summary });
    return;
  }
  const sql = owner.stored === 'native' ? [`ALTER TYPE ${quoteQualified(owner)} ${action};`] : [];
  if (owner.stored === 'integer' && summary) {
    sql.push(`-- The enum ${displayName(owner)} is now ${displayName(to)}. The database holds only its numbers.`);
  }
  migration.add({ changes: [{ do: 'rename enum', enum: nameOf(owner), to }], sql, summary });
}

function setAside(migration: MigrationBuilder, owner: TableState | EnumState | undefined): void {
  if (owner) renameOwner(migration, owner, { schema: owner.schema, name: migration.temporaryName(owner.name) });
}

function renameConstraint(
  migration: MigrationBuilder,
  table: TableState,
  constraint: StoredConstraint,
  to: string,
  summary?: string,
): void {
  const sql =
    constraint.kind === 'index'
      ? `ALTER INDEX ${quoteQualified({ schema: table.schema, name: constraint.name })} RENAME TO ${quoteName(to)};`
      : alterTable(table, `RENAME CONSTRAINT ${quoteName(constraint.name)} TO ${quoteName(to)}`);
  migration.add({ changes: [{ do: 'rename constraint', table: nameOf(table), constraint, to }], sql: [sql], summary });
}

function renameSequence(
  migration: MigrationBuilder,
  table: TableState,
  { name, sequence }: StoredColumn,
  to: string,
): void {
  if (!sequence) return;
  migration.add({
    changes: [columnChange(table, name, { sequence: { ...sequence, name: to } })],
    sql: [
      `ALTER SEQUENCE ${quoteQualified({ schema: table.schema, name: sequence.name })} RENAME TO ${quoteName(to)};`,
    ],
  });
}

/** Frees a name for a table, an index or a sequence. */
export function vacateRelation(migration: MigrationBuilder, { schema, name }: StoredName): void {
  const table = migration.state.relations.get(keyOf({ schema, name }));
  if (!table) return;
  const constraint = table.constraints.find((each) => each.name === name && isRelation(each));
  const column = table.columns.find(({ sequence }) => sequence?.name === name);
  if (constraint) renameConstraint(migration, table, constraint, migration.temporaryName(name));
  else if (column) renameSequence(migration, table, column, migration.temporaryName(name));
  else setAside(migration, table);
}

export function vacateConstraint(migration: MigrationBuilder, table: TableState, desired: StoredConstraint): void {
  const holder = constraintInTheWay(table, desired);
  if (holder) renameConstraint(migration, table, holder, migration.temporaryName(holder.name));
  if (isRelation(desired)) vacateRelation(migration, { schema: table.schema, name: desired.name });
}

/** Frees the name of a desired table or enum. */
function vacate(migration: MigrationBuilder, desired: TableState | EnumState): void {
  const { state } = migration;
  if ('stored' in desired) {
    setAside(migration, state.enums.get(keyOf(desired)));
    if (desired.stored === 'native') setAside(migration, state.tables.get(keyOf(desired)));
  } else {
    setAside(migration, state.nativeEnum(desired));
    vacateRelation(migration, desired);
  }
}

/** SET SCHEMA cannot rename, so the object, its indexes and its sequences arrive under the names they have. */
function moveToSchema(
  migration: MigrationBuilder,
  owner: TableState | EnumState,
  schema: string,
  summary: string,
): void {
  const { relations, enums } = migration.state;
  const arriving = keyOf({ schema, name: owner.name });
  const isTable = !('stored' in owner);
  const isEnumInTheWay = isTable ? migration.state.nativeEnum({ schema, name: owner.name }) : enums.get(arriving);
  if (isEnumInTheWay || ((isTable || owner.stored === 'native') && relations.has(arriving))) setAside(migration, owner);
  for (const name of isTable ? companionsOf(owner) : []) {
    if (relations.has(keyOf({ schema, name }))) vacateRelation(migration, { schema: owner.schema, name });
  }
  renameOwner(migration, owner, { schema, name: owner.name }, summary);
}

function giveName(migration: MigrationBuilder, owner: TableState | EnumState, desired: TableState | EnumState): void {
  if (sameName(owner, desired)) return;
  if (owner.schema !== desired.schema) {
    vacate(migration, desired);
    moveToSchema(migration, owner, desired.schema, `move ${desired.name}`);
  }
  if (owner.name === desired.name) return;
  vacate(migration, desired);
  renameOwner(migration, owner, nameOf(desired), `rename ${desired.name}`);
}

export function renameTablesAndEnums(migration: MigrationBuilder): void {
  for (const { existing, desired, isReplaced } of migration.enums) {
    if (existing && !isReplaced) giveName(migration, existing, desired);
    else vacate(migration, desired);
  }
  for (const { table, desired } of migration.tables) giveName(migration, table, desired);
  for (const desired of migration.newTables) vacate(migration, desired);
}

/** Gives the earlier name of each column that is to be dropped, by its name now. */
export function renameColumns(
  migration: MigrationBuilder,
  { table, desired, origins }: TablePair,
): Map<string, string> {
  const kept = new Set(origins.values());
  const renames = new Map([...origins].filter(([to, from]) => to !== from).map(([to, from]) => [from, to]));
  const leaving = new Map<string, string>();
  for (const { name } of table.columns) {
    if (kept.has(name)) continue;
    if (desired.columns.some((column) => column.name === name)) renames.set(name, migration.temporaryName(name));
    leaving.set(renames.get(name) ?? name, name);
  }
  for (const [column, to] of inSafeOrder(migration, renames)) {
    migration.add({
      changes: [{ do: 'rename column', table: nameOf(table), column, to }],
      sql: [alterTable(table, `RENAME COLUMN ${quoteName(column)} TO ${quoteName(to)}`)],
      summary: origins.has(to) ? `rename ${table.name} ${to}` : undefined,
    });
  }
  return leaving;
}

/** By now each remaining constraint has the definition of a desired one. */
export function renameConstraintsAndSequences(migration: MigrationBuilder): void {
  for (const { table, desired } of migration.tables) {
    const isSettled = (constraint: StoredConstraint, among: readonly StoredConstraint[]): boolean =>
      among.some((other) => other.name === constraint.name && sameDefinition(other, constraint));
    for (const target of desired.constraints) {
      const find = (): StoredConstraint | undefined =>
        table.constraints.find((each) => sameDefinition(each, target) && !isSettled(each, desired.constraints));
      if (isSettled(target, table.constraints) || !find()) continue;
      vacateConstraint(migration, table, target);
      const constraint = find();
      if (constraint) renameConstraint(migration, table, constraint, target.name, `rename ${target.name}`);
    }
  }
  for (const pair of migration.columns) {
    const { table, desired } = pair;
    const column = present(pair);
    if (!column?.sequence || !desired.sequence || column.sequence.name === desired.sequence.name) continue;
    if ((column.sequence.kind === 'serial') !== (desired.sequence.kind === 'serial')) continue;
    vacateRelation(migration, { schema: table.schema, name: desired.sequence.name });
    renameSequence(migration, table, column, desired.sequence.name);
  }
}
