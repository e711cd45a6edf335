// Statements that run before a conversion, and stop it where PostgreSQL would change a stored value without an error.
import { dollarQuoted, quoteName, quoteQualified, quoteText } from '../../schema/quoting';
import { typeLabel } from '../definitions';
import { isExactNumber, isText, mayEndInSpace, type SizedType } from './casts';
import type { ColumnPair, Draft } from './draft';

/** `rest` completes a query of the column's table, which it knows as `stored`. */
export function failIfAny(draft: Draft, { table, label }: ColumnPair, rest: string, trouble: string): string {
  const { indent } = draft;
  const body = ` BEGIN
${indent}IF EXISTS (SELECT FROM ${quoteQualified(table)} AS stored${rest}) THEN
${indent}${indent}RAISE data_exception USING MESSAGE = ${quoteText(`${label} ${trouble}`)};
${indent}END IF;
END `;
  return `DO ${dollarQuoted(body)};`;
}

/** Fails the migration if `condition` holds for the text of any value. */
function guard(draft: Draft, column: ColumnPair, from: SizedType, condition: string, trouble: string): string {
  const name = `stored.${quoteName(column.wanted.name)}`;
  const values = from.isArray ? `unnest(${name}::text[])` : `CAST(${name} AS text)`;
  return failIfAny(draft, column, `, ${values} AS each (item) WHERE ${condition}`, trouble);
}

export function refuseRemoved(draft: Draft, column: ColumnPair, from: SizedType, removed: readonly string[]): string {
  const { pair, table, wanted } = column;
  const list = removed.map(quoteText).join(', ');
  const { role } = pair.wanted.declared;
  if (role.kind === 'lookup' || (role.kind === 'junction' && role.flags.valueColumn === wanted.name)) {
    return `DELETE FROM ${quoteQualified(table)} WHERE ${quoteName(wanted.name)} IN (${list});`;
  }
  return guard(draft, column, from, `each.item IN (${list})`, `still holds a removed member (${removed.join(', ')})`);
}

/** An assignment refuses text that is too long, unless the excess is spaces: those it cuts off. */
function refuseCut(draft: Draft, column: ColumnPair, from: SizedType, to: SizedType): string | undefined {
  const [limit] = to.sizes;
  if (!mayEndInSpace(from) || !isText(to) || limit === undefined) return undefined;
  if (isText(from) && limit >= (from.sizes[0] ?? Number.POSITIVE_INFINITY)) return undefined;
  return guard(
    draft,
    column,
    from,
    `char_length(each.item) > ${limit}`,
    `holds text too long for ${typeLabel(column.wanted)}`,
  );
}

/** A cast reads '007' as 7 without complaint, which would ruin a postcode. */
function refuseRespelt(draft: Draft, column: ColumnPair, from: SizedType, to: SizedType): string | undefined {
  if (!isText(from) || !isExactNumber(to)) return undefined;
  const trouble = "holds text that a number would not keep, such as '007' or '+7', which needs `using [..]`";
  return guard(draft, column, from, `each.item::${to.name}::text <> each.item`, trouble);
}

export function refuseAltered(draft: Draft, column: ColumnPair, from: SizedType, to: SizedType): string | undefined {
  return refuseCut(draft, column, from, to) ?? refuseRespelt(draft, column, from, to);
}
