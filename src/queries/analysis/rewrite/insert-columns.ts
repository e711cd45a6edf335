// Gives an INSERT without a column list one, since a migrated table has its columns in another order.
import { quoteNames } from '../../../schema/names/quoting';
import type { Edit } from '../../sql/edits';
import { isToken, type Token } from '../../sql/tokens';
import type { Statement } from '../statement';
import { insertsOf } from '../tree/inserts';

/** The index of the last token before the place of the list: that of `INSERT INTO a.b AS c`, or of MERGE's `INSERT`. */
function endOfTarget(tokens: readonly Token[], keyword: number): number {
  if (!isToken(tokens[keyword + 1], 'into')) return keyword;
  let at = keyword + 2;
  while (isToken(tokens[at + 1], '.', 'as')) at += 2;
  return at;
}

/** A parenthesis there may also open the query that gives the rows. A column can be called `values`. */
function opensColumnList(tokens: readonly Token[], at: number): boolean {
  const first = tokens[at + 1];
  const opensQuery =
    isToken(first, 'select', 'with', 'table', '(') || (isToken(first, 'values') && isToken(tokens[at + 2], '('));
  return isToken(tokens[at], '(') && !opensQuery;
}

export function insertColumnEdits({ tree, tokens }: Statement): Edit[] {
  return insertsOf(tree.query, tokens).flatMap(({ entries, keyword }) => {
    const last = endOfTarget(tokens, keyword);
    const end = tokens[last]?.end;
    if (end === undefined || entries.length === 0 || opensColumnList(tokens, last + 1)) return [];
    return { start: end, end, text: ` (${quoteNames(entries.map(({ resname = '' }) => resname))})` };
  });
}
