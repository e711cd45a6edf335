// Reads names out of statements and out of PostgreSQL's messages, to tell what a statement is about without parsing it.
import { codeTokens, isToken, nameOfToken, type Token } from '../../queries/sql/tokens';

/** Without a schema, it stands for that name in every schema. */
export interface LooseName {
  readonly schema?: string;
  readonly name: string;
}

export function isNamed(wanted: LooseName, { schema, name }: LooseName): boolean {
  return wanted.name === name && (wanted.schema === undefined || schema === undefined || wanted.schema === schema);
}

/** The tokens, with those inside each string in its place: a DO's body, a command for EXECUTE, a `'task'::regclass`. */
export function deepTokens(sql: string, depth = 2): Token[] {
  return codeTokens(sql).flatMap((token) => {
    if (token.kind !== 'string') return [token];
    const [opening = ''] = /^\$[^$]*\$|^[^']*'/.exec(token.text) ?? [];
    const content = token.text.slice(opening.length, opening.startsWith('$') ? -opening.length : -1);
    return depth > 0 ? deepTokens(opening.startsWith('$') ? content : content.replaceAll("''", "'"), depth - 1) : [];
  });
}

/** Every word and quoted name, keywords among them. */
export function namesIn(sql: string): Set<string> {
  return new Set(deepTokens(sql).flatMap((token) => nameOfToken(token) ?? []));
}

/** The name that starts at `at`, past any IF EXISTS, CONCURRENTLY or ONLY. */
export function nameAt(tokens: readonly Token[], at: number): LooseName | undefined {
  if (isToken(tokens[at], 'if', 'not', 'exists', 'concurrently', 'only')) return nameAt(tokens, at + 1);
  const [first, dot, second] = tokens.slice(at, at + 3);
  const name = first && nameOfToken(first);
  const qualified = isToken(dot, '.') && second ? nameOfToken(second) : undefined;
  if (name === undefined) return undefined;
  return qualified === undefined ? { name } : { schema: name, name: qualified };
}

export const objectWords = (
  'table view function procedure routine aggregate type domain sequence index trigger policy rule schema extension ' +
  'collation statistics configuration dictionary server publication'
).split(' ');

/** What a CREATE, ALTER or DROP names first, and the word for its kind. An index without a name gives none. */
export function subjectOf(sql: string): (LooseName & { readonly word: string }) | undefined {
  const tokens = codeTokens(sql.slice(0, 2000));
  const at = tokens.slice(0, 6).findIndex((token) => isToken(token, ...objectWords));
  const name = isToken(tokens[0], 'create', 'alter', 'drop') && at > 0 ? nameAt(tokens, at + 1) : undefined;
  const word = tokens[at]?.text.toLowerCase() ?? '';
  return name && !(word === 'index' && name.name === 'on') ? { ...name, word } : undefined;
}

/** What a message says does not exist. */
export function missingName(message: string): LooseName | undefined {
  const [, quoted, routine, column] =
    /^(?:[a-z ]+ "(.+?)"(?: .*)? does not exist|(?:function|procedure) (.+?)\(.*does not exist|column (?:\S+\.)?(\S+) does not exist)/s.exec(
      message,
    ) ?? [];
  const text = (quoted ?? routine ?? column)?.replace(/\[\]$/, '').replaceAll('"', '');
  if (text === undefined) return undefined;
  const dot = text.indexOf('.');
  return dot < 0 ? { name: text } : { schema: text.slice(0, dot), name: text.slice(dot + 1) };
}
