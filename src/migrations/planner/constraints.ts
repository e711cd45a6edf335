// The steps that drop and add keys, foreign keys, checks and indexes.
import { createIndex, unlessItExists } from '../../postgres/statements';
import { displayName, keyOf } from '../../schema/model';
import { quoteName, quoteQualified } from '../../schema/names/quoting';
import { columnsOf, expressionsOf, isKeyOn, isRelation, nameOf, sameDefinition, typedColumnsOf } from '../definitions';
import { constraintBody, type DesiredTable } from '../desired-state';
import type { Change, StoredConstraint, StoredForeignKey, StoredName } from '../record-format';
import { columnNamed, type TableState } from '../state';
import { expectMembers, type IsOutdated } from './enums/enums';
import { guardChangedRules } from './guards/changed-rules';
import {
  alterTable,
  type ColumnPair,
  columnChange,
  type MigrationBuilder,
  type PlannedHazard,
  type RowAccess,
} from './migration-builder';
import { vacateConstraint } from './renames/renames';
import type { TablePair } from './renames/table-pairs';
import { keysInTheWayOfLogging } from './table-options/logging';

/** The columns that are about to change under the constraints on them. */
export interface ChangingColumns {
  isRetyped(table: TableState, column: string): boolean;
  /** Its `using` may give each row another value. */
  isRevalued(table: TableState, column: string): boolean;
  /** A generated column that is dropped and added again. */
  isRebuilt(table: TableState, column: string): boolean;
  /** The rebuilt columns that come back with the expression that they had. */
  readonly regenerated: readonly ColumnPair[];
  readonly isOutdated: IsOutdated;
}

/** Records the columns' types, so that a branch which has given one of them another type clashes. */
export function expectColumns(
  migration: MigrationBuilder,
  table: TableState | undefined,
  names: readonly string[],
): Change[] {
  if (!table || migration.created.has(table)) return [];
  return table.columns
    .filter(({ name }) => names.includes(name))
    .map(({ name, type }) => ({ do: 'expect column', table: nameOf(table), column: name, type }));
}

/**
 * For the columns whose values a `fill` or `using` reads. The `alter column` changes nothing: it carries the count
 * that tells a column from one that another branch has given its name.
 */
export function expectValues(migration: MigrationBuilder, table: TableState, names: readonly string[]): Change[] {
  const read = table.columns.map(({ name }) => name).filter((name) => names.includes(name));
  return [...expectColumns(migration, table, read), ...read.map((name) => columnChange(table, name, {}))];
}

export function dropConstraint(
  migration: MigrationBuilder,
  table: TableState,
  constraint: StoredConstraint,
  summary?: string,
): void {
  const { kind, name } = constraint;
  const sql =
    kind === 'index'
      ? `DROP INDEX ${quoteQualified({ schema: table.schema, name })};`
      : alterTable(table, `DROP CONSTRAINT ${quoteName(name)}`);
  if (constraint.kind === 'index' ? constraint.unique : isRelation(constraint)) migration.lostKey.add(table);
  migration.add({
    changes: [{ do: 'drop constraint', table: nameOf(table), constraint }],
    sql: [sql],
    summary,
    isOnPartitioned: migration.isPartitioned(table),
  });
}

function sqlOf(constraint: StoredConstraint): string {
  return expressionsOf(constraint).flat().join('');
}

/** The constraints that match no desired one, under any name. Of two alike, the one with a desired name stays. */
function obsoleteConstraints({ table, desired }: TablePair): StoredConstraint[] {
  const left = new Set(table.constraints);
  const take = (target: StoredConstraint, byName: boolean): boolean => {
    const found = [...left].find((each) => (!byName || each.name === target.name) && sameDefinition(each, target));
    return found !== undefined && left.delete(found);
  };
  for (const target of desired.constraints.filter((each) => !take(each, true))) take(target, false);
  return [...left];
}

function hasOutdatedSql(table: TableState, constraint: StoredConstraint, changing: ChangingColumns): boolean {
  const sql = sqlOf(constraint);
  const columns = typedColumnsOf(constraint).map((name) => columnNamed(table, name));
  return sql !== '' && changing.isOutdated(sql, columns);
}

/** PostgreSQL would rebuild an expression for the new type with the old type's casts in it, or fail to. */
function isAffected(table: TableState, constraint: StoredConstraint, changing: ChangingColumns): boolean {
  return (
    typedColumnsOf(constraint).some((name) => changing.isRetyped(table, name)) ||
    columnsOf(constraint).some((name) => changing.isRebuilt(table, name)) ||
    hasOutdatedSql(table, constraint, changing)
  );
}

/** Dropping it fails under a foreign key that the templates do not know, whose rows would come to point at others. */
function isRevaluedKey(table: TableState, constraint: StoredConstraint, changing: ChangingColumns): boolean {
  const isKey = constraint.kind === 'index' ? constraint.unique : isRelation(constraint);
  return !!isKey && columnsOf(constraint).some((name) => changing.isRevalued(table, name));
}

/** Drops what the Schema no longer has, and what stands in the way of a change and is added again afterwards. */
export function dropConstraints(migration: MigrationBuilder, changing: ChangingColumns): void {
  const doomed = new Map<StoredConstraint, { table: TableState; summary?: string }>();
  const kept = new Set(migration.tables.map(({ table }) => table));
  const replaced = new Set(migration.enums.filter(({ isReplaced }) => isReplaced).map(({ desired }) => keyOf(desired)));
  for (const pair of migration.tables) {
    const { table } = pair;
    for (const each of table.constraints) {
      if (isAffected(table, each, changing) || isRevaluedKey(table, each, changing)) doomed.set(each, { table });
    }
    for (const each of obsoleteConstraints(pair)) doomed.set(each, { table, summary: `drop ${each.name}` });
  }
  for (const { table } of migration.tables) {
    const keys = table.constraints.filter((constraint) => doomed.has(constraint));
    for (const { table: referrer, foreignKey } of migration.state.referencesTo(table)) {
      const { targetColumns } = foreignKey;
      const mustGo =
        keys.some((key) => isKeyOn(key, targetColumns)) ||
        targetColumns.some((name) => changing.isRetyped(table, name)) ||
        // A table that is dropped at the end must not hold on to the rows of a lookup table until then.
        (!kept.has(referrer) && replaced.has(keyOf(table)));
      if (mustGo && !doomed.has(foreignKey)) doomed.set(foreignKey, { table: referrer });
    }
  }
  for (const { table, foreignKey } of keysInTheWayOfLogging(migration))
    if (!doomed.has(foreignKey)) doomed.set(foreignKey, { table });
  const returning = [...doomed].flatMap(([constraint, { table, summary }]) =>
    summary || hasOutdatedSql(table, constraint, changing) ? [] : [{ table, constraint }],
  );
  guardChangedRules(migration, returning, changing.regenerated);
  for (const isForeignKey of [true, false]) {
    for (const [constraint, { table, summary }] of doomed) {
      if ((constraint.kind === 'foreign key') === isForeignKey) dropConstraint(migration, table, constraint, summary);
    }
  }
}

function hazardsOf(table: TableState, constraint: StoredConstraint): PlannedHazard[] {
  const { kind, name } = constraint;
  const adding = `Adding the ${kind === 'unique' ? 'unique key' : kind} ${name}`;
  const blocked = kind === 'index' || kind === 'foreign key' ? 'writes' : 'reads and writes';
  const lock = `${adding} scans ${displayName(table)}, which blocks ${blocked} meanwhile.`;
  const hazards: PlannedHazard[] = [{ kind: 'lock', message: lock }];
  if (constraint.kind === 'index' && !constraint.unique) return hazards;
  return [...hazards, { kind: 'may fail', message: `${adding} fails if an existing row breaks it.` }];
}

function expectations(migration: MigrationBuilder, table: TableState, constraint: StoredConstraint): Change[] {
  const typed = typedColumnsOf(constraint);
  const columns = typed.map((name) => columnNamed(table, name));
  const ofTarget =
    constraint.kind === 'foreign key'
      ? expectColumns(migration, migration.state.tables.get(keyOf(constraint.target)), constraint.targetColumns)
      : [];
  return [
    ...expectColumns(migration, table, typed),
    ...ofTarget,
    ...expectMembers(migration, sqlOf(constraint), columns),
  ];
}

/** PostgreSQL checks a new foreign key with a query, which row security applies to. */
function validationOf(migration: MigrationBuilder, table: TableState, key: StoredForeignKey): RowAccess | undefined {
  const isNew = (name: StoredName): boolean => {
    const found = migration.state.tables.get(keyOf(name));
    return !!found && migration.created.has(found);
  };
  const reads = [nameOf(table), key.target].filter((name) => !isNew(name));
  const isAllNull = (name: string): boolean => {
    const column = migration.columnOf(table, name);
    if (!column || column.pair.origins.has(name) || !column.desired.nullable) return false;
    return !column.desired.default && !column.desired.generated && column.declared.fill === undefined;
  };
  return reads.length > 0 ? { reads, isHarmless: isNew(table) || key.columns.some(isAllNull) } : undefined;
}

function addConstraint(
  migration: MigrationBuilder,
  table: TableState,
  desired: DesiredTable,
  constraint: StoredConstraint,
): void {
  const { name } = constraint;
  vacateConstraint(migration, table, constraint);
  const body = constraintBody(desired, constraint);
  const isNew = migration.created.has(table);
  const add = body && alterTable(table, `ADD CONSTRAINT ${quoteName(name)} ${body}`);
  migration.add({
    changes: [
      ...expectations(migration, table, constraint),
      { do: 'add constraint', table: nameOf(table), constraint },
    ],
    sql: add
      ? [migration.adopted.has(table) ? unlessItExists(add, migration.indent) : add]
      : desired.declared.indexes.filter((index) => index.name === name).map((index) => createIndex(table, index)),
    hazards: isNew ? [] : hazardsOf(table, constraint),
    summary: isNew ? undefined : `add ${name}`,
    isOnPartitioned: migration.isPartitioned(table),
    rows: constraint.kind === 'foreign key' ? validationOf(migration, table, constraint) : undefined,
  });
}

/** Foreign keys come last, when every table and key is there, so cycles need no care. */
export function addConstraints(migration: MigrationBuilder): void {
  for (const isForeignKey of [false, true]) {
    for (const [key, desired] of migration.desired.tables) {
      const table = migration.state.tables.get(key);
      for (const constraint of desired.constraints) {
        if (!table || (constraint.kind === 'foreign key') !== isForeignKey) continue;
        const exists = table.constraints.some(({ name, kind }) => name === constraint.name && kind === constraint.kind);
        if (!exists) addConstraint(migration, table, desired, constraint);
      }
    }
  }
}
