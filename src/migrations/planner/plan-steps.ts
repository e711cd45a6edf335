// From the history's state to the Schema: the order of everything that a migration does.
import { createExtension, createSchemaIfMissing } from '../../postgres/statements';
import { displayName } from '../../schema/model';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import type { Comparison } from '../comparison';
import { mentionedColumns, nameOf, same, sameName } from '../definitions';
import type { StoredColumn, StoredMember } from '../record-format';
import { columnNamed, firstDifference, type TableState } from '../state';
import {
  addColumn,
  allowNull,
  dropDefault,
  dropExpression,
  fillColumn,
  finishColumn,
  setDefault,
} from './columns/columns';
import { type Conversion, convertColumns, planConversion } from './columns/conversions';
import { warnOfIdleUsing } from './columns/row-expressions';
import { removeSequence } from './columns/sequences';
import { markStrandedReferences } from './columns/stranded-references';
import { addConstraints, dropConstraints } from './constraints';
import { dropColumn, dropEnumsExtensionsAndSchemas, dropTables } from './drops';
import { type EnumPair, pairEnums } from './enums/enum-pairs';
import {
  addMembers,
  commentOnEnums,
  createEnums,
  type IsOutdated,
  type KeptEnum,
  keptEnums,
  outdatedSql,
  renameLabels,
  seedLookupTables,
} from './enums/enums';
import { copyOwnerKey, rekeyedJunctions } from './enums/junction-keys';
import { keepDefaults } from './guards/defaults';
import { guardDroppedColumns } from './guards/dropped-columns';
import { withBareTypes, withExtensionPath } from './guards/extension-path';
import { formerTables, guardInheritance } from './guards/inheritance';
import { keepRebuiltColumns } from './guards/rebuilt-columns';
import { guardConstraints } from './guards/recreated-constraints';
import { guardRetypedColumns } from './guards/retyped-columns';
import { guardRows } from './guards/rows';
import { withGuardedMark } from './guards/split';
import { castsTo, mentionsMember } from './mentions';
import { columnKey, MigrationBuilder, present, type Step } from './migration-builder';
import { noteMembers, noteTemplates } from './renames/notes';
import { renameColumns, renameConstraintsAndSequences, renameTablesAndEnums } from './renames/renames';
import { pairTables, type TablePair } from './renames/table-pairs';
import { commentOnTables, createTable } from './tables';

/** For each table, its columns that are dropped: their earlier names by their names now. */
type LeavingColumns = ReadonlyMap<TablePair, ReadonlyMap<string, string>>;

function createSchemasAndExtensions(migration: MigrationBuilder): void {
  for (const name of migration.desired.schemas) {
    if (!migration.state.schemas.has(name))
      migration.add({ changes: [{ do: 'create schema', name }], sql: [createSchemaIfMissing(name)] });
  }
  for (const name of migration.desired.extensions) {
    if (migration.state.extensions.has(name)) continue;
    migration.add({ changes: [{ do: 'create extension', name }], sql: [createExtension(name)] });
  }
}

interface ClearedWay {
  /** Those that are left to make. */
  readonly conversions: readonly Conversion[];
  /** Puts back what the templates do not know of the columns, once all of them are there again. */
  restoreColumns(): void;
}

/** Removes all that would stop a column from changing. */
function clearTheWay(migration: MigrationBuilder, leaving: LeavingColumns, isOutdated: IsOutdated): ClearedWay {
  const conversions = migration.columns.flatMap((column) => planConversion(migration, column) ?? []);
  markStrandedReferences(migration, conversions);
  const retyped = new Set(
    conversions.flatMap(({ column, altersType }) => (altersType ? [columnKey(column.table, column.desired.name)] : [])),
  );
  const isRetyped = (table: TableState, name: string): boolean => retyped.has(columnKey(table, name));
  const hasOutdatedExpression = (table: TableState, column: StoredColumn): boolean => {
    const sources = mentionedColumns(column.generated).map((name) => columnNamed(table, name));
    return isOutdated(column.generated?.join('') ?? '', [column, ...sources]);
  };
  const isUndermined = (table: TableState, column: StoredColumn): boolean =>
    mentionedColumns(column.generated).some((name) => isRetyped(table, name)) || hasOutdatedExpression(table, column);
  // PostgreSQL before 17 cannot change an expression, and none can change a type beneath one.
  const rebuilt = migration.columns.filter((column) => {
    const { table, desired } = column;
    const current = desired.generated && present(column);
    if (!current) return false;
    return (
      !same(current.generated, desired.generated) || isRetyped(table, desired.name) || isUndermined(table, current)
    );
  });
  const rebuiltIds = new Set(rebuilt.map(({ table, desired }) => columnKey(table, desired.name)));
  const isRebuilt = (table: TableState, name: string): boolean => rebuiltIds.has(columnKey(table, name));
  const isRevalued = (table: TableState, name: string): boolean =>
    isRetyped(table, name) &&
    conversions.some(({ column, isCustom }) => isCustom && column.table === table && column.desired.name === name);
  const regenerated = rebuilt.filter((column) => {
    const current = present(column);
    return (
      current && same(current.generated, column.desired.generated) && !hasOutdatedExpression(column.table, current)
    );
  });
  dropConstraints(migration, { isRetyped, isRevalued, isRebuilt, regenerated, isOutdated });
  for (const [pair, columns] of leaving) guardDroppedColumns(migration, pair, columns);
  const replaced = migration.columns.filter(
    ({ table, desired }) => isRetyped(table, desired.name) || isRebuilt(table, desired.name),
  );
  const restorations = [guardRetypedColumns(migration, replaced), keepRebuiltColumns(migration, rebuilt)];
  for (const { pair, desired } of rebuilt) dropColumn(migration, pair, desired.name);
  for (const [pair, columns] of leaving) {
    // A lookup table's seed rows have no value for a column that is on its way out.
    const isLookup = pair.desired.declared.role.kind === 'lookup';
    dropColumns(
      migration,
      pair,
      columns,
      (column) => isLookup || (!!column.generated && isUndermined(pair.table, column)),
    );
  }
  const lifted = migration.columns.filter((column) => {
    const current = present(column);
    return current?.default && (isRetyped(column.table, current.name) || isOutdated(current.default, [current]));
  });
  restorations.push(keepDefaults(migration, lifted, conversions, isOutdated));
  for (const column of migration.columns) {
    dropExpression(migration, column);
    removeSequence(migration, column);
    if (lifted.includes(column)) dropDefault(migration, column);
    allowNull(migration, column);
  }
  return {
    conversions: conversions.filter(({ column }) => present(column)),
    restoreColumns: () => {
      for (const restore of restorations) restore();
    },
  };
}

/** Generated columns go before those that they are made from. */
function dropColumns(
  migration: MigrationBuilder,
  pair: TablePair,
  leaving: ReadonlyMap<string, string>,
  isDue: (column: StoredColumn) => boolean = () => true,
): void {
  const due = pair.table.columns.filter((column) => leaving.has(column.name) && isDue(column));
  for (const { name } of due.sort((left, right) => Number(!left.generated) - Number(!right.generated))) {
    dropColumn(migration, pair, name, leaving.get(name));
  }
}

function reshape(migration: MigrationBuilder): void {
  const kept = new Set(migration.tables.map(({ table }) => table));
  const leavingTables = new Map(
    [...migration.state.tables.values()].filter((table) => !kept.has(table)).map((table) => [table, nameOf(table)]),
  );
  const isOutdated = outdatedSql(migration);
  for (const pair of keptEnums(migration)) renameLabels(migration, pair);
  createSchemasAndExtensions(migration);
  renameTablesAndEnums(migration);
  const leavingColumns = new Map(migration.tables.map((pair) => [pair, renameColumns(migration, pair)]));
  const rekeyed = rekeyedJunctions(migration);
  const copied = new Set(rekeyed.flatMap(({ sources }) => [...sources.keys()]));
  const seed = seedLookupTables(migration);
  createEnums(migration);
  const { conversions, restoreColumns } = clearTheWay(migration, leavingColumns, isOutdated);
  renameConstraintsAndSequences(migration);
  for (const desired of migration.newTables) createTable(migration, desired);
  convertColumns(migration, conversions);
  for (const column of copied) addColumn(migration, { ...column, desired: { ...column.desired, nullable: true } });
  for (const column of migration.columns)
    if (!present(column) && !column.desired.generated) addColumn(migration, column);
  seed();
  for (const column of migration.columns) setDefault(migration, column);
  for (const column of migration.columns) if (present(column) && !copied.has(column)) fillColumn(migration, column);
  for (const column of migration.columns) if (!present(column)) addColumn(migration, column);
  restoreColumns();
  for (const junction of rekeyed) copyOwnerKey(migration, junction);
  addConstraints(migration);
  commentOnEnums(migration);
  commentOnTables(migration);
  for (const column of migration.columns) finishColumn(migration, column);
  dropTables(migration, leavingTables);
  for (const { junction, formerKey } of rekeyed) {
    // The new key tells the owners apart, so these lose nothing.
    for (const name of formerKey.columns)
      if (leavingColumns.get(junction)?.has(name)) dropColumn(migration, junction, name);
  }
  for (const [pair, columns] of leavingColumns) dropColumns(migration, pair, columns);
  dropEnumsExtensionsAndSchemas(migration);
  const converted = new Set(conversions.flatMap(({ column, isCustom }) => (isCustom ? [column.declared] : [])));
  for (const column of migration.columns) if (!converted.has(column.declared)) warnOfIdleUsing(migration, column);
  noteTemplates(migration, converted);
}

/** PostgreSQL refuses to use a label in the transaction that adds it, so such labels get a migration of their own. */
function buildMigrations(migration: MigrationBuilder): Step[][] {
  const changeMembers = (pair: KeptEnum): { type: string; labels: StoredMember[] } => {
    const labels = addMembers(migration, pair);
    noteMembers(migration, pair.existing, pair.desired);
    return { type: pair.desired.name, labels };
  };
  const isLookup = ({ existing }: KeptEnum): boolean => existing.stored === 'table';
  const kept = keptEnums(migration);
  const additions = kept.filter((pair) => !isLookup(pair)).map(changeMembers);
  const first = migration.steps.splice(0);
  // These go with the file that writes their rows, which may be deleted and planned again by itself.
  for (const pair of kept.filter(isLookup)) changeMembers(pair);
  const former = formerTables(migration);
  const extensions = [...new Set([...migration.state.extensions, ...migration.desired.extensions])];
  reshape(migration);
  const sql = migration.steps.flatMap((step) => step.sql).join('\n');
  const usesNewLabel = additions.some(
    ({ type, labels }) => labels.length > 0 && (castsTo(sql, type) || labels.some((each) => mentionsMember(sql, each))),
  );
  const { indent } = migration;
  const staying = extensions.filter((name) => migration.desired.extensions.has(name));
  const planned = withBareTypes(migration.steps, staying);
  const guarded = guardInheritance(guardConstraints(guardRows(planned, indent), indent), former, indent);
  const steps = withExtensionPath(guarded, extensions, indent);
  return (usesNewLabel ? [first, steps] : [[...first, ...steps]]).map(withGuardedMark);
}

/** A swap of two alike columns, tables or members leaves no other trace. */
function renamesAnything(tables: readonly TablePair[], enums: readonly EnumPair[]): boolean {
  for (const { table, desired, origins } of tables) {
    if (!sameName(table, desired) || origins.size < table.columns.length) return true;
    for (const [to, from] of origins) if (to !== from) return true;
  }
  return enums.some(
    ({ existing, desired, origins }) =>
      !sameName(existing, desired) || [...origins].some(([to, from]) => to.name !== from.name),
  );
}

/** Gives the steps of each migration that is due: none, one or two. It leaves `state` as those would. */
export function planSteps(
  { state, desired, differs, diagnostics: found }: Comparison,
  { defaultSchema, indent }: { readonly defaultSchema: string; readonly indent: string },
): { migrations: Step[][]; diagnostics: Diagnostic[] } {
  const diagnostics = [...found];
  const enums = pairEnums(state, desired, defaultSchema, diagnostics);
  const tables = pairTables(state, desired, defaultSchema, diagnostics);
  const isDue = differs || renamesAnything(tables, enums);
  if (!isDue || hasErrors(diagnostics)) return { migrations: [], diagnostics };
  const migrations = buildMigrations(new MigrationBuilder(state, desired, tables, enums, indent, diagnostics));
  const missed = firstDifference(desired, state);
  if (missed)
    throw new Error(`The planned migration misses ${typeof missed === 'string' ? missed : displayName(missed)}.`);
  return { migrations, diagnostics };
}
