// Lets go of the tables and enums that have become unmanaged. The history forgets them, and the database keeps them.
import { displayName, keyOf } from '../../../schema/model';
import { isListed, matchesPattern } from '../../../schema/unmanaged';
import { error } from '../../../syntax/diagnostic';
import { nameOf, sameName } from '../../definitions';
import type { Change, StoredName } from '../../record-format';
import type { EnumState, TableState } from '../../state';
import type { EnumPair } from '../enums/enum-pairs';
import type { MigrationBuilder, PlannedHazard } from '../migration-builder';
import { qualifiedCandidates } from '../renames/former-names';
import { flagSetInName } from '../renames/table-pairs';

/** A name may hold anything but a control character, so it cannot end the comment. */
function release(
  migration: MigrationBuilder,
  owner: TableState | EnumState,
  reason = 'is unmanaged from now on',
): void {
  const isEnum = 'stored' in owner;
  migration.add({
    changes: [isEnum ? { do: 'release enum', enum: nameOf(owner) } : { do: 'release table', table: nameOf(owner) }],
    sql: [`-- The ${isEnum ? 'enum' : 'table'} ${displayName(owner)} ${reason}. It stays as it is.`],
    summary: `let go of ${owner.name}`,
  });
}

function isJunctionOf(table: TableState, owner: TableState): boolean {
  const flagSet = table.notes?.get('')?.flagSet ?? flagSetInName(table, owner);
  const key = table.constraints.find((each) => each.kind === 'foreign key' && sameName(each.target, owner));
  if (!flagSet || key?.kind !== 'foreign key' || key.onDelete !== 'CASCADE') return false;
  const [value, ...others] = table.columns.filter(({ name }) => !key.columns.includes(name));
  return !!value?.enum && others.length === 0;
}

/** The unmanaged tables that hold its values. A template knows better than the history what one holds now. */
function unmanagedUsers({ state, desired }: MigrationBuilder, type: StoredName, declared = type): StoredName[] {
  const described = desired.described.filter(({ columns }) =>
    columns.some(({ type: { value } }) => value.kind === 'enum' && sameName(value.enum, declared)),
  );
  const released = [...state.released.values()].filter(
    (table) =>
      table.columns.some((column) => sameName(column.enum, type)) &&
      !desired.described.some(
        (each) => sameName(each, table) && sameName(type, declared) && desired.enums.has(keyOf(type)),
      ),
  );
  return [...described, ...released];
}

/** A replaced enum takes a conversion of every column that holds it, and those of another tool are not ours to convert. */
function guardReplacement(migration: MigrationBuilder, { existing, desired, isReplaced }: EnumPair): void {
  const [user] = existing && isReplaced ? unmanagedUsers(migration, existing, desired) : [];
  if (!existing || !user) return;
  const place = desired.declared.span;
  const remedy = 'Only add or rename members while that table uses the enum.';
  const opening = `The unmanaged table ${displayName(user)} holds values of ${displayName(existing)}`;
  const isNative = existing.stored === 'native';
  const message = isNative
    ? `${opening}, so the type cannot be replaced.`
    : `${opening}, which keep their numbers while the members change.`;
  if (isNative && isListed(migration.desired.unmanaged, user))
    migration.diagnostics.push(error(place, message, remedy));
  else {
    const hazard: PlannedHazard = { kind: isNative ? 'may fail' : 'destructive', message, place, remedy };
    migration.add({ changes: [], sql: [], hazards: [hazard] });
  }
}

function refuseRenames({ tables, enums, desired: { unmanaged }, diagnostics }: MigrationBuilder): void {
  const pairs = [...tables.map(({ table, desired }) => ({ existing: table, desired })), ...enums];
  for (const { existing, desired } of pairs) {
    const { was } = desired.declared;
    if (!was || !existing || sameName(existing, desired) || !isListed(unmanaged, existing)) continue;
    if ('stored' in existing && existing.stored === 'integer') continue;
    const message = `${displayName(existing)} is unmanaged, so it cannot be renamed.`;
    diagnostics.push(error(was.span, message, 'Remove this `was`, or rename it before it becomes unmanaged.'));
  }
}

/** The table would be created empty under its new name, and its rows left behind. */
function refuseRenamedAdoptions({ state, newTables, diagnostics }: MigrationBuilder): void {
  for (const { declared } of newTables) {
    const { was, schema } = declared;
    if (!was || declared.adopt || state.onceUnmanaged.has(keyOf(declared))) continue;
    const names = [was.written, was.styled ?? was.written].flatMap((name) => qualifiedCandidates(name, [schema]));
    const former = names.find((name) => state.onceUnmanaged.has(keyOf(name)));
    if (!former) continue;
    const message = `The migrations do not manage ${displayName(former)}, so they cannot rename it.`;
    const hint =
      'Declare it under that name first, and rename it in a later migration. If its owner has renamed it, write `adopt`.';
    diagnostics.push(error(was.span, message, hint));
  }
}

/** Comes before all other steps on tables, which then see only what is managed. */
export function releaseUnmanaged(migration: MigrationBuilder): void {
  const { state, desired } = migration;
  if (desired.unmanaged.length === 0 && state.onceUnmanaged.size === 0) return;
  refuseRenames(migration);
  refuseRenamedAdoptions(migration);
  const kept = new Set([
    ...migration.tables.map(({ table }) => table),
    ...migration.enums.map(({ existing }) => existing),
  ]);
  const isLeaving = (table: TableState): boolean => !kept.has(table) && state.tables.get(keyOf(table)) === table;
  for (const table of [...state.tables.values()]) {
    if (!isLeaving(table) || !isListed(desired.unmanaged, table)) continue;
    release(migration, table);
    for (const { table: referrer } of state.referencesTo(table))
      if (isLeaving(referrer) && isJunctionOf(referrer, table)) release(migration, referrer, `goes with ${table.name}`);
  }
  for (const type of [...state.enums.values()]) {
    if (kept.has(type) || type.stored === 'integer') continue;
    const [user] = unmanagedUsers(migration, type);
    if (!user && !isListed(desired.unmanaged, type)) continue;
    const reason = isListed(desired.unmanaged, type) || !user ? undefined : `is still used by ${displayName(user)}`;
    const lookup = state.tables.get(keyOf(type));
    if (lookup && isLeaving(lookup)) release(migration, lookup, reason);
    release(migration, type, reason);
  }
  for (const pair of migration.enums) guardReplacement(migration, pair);
  // Notes cause no migration. They let a later one know that such a table may exist.
  const unknown = new Map(desired.unmanaged.map((name) => [keyOf(name), name]));
  for (const key of state.onceUnmanaged.keys()) unknown.delete(key);
  const changes = [...unknown.values()].map((table): Change => ({ do: 'note unmanaged', table }));
  if (changes.length > 0) migration.add({ changes, sql: [] });
}

/** Whether a schema may hold something that another tool owns. */
export function holdsUnmanaged({ state }: MigrationBuilder, schema: string): boolean {
  return [...state.onceUnmanaged.values()].some((name) => matchesPattern(name.schema, schema));
}

/** For a table that is dropped. */
export function unmanagedReferrers({ state, desired }: MigrationBuilder, table: TableState): PlannedHazard[] {
  const [referrer] = [...state.released.values()].filter(
    (other) =>
      !desired.described.some((each) => sameName(each, other)) &&
      other.constraints.some((each) => each.kind === 'foreign key' && sameName(each.target, table)),
  );
  if (!referrer) return [];
  const message = `Dropping ${displayName(table)} fails while the unmanaged ${displayName(referrer)} points at it.`;
  return [{ kind: 'may fail', message, remedy: 'Have its owner drop that foreign key first.' }];
}
