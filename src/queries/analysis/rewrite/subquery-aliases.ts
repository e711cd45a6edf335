// Gives an alias to each subquery in FROM that has none, since PostgreSQL needs one before version 16.
import { freeName } from '../../names';
import type { Edit } from '../../sql/edits';
import { closingOf, isToken, nameOfToken, type Token } from '../../sql/tokens';
import type { Statement } from '../statement';
import { EntryKind } from '../tree/query-nodes';

const clauses = 'where group having window order limit offset fetch for union intersect except returning'.split(' ');
const joins = 'join inner left right full cross natural on using'.split(' ');

function startsFromItem(tokens: readonly Token[], open: number): boolean {
  const before = tokens[open - 1];
  if (isToken(before, 'from')) return !isToken(tokens[open - 2], 'distinct');
  if (!isToken(before, ',')) return isToken(before, 'join', 'lateral', 'using');
  const depth = before?.depth ?? 0;
  const clause = tokens.findLast(
    (token, at) =>
      at < open &&
      (token.depth < depth || (token.depth === depth && isToken(token, 'from', 'using', 'select', 'set', ...clauses))),
  );
  return isToken(clause, 'from', 'using');
}

/** The tree does not say where such a subquery stands. Unless the text shows just as many, it is left as it is. */
export function subqueryAliasEdits({ tree, tokens }: Statement): Edit[] {
  const unnamed = tree.nodes.filter(
    (node) => node.tag === 'RANGETBLENTRY' && node.rtekind === EntryKind.subquery && node.inFromCl && !node.alias,
  );
  if (unnamed.length === 0) return [];
  const ends = tokens.flatMap((token, at) => {
    const opensQuery = isToken(token, '(') && isToken(tokens[at + 1], 'select', 'with', 'values', 'table', '(');
    if (!opensQuery || !startsFromItem(tokens, at)) return [];
    const close = closingOf(tokens, at);
    const next = tokens[close + 1];
    const isJoin = tokens.slice(at, close).some((each) => each.depth === token.depth + 1 && isToken(each, 'join'));
    if (isJoin && isToken(tokens[at + 1], '(')) return [];
    return !next || isToken(next, ')', ',', ...clauses, ...joins) ? (tokens[close]?.end ?? []) : [];
  });
  if (ends.length !== unnamed.length) return [];
  const taken = new Set(tokens.map(nameOfToken));
  return ends.map((end) => {
    const alias = freeName('subquery', (name) => taken.has(name));
    taken.add(alias);
    return { start: end, end, text: ` AS ${alias}${tokens.some(({ start }) => start === end) ? ' ' : ''}` };
  });
}
