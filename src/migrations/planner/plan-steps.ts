// From the history's state to the Schema: the order of everything that a migration does.
import { createExtension, createSchema } from '../../postgres/statements';
import { displayName } from '../../schema/model';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import type { Comparison } from '../comparison';
import { mentionedColumns, nameOf, same, sameName } from '../definitions';
import type { StoredColumn } from '../record-format';
import { columnNamed, firstDifference, type TableState } from '../state';
import { addColumn, allowNull, dropDefault, dropExpression, fillColumn, finishColumn, setDefault } from './columns';
import { addConstraints, dropConstraints } from './constraints';
import { type Conversion, convertColumns, planConversion } from './conversions';
import { columnKey, Draft, present, type Step } from './draft';
import { dropColumn, dropEnumsExtensionsAndSchemas, dropTables } from './drops';
import { type EnumPair, pairEnums } from './enum-pairs';
import {
  addMembers,
  commentOnEnums,
  createEnums,
  type IsOutdated,
  keptEnums,
  outdatedSql,
  renameLabels,
  seedLookupTables,
} from './enums';
import { copyOwnerKey, rekeyedJunctions } from './junction-keys';
import { castsTo, mentionsMember } from './mentions';
import { noteMembers, noteTemplates } from './notes';
import { renameColumns, renameConstraintsAndSequences, renameTablesAndEnums } from './renames';
import { warnOfIdleUsing } from './row-expressions';
import { removeSequence } from './sequences';
import { markStrandedReferences } from './stranded-references';
import { pairTables, type TablePair } from './table-pairs';
import { commentOnTables, createTable } from './tables';

/** For each table, its columns that are dropped: their earlier names by their names now. */
type LeavingColumns = ReadonlyMap<TablePair, ReadonlyMap<string, string>>;

function createSchemasAndExtensions(draft: Draft): void {
  for (const name of draft.wanted.schemas) {
    if (!draft.state.schemas.has(name))
      draft.add({ changes: [{ do: 'create schema', name }], sql: [createSchema(name)] });
  }
  for (const name of draft.wanted.extensions) {
    if (draft.state.extensions.has(name)) continue;
    draft.add({ changes: [{ do: 'create extension', name }], sql: [createExtension(name)] });
  }
}

/** Removes all that would stop a column from changing, and gives the conversions that are left to make. */
function clearTheWay(draft: Draft, leaving: LeavingColumns, isOutdated: IsOutdated): Conversion[] {
  const conversions = draft.columns.flatMap((column) => planConversion(draft, column) ?? []);
  markStrandedReferences(draft, conversions);
  const retyped = new Set(
    conversions.flatMap(({ column, altersType }) => (altersType ? [columnKey(column.table, column.wanted.name)] : [])),
  );
  const isRetyped = (table: TableState, name: string): boolean => retyped.has(columnKey(table, name));
  const isUndermined = (table: TableState, column: StoredColumn): boolean => {
    const sources = mentionedColumns(column.generated);
    const involved = [column, ...sources.map((name) => columnNamed(table, name))];
    return sources.some((name) => isRetyped(table, name)) || isOutdated(column.generated?.join('') ?? '', involved);
  };
  // PostgreSQL before 17 cannot change an expression, and none can change a type beneath one.
  const rebuilt = draft.columns.filter((column) => {
    const { table, wanted } = column;
    const current = wanted.generated && present(column);
    if (!current) return false;
    return !same(current.generated, wanted.generated) || isRetyped(table, wanted.name) || isUndermined(table, current);
  });
  const rebuiltIds = new Set(rebuilt.map(({ table, wanted }) => columnKey(table, wanted.name)));
  const isRebuilt = (table: TableState, name: string): boolean => rebuiltIds.has(columnKey(table, name));
  const isRevalued = (table: TableState, name: string): boolean =>
    isRetyped(table, name) &&
    conversions.some(({ column, isCustom }) => isCustom && column.table === table && column.wanted.name === name);
  dropConstraints(draft, { isRetyped, isRevalued, isRebuilt, isOutdated });
  for (const { pair, wanted } of rebuilt) dropColumn(draft, pair, wanted.name);
  for (const [pair, columns] of leaving) {
    // A lookup table's seed rows have no value for a column that is on its way out.
    const isLookup = pair.wanted.declared.role.kind === 'lookup';
    dropColumns(draft, pair, columns, (column) => isLookup || (!!column.generated && isUndermined(pair.table, column)));
  }
  for (const column of draft.columns) {
    const { table, wanted } = column;
    dropExpression(draft, column);
    removeSequence(draft, column);
    const current = present(column);
    const isInTheWay = current?.default && (isRetyped(table, wanted.name) || isOutdated(current.default, [current]));
    if (isInTheWay) dropDefault(draft, column);
    allowNull(draft, column);
  }
  return conversions.filter(({ column }) => present(column));
}

/** Generated columns go before those that they are made from. */
function dropColumns(
  draft: Draft,
  pair: TablePair,
  leaving: ReadonlyMap<string, string>,
  isDue: (column: StoredColumn) => boolean = () => true,
): void {
  const due = pair.table.columns.filter((column) => leaving.has(column.name) && isDue(column));
  for (const { name } of due.sort((left, right) => Number(!left.generated) - Number(!right.generated))) {
    dropColumn(draft, pair, name, leaving.get(name));
  }
}

function reshape(draft: Draft): void {
  const kept = new Set(draft.tables.map(({ table }) => table));
  const leavingTables = new Map(
    [...draft.state.tables.values()].filter((table) => !kept.has(table)).map((table) => [table, nameOf(table)]),
  );
  const isOutdated = outdatedSql(draft);
  for (const pair of keptEnums(draft)) renameLabels(draft, pair);
  createSchemasAndExtensions(draft);
  renameTablesAndEnums(draft);
  const leavingColumns = new Map(draft.tables.map((pair) => [pair, renameColumns(draft, pair)]));
  const rekeyed = rekeyedJunctions(draft);
  const copied = new Set(rekeyed.flatMap(({ sources }) => [...sources.keys()]));
  const seed = seedLookupTables(draft);
  createEnums(draft);
  const conversions = clearTheWay(draft, leavingColumns, isOutdated);
  renameConstraintsAndSequences(draft);
  for (const wanted of draft.newTables) createTable(draft, wanted);
  convertColumns(draft, conversions);
  for (const column of copied) addColumn(draft, { ...column, wanted: { ...column.wanted, nullable: true } });
  for (const column of draft.columns) if (!present(column) && !column.wanted.generated) addColumn(draft, column);
  seed();
  for (const column of draft.columns) setDefault(draft, column);
  for (const column of draft.columns) if (present(column) && !copied.has(column)) fillColumn(draft, column);
  for (const column of draft.columns) if (!present(column)) addColumn(draft, column);
  for (const junction of rekeyed) copyOwnerKey(draft, junction);
  addConstraints(draft);
  commentOnEnums(draft);
  commentOnTables(draft);
  for (const column of draft.columns) finishColumn(draft, column);
  dropTables(draft, leavingTables);
  for (const { junction, formerKey } of rekeyed) {
    // The new key tells the owners apart, so these lose nothing.
    for (const name of formerKey.columns)
      if (leavingColumns.get(junction)?.has(name)) dropColumn(draft, junction, name);
  }
  for (const [pair, columns] of leavingColumns) dropColumns(draft, pair, columns);
  dropEnumsExtensionsAndSchemas(draft);
  const converted = new Set(conversions.flatMap(({ column, isCustom }) => (isCustom ? [column.declared] : [])));
  for (const column of draft.columns) if (!converted.has(column.declared)) warnOfIdleUsing(draft, column);
  noteTemplates(draft, converted);
}

/** PostgreSQL refuses to use a label in the transaction that adds it, so such labels get a migration of their own. */
function draftMigrations(draft: Draft): Step[][] {
  const additions = keptEnums(draft).map((pair) => {
    const labels = addMembers(draft, pair);
    noteMembers(draft, pair.existing, pair.wanted);
    return { type: pair.wanted.name, labels };
  });
  const first = draft.steps.splice(0);
  reshape(draft);
  const sql = draft.steps.flatMap((step) => step.sql).join('\n');
  const usesNewLabel = additions.some(
    ({ type, labels }) => labels.length > 0 && (castsTo(sql, type) || labels.some((each) => mentionsMember(sql, each))),
  );
  return usesNewLabel ? [first, draft.steps] : [[...first, ...draft.steps]];
}

/** A swap of two alike columns, tables or members leaves no other trace. */
function renamesAnything(tables: readonly TablePair[], enums: readonly EnumPair[]): boolean {
  for (const { table, wanted, origins } of tables) {
    if (!sameName(table, wanted) || origins.size < table.columns.length) return true;
    for (const [to, from] of origins) if (to !== from) return true;
  }
  return enums.some(
    ({ existing, wanted, origins }) =>
      !sameName(existing, wanted) || [...origins].some(([to, from]) => to.name !== from.name),
  );
}

/** Gives the steps of each migration that is due: none, one or two. It leaves `state` as those would. */
export function planSteps(
  { state, wanted, differs, diagnostics: found }: Comparison,
  { defaultSchema, indent }: { readonly defaultSchema: string; readonly indent: string },
): { migrations: Step[][]; diagnostics: Diagnostic[] } {
  const diagnostics = [...found];
  const enums = pairEnums(state, wanted, defaultSchema, diagnostics);
  const tables = pairTables(state, wanted, defaultSchema, diagnostics);
  const isDue = differs || renamesAnything(tables, enums);
  if (!isDue || hasErrors(diagnostics)) return { migrations: [], diagnostics };
  const migrations = draftMigrations(new Draft(state, wanted, tables, enums, indent, diagnostics));
  const missed = firstDifference(wanted, state);
  if (missed)
    throw new Error(`The planned migration misses ${typeof missed === 'string' ? missed : displayName(missed)}.`);
  return { migrations, diagnostics };
}
