// The steps that create a table or change its comment.
import { commentOn } from '../../postgres/statements';
import { tableStatements } from '../../postgres/table';
import { keyOf, type Named, type Table } from '../../schema/model';
import { quoteQualified } from '../../schema/names/quoting';
import { nameOf } from '../definitions';
import type { DesiredTable } from '../desired-state';
import type { Change } from '../record-format';
import { companionsOf } from '../state';
import { explicitColumn } from './columns/columns';
import { expectMembers } from './enums/enums';
import type { MigrationBuilder } from './migration-builder';
import { adoptTable, mayExist } from './ownership/adopt';
import { vacateRelation } from './renames/renames';

function explicit<Constraint extends Named>(constraint: Constraint): Constraint {
  return { ...constraint, implicitName: false };
}

function withExplicitNames(table: Table): Table {
  return {
    ...table,
    columns: table.columns.map(explicitColumn),
    primaryKey: table.primaryKey && explicit(table.primaryKey),
    uniques: table.uniques.map(explicit),
    checks: table.checks.map(explicit),
    foreignKeys: [],
  };
}

/** With its indexes, comments and seed rows, but without its foreign keys. */
export function createTable(migration: MigrationBuilder, desired: DesiredTable): void {
  const { schema, columns, comment, partitionBy, unlogged, declared } = desired;
  const table = nameOf(desired);
  for (const name of companionsOf(desired)) vacateRelation(migration, { schema, name });
  const constraints = desired.constraints.filter(({ kind }) => kind !== 'foreign key');
  const sql = tableStatements(withExplicitNames(declared), [], { indent: migration.indent, ifNotExists: false });
  const changes: Change[] = [
    ...expectMembers(migration, sql, columns),
    { do: 'create table', table, partitionBy, unlogged, columns, constraints },
  ];
  if (comment !== undefined) changes.push({ do: 'comment table', table, to: comment });
  const isAdopted = mayExist(migration, desired);
  migration.add({
    changes,
    ...(isAdopted ? adoptTable(migration, desired, sql) : { sql: [sql], summary: `add ${desired.name}` }),
  });
  (isAdopted ? migration.adopted : migration.created).add(migration.state.tables.get(keyOf(desired)));
}

export function commentOnTables(migration: MigrationBuilder): void {
  for (const { table, desired } of migration.tables) {
    if (table.comment === desired.comment) continue;
    migration.add({
      changes: [{ do: 'comment table', table: nameOf(table), from: table.comment, to: desired.comment }],
      sql: [commentOn(`TABLE ${quoteQualified(table)}`, desired.comment)],
    });
  }
}
