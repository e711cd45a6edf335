// Cuts SQL into tokens, so that text edits leave strings and comments alone. What the tokens mean is PostgreSQL's to say.
import { endOfComment } from '../../migrations/sql-tokens';

export interface Token {
  /** `quoted` is a name in double quotes, `numbered` is `$1`, and `named` is `@name`. */
  readonly kind: 'word' | 'quoted' | 'string' | 'number' | 'numbered' | 'named' | 'symbol' | 'comment';
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** The parentheses and brackets around it. One of those counts as outside itself. */
  readonly depth: number;
  /** A string, name or comment that runs to the end of the text. */
  readonly isUnclosed?: boolean;
}

const letter = String.raw`A-Za-z_\x80-\uffff`;
const word = String.raw`[${letter}][${letter}\d$]*`;

/** The operators that end in `@`. In any other, as in `id=@id`, a last `@` before a name starts a parameter. */
const endingInAt = `(?:[?^]?<@|[@^?]@|@-@)(?=[${letter}"])`;
const operator = String.raw`${endingInAt}|(?:(?!--|/\*|@[${letter}"])[-+*/<>=~!@#%^&|\x60?])+`;

const patterns: readonly (readonly [Token['kind'], string])[] = [
  ['comment', String.raw`--[^\n\r]*|/\*`],
  ['string', String.raw`[eE]'|(?:[bBxXnN]|[uU]&)?'|\$(?:[${letter}][${letter}\d]*)?\$`],
  ['quoted', '(?:[uU]&)?"'],
  ['word', word],
  ['number', String.raw`(?:\d[\d_]*(?:\.(?!\.)[\d_]*)?|\.\d[\d_]*)(?:[eE][-+]?\d+)?\w*`],
  ['numbered', String.raw`\$\d+`],
  ['named', `@(?:${word}|"[^"\n]+")`],
  ['symbol', String.raw`::|:=|${operator}|[^ \t\n\r\f\v]`],
];

const lexeme = new RegExp(patterns.map(([, pattern]) => `(${pattern})`).join('|'), 'g');

function endOfQuoted(text: string, from: number, opening: string): number {
  if (opening.startsWith('$')) {
    const closing = text.indexOf(opening, from);
    return closing < 0 ? -1 : closing + opening.length;
  }
  const quote = opening.at(-1);
  const hasEscapes = /^e/i.test(opening);
  for (let at = from; at < text.length; at++) {
    if (hasEscapes && text[at] === '\\') at++;
    else if (text[at] === quote && text[++at] !== quote) return at;
  }
  return -1;
}

/** All tokens, comments among them. */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  lexeme.lastIndex = 0;
  for (let found = lexeme.exec(sql); found; found = lexeme.exec(sql)) {
    const [opening] = found;
    const kind = patterns[found.indexOf(opening, 1) - 1]?.[0] ?? 'symbol';
    const start = found.index;
    let closed = lexeme.lastIndex;
    if (opening === '/*') closed = endOfComment(sql, start) ?? -1;
    else if (kind === 'string' || kind === 'quoted') closed = endOfQuoted(sql, closed, opening);
    const end = closed < 0 ? sql.length : closed;
    if (opening === ')' || opening === ']') depth--;
    tokens.push({ kind, text: sql.slice(start, end), start, end, depth, isUnclosed: closed < 0 });
    if (opening === '(' || opening === '[') depth++;
    lexeme.lastIndex = end;
  }
  return tokens;
}

/** Without the comments. */
export function codeTokens(sql: string): Token[] {
  return tokenize(sql).filter(({ kind }) => kind !== 'comment');
}

/** Whether it is one of these bare words or symbols, which are given in lower case. */
export function isToken(token: Token | undefined, ...texts: readonly string[]): boolean {
  return (token?.kind === 'word' || token?.kind === 'symbol') && texts.includes(token.text.toLowerCase());
}

/** The name that a word or quoted name stands for. PostgreSQL folds only ASCII letters. */
export function nameOfToken({ kind, text }: Token): string | undefined {
  if (kind === 'word') return text.replace(/[A-Z]/g, (capital) => capital.toLowerCase());
  return kind === 'quoted' && text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : undefined;
}

/** The index of the `)` or `]` that closes the token at `open`, or -1. */
export function closingOf(tokens: readonly Token[], open: number): number {
  const depth = tokens[open]?.depth ?? 0;
  for (let at = open + 1; at < tokens.length; at++) if ((tokens[at]?.depth ?? 0) <= depth) return at;
  return -1;
}
