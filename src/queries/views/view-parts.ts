// What the objects that belong to a view say about its class: its comments and its indexes.
import type { SchemaObject } from '../../schema/database-objects';
import type { Index } from '../../schema/model';
import { closingOf, codeTokens, isToken, nameOfToken } from '../sql/tokens';

/** By column, and the view's own under undefined. */
export function commentsAmong(parts: readonly SchemaObject[]): Map<string | undefined, string | undefined> {
  const comments = parts.filter(({ kind }) => kind === 'comment');
  return new Map(comments.map(({ facts }) => [facts?.column, facts?.text?.replaceAll('\r\n', '\n')]));
}

/** A btree index on plain columns and all rows, from PostgreSQL's own spelling of it. */
function plainIndex({ name, definition, span }: SchemaObject): Index[] {
  const tokens = codeTokens(definition);
  const open = tokens.findIndex((token) => isToken(token, '('));
  const close = closingOf(tokens, open);
  const list = tokens.slice(open + 1, close).filter((token) => !isToken(token, 'desc'));
  const isPlain = list.every((token, at) => (at % 2 === 0 ? nameOfToken(token) !== undefined : isToken(token, ',')));
  const rest = tokens.slice(close).filter(({ depth }) => depth === 0);
  if (!isToken(tokens[open - 1], 'btree') || !isPlain || rest.some((token) => isToken(token, 'where'))) return [];
  const parts = list.flatMap((token) => nameOfToken(token) ?? []).map((column) => ({ column, descending: false }));
  const nullsNotDistinct = rest.some((token) => isToken(token, 'distinct'));
  return [{ name, unique: isToken(tokens[1], 'unique'), nullsNotDistinct, method: 'btree', parts, include: [], span }];
}

export function indexesAmong(parts: readonly SchemaObject[]): Index[] {
  return parts.filter(({ kind }) => kind === 'index').flatMap(plainIndex);
}
