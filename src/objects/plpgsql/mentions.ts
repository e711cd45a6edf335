// Finds where a routine's body names a table or a column, in its code or in a string that may be SQL.
import { codeTokens, isToken, nameOfToken, type Token } from '../../queries/sql/tokens';
import type { QualifiedName } from '../../schema/model';
import { isReservedWord } from '../../schema/names/quoting';

export interface BodyToken extends Token {
  readonly isInString?: boolean;
}

function tokensInString({ text, start }: Token): BodyToken[] {
  const quoting = /^e'/i.test(text) ? /^e|'|\\[a-z']/gi : /'|\$\w*\$/g;
  return codeTokens(text.replace(quoting, (found) => ' '.repeat(found.length))).map((token) => {
    return { ...token, start: start + token.start, end: start + token.end, isInString: true };
  });
}

/** The words of its strings are among them, but for those of a RAISE's message, which is prose. */
export function bodyTokens(body: string): BodyToken[] {
  return codeTokens(body).flatMap((token, at, tokens) => {
    if (token.kind !== 'string') return [token];
    return isToken(tokens[at - 1], 'raise') || isToken(tokens[at - 2], 'raise') ? [] : tokensInString(token);
  });
}

/** A string may hold a name exactly, as for `format('%I', 'OwnerId')`. */
function spells(tokens: readonly BodyToken[], at: number, name: string): boolean {
  const token = tokens[at];
  if (!token || (nameOfToken(token) !== name && !(token.isInString && token.text === name))) return false;
  if (token.kind !== 'word' || !isReservedWord(name) || isToken(tokens[at - 1], '.')) return true;
  return token.isInString === true && !tokens[at - 1]?.isInString && !tokens[at + 1]?.isInString;
}

/** The name before the dot in front of a token. That of `%I.task` is not known. */
function qualifierOf(tokens: readonly BodyToken[], at: number): string | undefined {
  const token = tokens[at - 2];
  if (!token || !isToken(tokens[at - 1], '.') || tokens[at - 3]?.text.endsWith('%')) return undefined;
  return nameOfToken(token);
}

/** Without `orBare`, only where its schema is written too. */
export function tableMentions(tokens: readonly BodyToken[], table: QualifiedName, orBare = true): BodyToken[] {
  return tokens.filter((_, at) => {
    if (!spells(tokens, at, table.name)) return false;
    const qualifier = qualifierOf(tokens, at);
    return qualifier === undefined ? orBare : qualifier === table.schema;
  });
}

/** The tables that a FROM, JOIN or UPDATE calls by this name. */
function tablesCalled(tokens: readonly BodyToken[], alias: string): string[] {
  return tokens.flatMap((token, at) => {
    if (!isToken(token, 'from', 'join', 'update')) return [];
    const name = isToken(tokens[at + 2], '.') ? at + 3 : at + 1;
    const [table, given] = [tokens[name], tokens[isToken(tokens[name + 1], 'as') ? name + 2 : name + 1]];
    const names = [table && nameOfToken(table), given && nameOfToken(given)];
    return names.includes(alias) ? (names[0] ?? []) : [];
  });
}

/** Not a function or a type of that name, nor what is plainly another table's column. */
export function columnMentions(
  tokens: readonly BodyToken[],
  column: string,
  table: readonly QualifiedName[],
): BodyToken[] {
  return tokens.filter((token, at) => {
    if (!spells(tokens, at, column) || isToken(tokens[at - 1], '::')) return false;
    if (isToken(tokens[at + 1], '(') && token.isInString === tokens[at + 1]?.isInString) return false;
    const qualifier = qualifierOf(tokens, at);
    const owners = qualifier === undefined ? [] : tablesCalled(tokens, qualifier);
    return owners.length === 0 || table.some(({ name }) => owners.includes(name));
  });
}
