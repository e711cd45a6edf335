// Finds what a statement inserts, in the tree and in the text.
import { isToken, type Token } from '../../sql/tokens';
import type { TargetEntry } from './expression-nodes';
import { Command, type Query } from './query-nodes';

/** An INSERT statement, or an INSERT action of a MERGE. */
export interface Insert {
  readonly query: Query;
  readonly entries: readonly TargetEntry[];
  /** The index of its word INSERT among the tokens, or -1. */
  readonly keyword: number;
}

/** A statement's queries that may write, in the order of the text. Only the outermost WITH can hold one. */
export function writingQueries(query: Query): Query[] {
  const tables = [...(query.cteList ?? [])].sort((left, right) => left.location - right.location);
  return [...tables.map(({ ctequery }) => ctequery), query].filter(({ resultRelation }) => resultRelation > 0);
}

/** INSERT is no reserved word, so it is told from a column of that name by its neighbours. */
function isInsertKeyword(tokens: readonly Token[], at: number): boolean {
  if (!isToken(tokens[at], 'insert')) return false;
  const next = tokens[at + 1];
  return (
    isToken(next, 'into') || (isToken(tokens[at - 1], 'then') && isToken(next, '(', 'values', 'default', 'overriding'))
  );
}

export function insertsOf(statement: Query, tokens: readonly Token[]): Insert[] {
  const inserts = writingQueries(statement).flatMap((query) =>
    [query, ...(query.mergeActionList ?? [])]
      .filter(({ commandType }) => commandType === Command.insert)
      .map(({ targetList = [] }) => ({ query, entries: targetList })),
  );
  const keywords = inserts.length === 0 ? [] : [...tokens.keys()].filter((at) => isInsertKeyword(tokens, at));
  return inserts.map((insert, index) => ({ ...insert, keyword: keywords[index] ?? -1 }));
}
