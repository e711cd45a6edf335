// Finds each `*` that PostgreSQL has expanded, with the columns that it stands for.
import { isToken, type Token } from '../../sql/tokens';
import type { Statement } from '../statement';
import { type Expression, SubLinkType, type Var } from '../tree/expression-nodes';
import { childrenOf } from '../tree/expressions';
import { EntryKind, type Query, resultEntries, subqueryOf, type TreeNode } from '../tree/query-nodes';

/** The text of a `*`, `alias.*` or `(value).*`. */
export interface StarText {
  readonly start: number;
  readonly end: number;
  /** Where its last dot starts. */
  readonly dot?: number;
  /** For `(value).*`. */
  readonly isOfValue: boolean;
}

export interface Star extends StarText {
  /** The query that it stands in, then those around that. */
  readonly queries: readonly Query[];
  /** The list that it was expanded into, and its places in that list. */
  readonly list: readonly Expression[];
  readonly indexes: readonly number[];
}

/** The index of the token that starts the name or value which ends at `last`. */
function startOfOperand(tokens: readonly Token[], last: number): number {
  const token = tokens[last];
  if (isToken(token, ')', ']')) {
    const open = tokens.findLastIndex(({ depth }, at) => at < last && depth <= (token?.depth ?? 0));
    return isToken(token, ']') ? startOfOperand(tokens, open - 1) : open;
  }
  return isToken(tokens[last - 1], '.') ? startOfOperand(tokens, last - 2) : last;
}

/** Multiplications are among them, but no column starts at one. */
function starTexts(tokens: readonly Token[]): StarText[] {
  return tokens.flatMap((token, at): StarText | [] => {
    if (!isToken(token, '*')) return [];
    const dot = tokens[at - 1];
    if (!isToken(dot, '.')) return { start: token.start, end: token.end, isOfValue: false };
    const first = startOfOperand(tokens, at - 2);
    // In `(p.*).id` it stands for the whole row.
    if (isToken(tokens[first - 1], '(') && isToken(tokens[at + 1], ')') && isToken(tokens[at + 2], '.')) return [];
    const isOfValue = tokens.slice(first, at).some((part) => isToken(part, '(', '['));
    return { start: tokens[first]?.start ?? token.start, end: token.end, dot: dot?.start, isOfValue };
  });
}

/** A grouped column is replaced by a reference to the GROUP BY item. This gives the item. */
export function ungrouped(node: Expression, queries: readonly Query[]): Expression {
  const entry = node.tag === 'VAR' ? queries[node.varlevelsup]?.rtable?.[node.varno - 1] : undefined;
  if (node.tag !== 'VAR' || entry?.rtekind !== EntryKind.group) return node;
  const item = entry.groupexprs?.[node.varattno - 1] ?? node;
  return item.tag === 'VAR' ? { ...item, varlevelsup: node.varlevelsup } : item;
}

function locationOf(node: Expression): number {
  if ('location' in node && node.location >= 0) return node.location;
  const [first] = node.tag === 'SUBSCRIPTINGREF' ? [node.refexpr] : childrenOf(node);
  return first ? locationOf(first) : -1;
}

function isBefore(left: Var, right: Var): boolean {
  return left.varnosyn === right.varnosyn ? left.varattnosyn < right.varattnosyn : left.varnosyn < right.varnosyn;
}

/**
 * In `SELECT id, * … GROUP BY id` both ids have the location of the one GROUP BY item. Such a column is the star's if
 * it lies between its others, or continues them.
 */
function withRepeatedColumns(
  text: StarText,
  nodes: readonly Expression[],
  sure: readonly number[],
  isRepeated: (index: number) => boolean,
): number[] {
  let [first = 0, last = 0] = [sure[0], sure.at(-1)];
  const continues = (index: number, left?: Expression, right?: Expression): boolean =>
    isRepeated(index) &&
    left?.tag === 'VAR' &&
    right?.tag === 'VAR' &&
    isBefore(left, right) &&
    (text.dot === undefined || left.varnosyn === right.varnosyn);
  while (continues(first - 1, nodes[first - 1], nodes[first])) first--;
  while (continues(last + 1, nodes[last], nodes[last + 1])) last++;
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function starsInList(
  statement: Statement,
  texts: readonly StarText[],
  list: readonly Expression[],
  queries: readonly Query[],
): Star[] {
  const nodes = list.map((node) => ungrouped(node, queries));
  const locations = nodes.map(locationOf);
  const isRepeated = (index: number): boolean =>
    nodes[index] !== list[index] &&
    locations.some(
      (location, other) => other !== index && location === locations[index] && isSameItem(list[index], list[other]),
    );
  const found = new Map<StarText, number[]>();
  for (const [index, node] of nodes.entries()) {
    const isField = node.tag === 'FIELDSELECT';
    if (!isField && (node.tag !== 'VAR' || node.varattno <= 0)) continue;
    const offset = statement.offsetOf(locations[index] ?? -1) ?? -1;
    const text = texts.find(({ start, end, isOfValue }) =>
      isOfValue
        ? start <= offset && offset < end && (isField || isAliasInParentheses(statement, start))
        : !isField && start === offset,
    );
    if (text && !isRepeated(index)) found.set(text, [...(found.get(text) ?? []), index]);
  }
  return [...found].map(([text, sure]) => ({
    ...text,
    queries,
    list,
    indexes: withRepeatedColumns(text, nodes, sure, isRepeated),
  }));
}

function isSameItem(left: Expression | undefined, right: Expression | undefined): boolean {
  return left?.tag === 'VAR' && right?.tag === 'VAR' && left.varno === right.varno && left.varattno === right.varattno;
}

/** PostgreSQL takes `(p).*` for `p.*`. */
function isAliasInParentheses({ tokens }: Statement, start: number): boolean {
  const open = tokens.findIndex((token) => token.start === start);
  return isToken(tokens[open + 2], ')') && isToken(tokens[open + 4], '*');
}

/** The star that a column is from, where the tree has taken its row apart: `SET (a, b) = ROW(excluded.*)`. */
function scatteredStar(text: StarText, node: Var, queries: readonly Query[]): Star {
  const names = queries[node.varlevelsup]?.rtable?.[node.varnosyn - 1]?.eref.colnames ?? [];
  const list = names.flatMap((name, index) => (name === '' ? [] : { ...node, varattnosyn: index + 1 }));
  return { ...text, queries, list, indexes: [...list.keys()] };
}

/** All but those directly in an EXISTS, where the columns do not matter. */
export function findStars(statement: Statement): Star[] {
  const texts = starTexts(statement.tokens);
  const stars: Star[] = [];
  const scattered = new Map<number, Star>();
  const search = (list: readonly Expression[], queries: readonly Query[]): void => {
    stars.push(...starsInList(statement, texts, list, queries));
  };
  const visit = (node: TreeNode, outer: readonly Query[], isInExists = false): void => {
    const queries = node.tag === 'QUERY' ? [node, ...outer] : outer;
    const results = node.tag === 'QUERY' ? resultEntries(node) : [];
    if (node.tag === 'QUERY' && !isInExists)
      search(
        results.map(({ expr }) => expr),
        queries,
      );
    if (node.tag === 'VAR' && node.varattno > 0) {
      const offset = statement.offsetOf(node.location);
      const text = texts.find(({ start, dot, isOfValue }) => start === offset && dot !== undefined && !isOfValue);
      if (text && !scattered.has(text.start)) scattered.set(text.start, scatteredStar(text, node, queries));
    }
    if (node.tag === 'ROWEXPR') search(node.args ?? [], queries);
    if (node.tag === 'RANGETBLENTRY') for (const row of node.values_lists ?? []) search(row, queries);
    const exists = node.tag === 'SUBLINK' && node.subLinkType === SubLinkType.exists ? subqueryOf(node) : undefined;
    for (const child of childrenOf(node) as TreeNode[]) {
      const isIgnored = isInExists && child.tag === 'TARGETENTRY' && child.expr.tag === 'VAR';
      if (!isIgnored) visit(child, queries, child === exists);
    }
  };
  if (texts.length > 0) visit(statement.tree.query, []);
  for (const { start } of stars) scattered.delete(start);
  return [...stars, ...scattered.values()];
}
