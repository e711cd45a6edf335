import { commentOn } from '../../postgres/statements';
import { tableStatements } from '../../postgres/table';
import { keyOf, type Named, type Table } from '../../schema/model';
import { quoteQualified } from '../../schema/quoting';
import { nameOf } from '../definitions';
import type { Change } from '../record-format';
import { companionsOf } from '../state';
import type { WantedTable } from '../wanted';
import { explicitColumn } from './columns';
import type { Draft } from './draft';
import { expectMembers } from './enums';
import { vacateRelation } from './renames';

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
export function createTable(draft: Draft, wanted: WantedTable): void {
  const { schema, columns, comment, declared } = wanted;
  const table = nameOf(wanted);
  for (const name of companionsOf(wanted)) vacateRelation(draft, { schema, name });
  const constraints = wanted.constraints.filter(({ kind }) => kind !== 'foreign key');
  const sql = tableStatements(withExplicitNames(declared), [], { indent: draft.indent, ifNotExists: false });
  const changes: Change[] = [
    ...expectMembers(draft, sql, columns),
    { do: 'create table', table, columns, constraints },
  ];
  if (comment !== undefined) changes.push({ do: 'comment table', table, to: comment });
  draft.add({ changes, sql: [sql], summary: `add ${wanted.name}` });
  draft.created.add(draft.state.tables.get(keyOf(wanted)));
}

export function commentOnTables(draft: Draft): void {
  for (const { table, wanted } of draft.tables) {
    if (table.comment === wanted.comment) continue;
    draft.add({
      changes: [{ do: 'comment table', table: nameOf(table), from: table.comment, to: wanted.comment }],
      sql: [commentOn(`TABLE ${quoteQualified(table)}`, wanted.comment)],
    });
  }
}
