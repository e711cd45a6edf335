// PostgreSQL writes `code IN ('a', 'b')` on a varchar in a way that reads back as another tree, and so is written
// differently the next time. So it does with a BETWEEN that other conditions follow.
import { withBetween } from './nested-logic';

const element = `'(?:[^']|'')*'::character varying`;
const varcharList = new RegExp(
  String.raw`(::text \S+ (?:ANY|ALL) \()\((ARRAY\[${element}(?:, ${element})*\])\)::text\[\]`,
  'g',
);

/** Leaves the cast of such a list to PostgreSQL, which then builds the very tree that it had. */
export function stableSql(sql: string): string {
  return withBetween(sql.includes('::text[]') ? sql.replace(varcharList, '$1$2') : sql);
}
