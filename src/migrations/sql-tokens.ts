// The tokens of a SQL script, as far as psql knows them: enough to tell words from strings, names and comments.

export interface SqlToken {
  /** `blank` includes comments. `quoted` is a string, a quoted name, or a comment that is never closed. */
  readonly kind: 'blank' | 'word' | 'quoted' | 'symbol';
  readonly end: number;
}

const lexeme =
  /([ \t\r\f\v]+|\n|--[^\n\r]*)|(\/\*)|(\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$)|([ebxn]?'|(?:u&)?["'])|([A-Za-z_\x80-\uffff][\w$\x80-\uffff]*)|\d+\.?|[\s\S]/iy;

/** Comments nest. Nothing when this one is never closed. */
export function endOfComment(text: string, start: number): number | undefined {
  const mark = /\/\*|\*\//g;
  mark.lastIndex = start;
  let depth = 0;
  for (let found = mark.exec(text); found; found = mark.exec(text)) {
    depth += found[0] === '/*' ? 1 : -1;
    if (depth === 0) return mark.lastIndex;
  }
  return undefined;
}

function endOfQuoted(text: string, from: number, quote: string, hasEscapes: boolean): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === '\\' && hasEscapes) at++;
    else if (text[at] === quote && text[++at] !== quote) return at;
  }
  return text.length;
}

/** What is never closed runs to the end. Without `standardStrings`, a backslash escapes in a plain string too. */
export function tokenAt(text: string, at: number, standardStrings = true): SqlToken {
  lexeme.lastIndex = at;
  const [token = '', blank, comment, dollarTag, quote, word] = lexeme.exec(text) ?? [];
  const end = at + token.length;
  if (comment) {
    const closed = endOfComment(text, at);
    return closed === undefined ? { kind: 'quoted', end: text.length } : { kind: 'blank', end: closed };
  }
  if (dollarTag) {
    const closing = text.indexOf(dollarTag, end);
    return { kind: 'quoted', end: closing < 0 ? text.length : closing + dollarTag.length };
  }
  if (quote) {
    const hasEscapes = /^e'/i.test(quote) || (!standardStrings && /^n?'/i.test(quote));
    return { kind: 'quoted', end: endOfQuoted(text, end, quote.slice(-1), hasEscapes) };
  }
  if (blank) return { kind: 'blank', end };
  return { kind: word ? 'word' : 'symbol', end };
}

/** Each token's text, without comments. A bare word is in lower case, as PostgreSQL reads it. */
export function tokensOf(sql: string): string[] {
  const tokens: string[] = [];
  for (let at = 0; at < sql.length; ) {
    const { kind, end } = tokenAt(sql, at);
    const token = sql.slice(at, end);
    if (kind !== 'blank') tokens.push(kind === 'word' ? token.replace(/[A-Z]+/g, (part) => part.toLowerCase()) : token);
    at = end;
  }
  return tokens;
}

/** The same, but with the tokens of a dollar-quoted body, such as a DO's, in its place. */
export function tokensWithBodies(sql: string): string[] {
  return tokensOf(sql).flatMap((token) => {
    const tag = /^\$\w*\$/.exec(token)?.[0];
    return tag ? tokensOf(token.slice(tag.length, -tag.length)) : [token];
  });
}

/** The name that a word or a quoted name of `tokensOf` stands for. */
export function nameIn(token: string): string {
  return token.startsWith('"') ? token.slice(1, -1).replaceAll('""', '"') : token;
}
