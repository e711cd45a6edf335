// A conversion to or from a domain is planned for the base type that the template gives. With another, PostgreSQL
// could round or shift the values without an error.
import { quoteText } from '../../../schema/names/quoting';
import type { StoredColumn } from '../../record-format';
import { type ColumnPair, type MigrationBuilder, present } from '../migration-builder';
import { guardStep, type Refusal, refusal } from './blocks';
import { printedType } from './retyped-columns';

function refuseOtherBase({ type, base }: Pick<StoredColumn, 'type' | 'base'>): Refusal[] {
  const isElement = type.endsWith('[]');
  const printed = base && printedType({ type: isElement ? base.slice(0, -2) : base });
  if (!printed) return [];
  const domain = quoteText(isElement ? type.slice(0, -2) : type);
  const query = [
    `WITH RECURSIVE bases (id, sizes) AS (SELECT to_regtype(${domain})::oid, -1 UNION ALL`,
    "\tSELECT typbasetype, typtypmod FROM bases JOIN pg_type ON oid = id AND typtype = 'd')",
    "SELECT base FROM bases JOIN pg_type ON oid = id AND typtype <> 'd', format_type(id, sizes) AS base",
    `WHERE base <> ${quoteText(printed)}`,
  ];
  const remedy = 'Write its base type in the template, as in `type [public.price AS NUMERIC(10,2)]`, and plan again.';
  return [
    { query, message: '% is based on %, not on %.', facts: `${domain}, hit.base, ${quoteText(printed)}`, remedy },
  ];
}

/** For columns that are about to get another type. */
export function guardDomainBases(migration: MigrationBuilder, columns: readonly ColumnPair[]): void {
  const forms = columns.flatMap((column) => [present(column) ?? column.desired, column.desired]);
  const refusals = [...new Map(forms.map((form) => [`${form.type} ${form.base}`, form])).values()].flatMap(
    refuseOtherBase,
  );
  if (refusals.length > 0) migration.add(guardStep(refusal(migration.indent, ...refusals)));
}
