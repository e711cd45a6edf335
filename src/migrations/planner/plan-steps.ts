// From the history's state to the Schema: the order of everything that a migration does.
import { createExtension, createSchemaIfMissing } from '../../postgres/statements';
import type { DatabaseObject } from '../../schema/database-objects';
import { displayName } from '../../schema/model';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import type { Comparison } from '../comparison';
import { nameOf, sameName } from '../definitions';
import { objectsDiffer } from '../objects/stored-objects';
import { TableEffects } from '../objects/table-effects';
import type { StoredMember } from '../record-format';
import { DatabaseState, firstDifference } from '../state';
import { clearTheWay, dropColumns } from './clear-the-way';
import { addColumn, fillColumn, finishColumn, setDefault } from './columns/columns';
import { convertColumns } from './columns/conversions';
import { warnOfIdleUsing } from './columns/row-expressions';
import { addConstraints } from './constraints';
import { dropColumn, dropEnumsAndExtensions, dropSchemas, dropTables } from './drops';
import { type EnumPair, pairEnums } from './enums/enum-pairs';
import {
  addMembers,
  commentOnEnums,
  createEnums,
  type KeptEnum,
  keptEnums,
  outdatedSql,
  renameLabels,
  seedLookupTables,
} from './enums/enums';
import { copyOwnerKey, rekeyedJunctions } from './enums/junction-keys';
import { withBareTypes, withExtensionPath } from './guards/extension-path';
import { formerTables, guardInheritance } from './guards/inheritance';
import { guardConstraints } from './guards/recreated-constraints';
import { guardRows } from './guards/rows';
import { withGuardedMark } from './guards/split';
import { castsTo, mentionsMember } from './mentions';
import { MigrationBuilder, present, type Step } from './migration-builder';
import { type ObjectRequest, ObjectSteps } from './objects/object-steps';
import { releaseUnmanaged } from './ownership/release';
import { noteMembers, noteTemplates } from './renames/notes';
import { renameColumns, renameConstraintsAndSequences, renameTablesAndEnums } from './renames/renames';
import { pairTables, type TablePair } from './renames/table-pairs';
import { changeLogging } from './table-options/logging';
import { partitionTables } from './table-options/partition-keys';
import { commentOnTables, createTable } from './tables';

function createSchemasAndExtensions(migration: MigrationBuilder, objects?: ObjectSteps): void {
  for (const name of migration.desired.schemas) {
    if (!migration.state.schemas.has(name))
      migration.add({ changes: [{ do: 'create schema', name }], sql: [createSchemaIfMissing(name)] });
  }
  objects?.createExtensions();
  for (const name of migration.desired.extensions) {
    if (migration.state.extensions.has(name)) continue;
    migration.add({ changes: [{ do: 'create extension', name }], sql: [createExtension(name)] });
  }
}

function reshape(migration: MigrationBuilder, objects?: ObjectSteps): void {
  const kept = new Set(migration.tables.map(({ table }) => table));
  const leavingTables = new Map(
    [...migration.state.tables.values()].filter((table) => !kept.has(table)).map((table) => [table, nameOf(table)]),
  );
  const isOutdated = outdatedSql(migration);
  objects?.makeWay();
  for (const pair of keptEnums(migration)) renameLabels(migration, pair);
  createSchemasAndExtensions(migration, objects);
  renameTablesAndEnums(migration);
  const leavingColumns = new Map(migration.tables.map((pair) => [pair, renameColumns(migration, pair)]));
  const rekeyed = rekeyedJunctions(migration);
  const copied = new Set(rekeyed.flatMap(({ sources }) => [...sources.keys()]));
  const seed = seedLookupTables(migration);
  createEnums(migration);
  const { conversions, restoreColumns } = clearTheWay(migration, leavingColumns, isOutdated);
  renameConstraintsAndSequences(migration);
  changeLogging(migration);
  objects?.createNeeded();
  if (objects) objects.createTables(migration.newTables, (desired) => createTable(migration, desired));
  else for (const desired of migration.newTables) createTable(migration, desired);
  convertColumns(migration, conversions);
  objects?.createNeeded();
  for (const column of copied) addColumn(migration, { ...column, desired: { ...column.desired, nullable: true } });
  for (const column of migration.columns)
    if (!present(column) && !column.desired.generated) addColumn(migration, column);
  seed();
  objects?.createNeeded();
  for (const column of migration.columns) setDefault(migration, column);
  for (const column of migration.columns) if (present(column) && !copied.has(column)) fillColumn(migration, column);
  for (const column of migration.columns) if (!present(column)) addColumn(migration, column);
  restoreColumns();
  for (const junction of rekeyed) copyOwnerKey(migration, junction);
  objects?.createNeeded();
  addConstraints(migration);
  partitionTables(migration);
  commentOnEnums(migration);
  commentOnTables(migration);
  for (const column of migration.columns) finishColumn(migration, column);
  objects?.dropPartitions();
  dropTables(migration, leavingTables);
  for (const { junction, formerKey } of rekeyed) {
    // The new key tells the owners apart, so these lose nothing.
    for (const name of formerKey.columns)
      if (leavingColumns.get(junction)?.has(name)) dropColumn(migration, junction, name);
  }
  for (const [pair, columns] of leavingColumns) dropColumns(migration, pair, columns);
  objects?.dropUnused();
  dropEnumsAndExtensions(migration);
  objects?.finish();
  dropSchemas(migration);
  const converted = new Set(conversions.flatMap(({ column, isCustom }) => (isCustom ? [column.declared] : [])));
  for (const column of migration.columns) if (!converted.has(column.declared)) warnOfIdleUsing(migration, column);
  noteTemplates(migration, converted);
}

/** PostgreSQL refuses to use a label in the transaction that adds it, so such labels get a migration of their own. */
function buildMigrations(migration: MigrationBuilder, objects?: ObjectRequest): Step[][] {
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
  releaseUnmanaged(migration);
  const former = formerTables(migration);
  const extensions = [...new Set([...migration.state.extensions, ...migration.desired.extensions])];
  reshape(migration, objects && new ObjectSteps(migration, objects));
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

interface PlanOptions {
  readonly defaultSchema: string;
  readonly indent: string;
}

export interface PlannedMigrations {
  readonly migrations: Step[][];
  readonly diagnostics: Diagnostic[];
}

function planWith(
  comparison: Comparison,
  { defaultSchema, indent }: PlanOptions,
  objects?: ObjectRequest,
): PlannedMigrations {
  const { state, desired, differs } = comparison;
  const diagnostics = [...comparison.diagnostics];
  const enums = pairEnums(state, desired, defaultSchema, diagnostics);
  const tables = pairTables(state, desired, defaultSchema, diagnostics);
  const isDue = differs || renamesAnything(tables, enums);
  if (!isDue || hasErrors(diagnostics)) return { migrations: [], diagnostics };
  const migrations = buildMigrations(new MigrationBuilder(state, desired, tables, enums, indent, diagnostics), objects);
  if (hasErrors(diagnostics)) return { migrations: [], diagnostics };
  const missed =
    firstDifference(desired, state) ?? (objects && objectsDiffer(objects, state) ? 'an object' : undefined);
  if (missed)
    throw new Error(`The planned migration misses ${typeof missed === 'string' ? missed : displayName(missed)}.`);
  return { migrations, diagnostics };
}

/**
 * Gives the steps of each migration that is due: none, one or two. It leaves `state` as those would. `existing` is what
 * the migrations hold when they are run, if some are hand-written.
 */
export function planSteps(
  comparison: Comparison,
  options: PlanOptions,
  existing: readonly DatabaseObject[] = [],
): PlannedMigrations {
  const { state, objects = { list: [], neededByTables: new Map() } } = comparison;
  if (objects.list.length + state.objects.size === 0) return planWith(comparison, options);
  // Objects make way before the tables change, so a trial on a copy finds out what is going to.
  const trial = planWith({ ...comparison, state: Object.assign(new DatabaseState(), structuredClone(state)) }, options);
  if (hasErrors(trial.diagnostics)) return trial;
  const effects = new TableEffects(trial.migrations.flat().flatMap(({ changes }) => changes));
  return planWith(comparison, options, { objects, effects, existing });
}
