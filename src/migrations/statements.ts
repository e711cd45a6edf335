// Cuts a file into statements where psql would, so that a failure has a line even when the server gives no position.

export interface Statement {
  readonly sql: string;
  /** Its offset in the file. */
  readonly start: number;
  /** Its bare words in lower case, with a space between them: no strings, quoted names or comments. */
  readonly words: string;
}

const lexeme =
  /(\s+|--[^\n]*)|(\/\*)|(\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$)|([eE]'|['"])|([A-Za-z_\x80-\uffff][\w$\x80-\uffff]*)|[\s\S]/y;

function endOfComment(text: string, start: number): number {
  const mark = /\/\*|\*\//g;
  mark.lastIndex = start;
  let depth = 0;
  for (let found = mark.exec(text); found; found = mark.exec(text)) {
    depth += found[0] === '/*' ? 1 : -1;
    if (depth === 0) return mark.lastIndex;
  }
  return -1;
}

function endOfQuoted(text: string, from: number, opening: string): number {
  const quote = opening.at(-1);
  for (let at = from; at < text.length; at++) {
    if (text[at] === '\\' && opening.length > 1) at++;
    else if (text[at] === quote && text[++at] !== quote) return at;
  }
  return text.length;
}

function endOfDollarQuoted(text: string, from: number, tag: string): number {
  const closing = text.indexOf(tag, from);
  return closing < 0 ? text.length : closing + tag.length;
}

/** What is never closed runs to the end of the file, for the server to refuse. */
export function splitStatements(text: string): Statement[] {
  const statements: Statement[] = [];
  let start: number | undefined;
  let words: string[] = [];
  let depth = 0;
  /** The open BEGIN ATOMIC and CASE blocks of a routine's body, in which `;` ends nothing. */
  let blocks = 0;
  const finish = (end: number): void => {
    if (start !== undefined) statements.push({ sql: text.slice(start, end), start, words: words.join(' ') });
    start = undefined;
    words = [];
  };
  for (let at = 0, end = 0; at < text.length; at = end) {
    lexeme.lastIndex = at;
    const [token = '', blank, comment, dollarTag, quote, word] = lexeme.exec(text) ?? [];
    end = comment ? endOfComment(text, at) : at + token.length;
    if (blank || (comment && end >= 0)) continue;
    if (token === ';' && depth <= 0 && blocks === 0) {
      finish(at);
      continue;
    }
    start ??= at;
    if (comment) end = text.length;
    else if (dollarTag) end = endOfDollarQuoted(text, end, dollarTag);
    else if (quote) end = endOfQuoted(text, end, quote);
    else if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (word) {
      const lower = word.toLowerCase();
      if ((lower === 'atomic' && words.at(-1) === 'begin') || (lower === 'case' && blocks > 0)) blocks++;
      if (lower === 'end' && blocks > 0) blocks--;
      words.push(lower);
    }
  }
  finish(text.length);
  return statements;
}
