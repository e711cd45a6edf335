// Statements that run before a conversion, and stop it where PostgreSQL would change a stored value without an error.
import { dollarQuoted, quoteName, quoteQualified, quoteText } from '../../../schema/names/quoting';
import { typeLabel } from '../../definitions';
import type { ColumnPair, MigrationBuilder } from '../migration-builder';
import { isExactNumber, isText, mayEndInSpace, type SizedType } from './casts';

/** `rest` completes a query of the column's table, which it knows as `stored`. */
export function failIfAny(
  migration: MigrationBuilder,
  { table, label }: ColumnPair,
  rest: string,
  trouble: string,
): string {
  const { indent } = migration;
  const body = ` BEGIN
${indent}IF EXISTS (SELECT FROM ${quoteQualified(table)} AS stored${rest}) THEN
${indent}${indent}RAISE data_exception USING MESSAGE = ${quoteText(`${label} ${trouble}`)};
${indent}END IF;
END `;
  return `DO ${dollarQuoted(body)};`;
}

/** Fails the migration if `condition` holds for the text of any value. */
function guard(
  migration: MigrationBuilder,
  column: ColumnPair,
  from: SizedType,
  condition: string,
  trouble: string,
): string {
  const name = `stored.${quoteName(column.desired.name)}`;
  const values = from.isArray ? `unnest(${name}::text[])` : `CAST(${name} AS text)`;
  return failIfAny(migration, column, `, ${values} AS each (item) WHERE ${condition}`, trouble);
}

export function refuseRemoved(
  migration: MigrationBuilder,
  column: ColumnPair,
  from: SizedType,
  removed: readonly string[],
): string {
  const { pair, table, desired } = column;
  const list = removed.map(quoteText).join(', ');
  const { role } = pair.desired.declared;
  if (role.kind === 'lookup' || (role.kind === 'junction' && role.flags.valueColumn === desired.name)) {
    return `DELETE FROM ${quoteQualified(table)} WHERE ${quoteName(desired.name)} IN (${list});`;
  }
  return guard(
    migration,
    column,
    from,
    `each.item IN (${list})`,
    `still holds a removed member (${removed.join(', ')})`,
  );
}

/** An assignment refuses text that is too long, unless the excess is spaces: those it cuts off. */
function refuseCut(
  migration: MigrationBuilder,
  column: ColumnPair,
  from: SizedType,
  to: SizedType,
): string | undefined {
  const [limit] = to.sizes;
  if (!mayEndInSpace(from) || !isText(to) || limit === undefined) return undefined;
  if (isText(from) && limit >= (from.sizes[0] ?? Number.POSITIVE_INFINITY)) return undefined;
  return guard(
    migration,
    column,
    from,
    `char_length(each.item) > ${limit}`,
    `holds text too long for ${typeLabel(column.desired)}`,
  );
}

/** A cast reads '007' as 7 without complaint, which would ruin a postcode. */
function refuseRespelt(
  migration: MigrationBuilder,
  column: ColumnPair,
  from: SizedType,
  to: SizedType,
): string | undefined {
  if (!isText(from) || !isExactNumber(to)) return undefined;
  const trouble = "holds text that a number would not keep, such as '007' or '+7', which needs `using [..]`";
  return guard(migration, column, from, `each.item::${to.name}::text <> each.item`, trouble);
}

export function refuseAltered(
  migration: MigrationBuilder,
  column: ColumnPair,
  from: SizedType,
  to: SizedType,
): string | undefined {
  return refuseCut(migration, column, from, to) ?? refuseRespelt(migration, column, from, to);
}
