// The steps that drop columns, tables, enums, extensions and schemas. They come last, so that `using`, `fill` and SQL
// added by hand can still read what goes. None uses CASCADE.
import { displayName, keyOf } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { nameOf, sameName } from '../definitions';
import type { DesiredTable } from '../desired-state';
import type { StoredColumn, StoredName } from '../record-format';
import { columnNamed, type TableState } from '../state';
import { dropConstraint } from './constraints';
import { alterTable, type MigrationBuilder, type PlannedHazard } from './migration-builder';
import { holdsUnmanaged, unmanagedReferrers } from './ownership/release';
import { findFormer, qualifiedCandidates } from './renames/former-names';
import { flagSetInName, type TablePair } from './renames/table-pairs';

function renameRemedy(former: string, heir: string): string {
  return `If it was renamed to ${heir}, write \`was [${former}]\` on ${heir} to keep its data.`;
}

/** A `was` that the history has seen does nothing, which would be a puzzle to someone who means it again. */
function spentRemedy(holder: string): string {
  return `The \`was\` on ${holder} served an earlier migration; to rename again, go by way of another name.`;
}

function columnLoss({ desired, origins }: TablePair, column: StoredColumn, name: string): PlannedHazard {
  const label = `${displayName(desired)}.${name}`;
  const added = desired.declared.columns.filter((each) => !origins.has(each.name));
  if (added.some((each) => each.name === name && each.generated)) {
    const message = `Making ${label} a generated column replaces every value in it.`;
    return { kind: 'destructive', message, place: desired.declared.span };
  }
  const loss = { kind: 'destructive', message: `Drops the column ${label} and every value in it.` } as const;
  const spent = desired.declared.columns.find(({ was }) => was && findFormer([{ name }], was.written));
  if (spent) return { ...loss, place: spent.span, remedy: spentRemedy(spent.name) };
  const heir = added.find((each) => columnNamed(desired, each.name)?.type === column.type) ?? added[0];
  if (!heir || desired.declared.role.kind !== 'entity') return { ...loss, place: desired.declared.span };
  return { ...loss, place: heir.span, remedy: renameRemedy(name, heir.name) };
}

/** `formerName` differs from its name when it had to make way for another column. */
export function dropColumn(migration: MigrationBuilder, pair: TablePair, name: string, formerName?: string): void {
  const { table } = pair;
  const column = columnNamed(table, name);
  if (!column) return;
  migration.add({
    changes: [{ do: 'drop column', table: nameOf(table), column }],
    sql: [alterTable(table, `DROP COLUMN ${quoteName(name)}`)],
    hazards: formerName === undefined ? [] : [columnLoss(pair, column, formerName)],
    summary: formerName && `drop ${table.name} ${formerName}`,
  });
}

/** The new table that shares the most columns with it, if that is half of them or there is no other. */
function likelyHeir(table: TableState, newTables: readonly DesiredTable[]): DesiredTable | undefined {
  let heir = newTables.length === 1 ? newTables[0] : undefined;
  let most = table.columns.length / 2 - 0.25;
  // A project that is replaced wholesale gets no advice, rather than a quadratic search.
  for (const candidate of newTables.slice(0, 100)) {
    const shared = table.columns.filter(({ name }) => columnNamed(candidate, name)).length;
    if (shared > most) [heir, most] = [candidate, shared];
  }
  return heir;
}

function tableLoss(migration: MigrationBuilder, table: TableState, name: StoredName): PlannedHazard {
  const message = `Drops the table ${displayName(name)} and every row in it.`;
  const namesIt = (written: string): boolean =>
    qualifiedCandidates(written, [name.schema]).some((candidate) => sameName(candidate, name));
  const spent = migration.tables.find(
    ({ desired: { declared } }) => declared.was && namesIt(declared.was.written),
  )?.desired;
  if (spent)
    return { kind: 'destructive', message, place: spent.declared.span, remedy: spentRemedy(displayName(spent)) };
  const heir = likelyHeir(table, migration.newTables);
  if (!heir) return { kind: 'destructive', message };
  const { role, span } = heir.declared;
  const flagSet = role.kind === 'junction' && (table.notes?.get('')?.flagSet ?? flagSetInName(name, role.owner));
  const former = name.schema === heir.schema ? name.name : displayName(name);
  if (role.kind !== 'junction') {
    return { kind: 'destructive', message, place: span, remedy: renameRemedy(former, displayName(heir)) };
  }
  return { kind: 'destructive', message, remedy: flagSet ? renameRemedy(flagSet, role.flags.name) : undefined };
}

function withWayToKeep(loss: PlannedHazard, name: StoredName): PlannedHazard {
  const entry = JSON.stringify(
    [name.schema, name.name].map((part) => (/[."\s]/.test(part) ? quoteName(part) : part)).join('.'),
  );
  const way = `To let go of it and keep its rows, list ${entry} under \`unmanaged\` in lazy-elephant.json.`;
  return { ...loss, remedy: loss.remedy ? `${loss.remedy} ${way}` : way };
}

/** Each table goes before those that it points at. In a cycle, the foreign keys to one of them go first. */
export function dropTables(migration: MigrationBuilder, leaving: ReadonlyMap<TableState, StoredName>): void {
  const { state } = migration;
  const referrersOf = (table: TableState) => state.referencesTo(table).filter((each) => each.table !== table);
  const waiting = new Map([...leaving.keys()].map((table) => [table, referrersOf(table).length]));
  const dropFrom = (ready: TableState[]): void => {
    for (const table of ready) {
      const name = leaving.get(table) ?? table;
      waiting.delete(table);
      migration.add({
        changes: [{ do: 'drop table', table: nameOf(table), columns: table.columns.map((column) => column.name) }],
        sql: [`DROP TABLE ${quoteQualified(table)};`],
        hazards: [withWayToKeep(tableLoss(migration, table, name), name), ...unmanagedReferrers(migration, table)],
        summary: `drop ${name.name}`,
      });
      for (const constraint of table.constraints) {
        const target = constraint.kind === 'foreign key' ? state.tables.get(keyOf(constraint.target)) : undefined;
        const count = target && waiting.get(target);
        if (target && count) waiting.set(target, count - 1);
        if (target && count === 1) ready.push(target);
      }
    }
  };
  dropFrom([...waiting].filter(([, count]) => count === 0).map(([table]) => table));
  for (const table of waiting.keys()) {
    for (const { table: referrer, foreignKey } of referrersOf(table)) dropConstraint(migration, referrer, foreignKey);
    dropFrom([table]);
  }
}

/** PostgreSQL does not know what the body of a function or an application's query needs, so the extension stays. */
function forgetExtension(migration: MigrationBuilder, name: string): void {
  migration.add({
    changes: [{ do: 'drop extension', name }],
    sql: [`-- The templates no longer need the extension ${name}. It stays installed, since other SQL may.`],
    summary: `stop using ${name}`,
  });
}

function dropSchema(migration: MigrationBuilder, name: string): void {
  if (holdsUnmanaged(migration, name)) {
    const sql = [`-- The templates no longer need the schema ${name}. It stays, for what is unmanaged in it.`];
    migration.add({ changes: [{ do: 'drop schema', name }], sql });
    return;
  }
  const message = `Dropping the schema ${name} fails if anything outside the templates still depends on it.`;
  migration.add({
    changes: [{ do: 'drop schema', name }],
    sql: [`DROP SCHEMA ${quoteName(name)};`],
    hazards: [{ kind: 'may fail', message }],
    summary: `drop ${name}`,
  });
}

export function dropEnumsAndExtensions(migration: MigrationBuilder): void {
  const { state, desired } = migration;
  const replaced = new Set(migration.enums.map(({ existing }) => existing));
  for (const [key, type] of [...state.enums]) {
    if (desired.enums.has(key)) continue;
    const sqlComment =
      type.stored === 'integer' && !replaced.has(type) ? [`-- The enum ${displayName(type)} is gone.`] : [];
    migration.add({
      changes: [{ do: 'drop enum', enum: nameOf(type), members: [...type.members] }],
      sql: type.stored === 'native' ? [`DROP TYPE ${quoteQualified(type)};`] : sqlComment,
      summary: replaced.has(type) ? undefined : `drop ${type.name}`,
    });
  }
  for (const name of [...state.extensions]) if (!desired.extensions.has(name)) forgetExtension(migration, name);
}

export function dropSchemas(migration: MigrationBuilder): void {
  const { state, desired } = migration;
  for (const name of [...state.schemas]) if (!desired.schemas.has(name)) dropSchema(migration, name);
}
