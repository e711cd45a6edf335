// Refuses `ORDER BY 2` behind a `sqlc.embed`: the writer counts the model as one item, and PostgreSQL its columns.
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { EditedText } from '../sql/edits';
import { codeTokens, isToken, type Token } from '../sql/tokens';
import type { EmbedUse } from './macros';

/** The index of the keyword or bracket that opens the list in which a token stands. */
function startOfList(tokens: readonly Token[], at: number): number {
  const depth = tokens[at]?.depth ?? 0;
  return tokens.findLastIndex(
    (token, index) =>
      index < at && (token.depth < depth || (token.depth === depth && isToken(token, 'select', 'returning', 'by'))),
  );
}

/** If a token is a position in a select list, the depth of that list. */
function depthOfPosition(tokens: readonly Token[], at: number): number | undefined {
  const [before, token, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  const isAlone = isToken(before, 'by', ',', '(') && (after?.kind !== 'symbol' || isToken(after, ',', ')'));
  if (token?.kind !== 'number' || !isAlone) return undefined;
  for (let start = startOfList(tokens, at); start > 0; start = startOfList(tokens, start)) {
    const [word, opening] = [tokens[start - 1], tokens[start]];
    if (isToken(opening, 'by')) return isToken(word, 'order', 'group') ? opening?.depth : undefined;
    if (!isToken(opening, '(')) break;
    if (isToken(word, 'on') && isToken(tokens[start - 2], 'distinct')) return opening?.depth;
    if (!isToken(word, 'by', ',', '(', 'rollup', 'cube', 'sets')) break;
  }
  return undefined;
}

export function positionError(statement: EditedText, embeds: readonly EmbedUse[]): Diagnostic | undefined {
  const embed = embeds.find(({ isElement }) => !isElement);
  if (!embed) return undefined;
  const tokens = codeTokens(statement.text);
  const embedAt = tokens.findIndex(({ start }) => statement.originalOffset(start) === embed.span.start);
  const depth = tokens[embedAt]?.depth ?? 0;
  const earlier = tokens.slice(startOfList(tokens, embedAt) + 1, embedAt);
  const itemsBefore = earlier.filter((token) => token.depth === depth && isToken(token, ',')).length;
  const position = tokens.find(
    (token, at) => Number(token.text) > itemsBefore && (depthOfPosition(tokens, at) ?? Number.NaN) <= depth,
  );
  if (!position) return undefined;
  const start = statement.originalOffset(position.start);
  return error(
    { source: embed.span.source, start, end: start + position.text.length },
    `This position counts each column of the embedded \`${embed.alias}\`, and so may not be the item that it seems.`,
    'Write the name of the column, or give the expression a name with AS and write that.',
  );
}
