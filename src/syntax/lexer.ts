import { type Diagnostic, error } from './diagnostic';
import type { Source } from './source';
import { Token, type TokenKind } from './token';

const plainWord = /[\w-]+(?![\w\u0080-\uffff-])/y;
const anyWord = /[\p{L}\p{Nd}\p{Mn}\p{Mc}_-]+/uy;
const spaces = /(?:[^\S\n]|[\u200b\u2060])+/y;
const separators: ReadonlySet<TokenKind> = new Set(['newline', ',', '{', '}']);
const punctuation = '{}(),.:=?';

function matchEnd(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** The offset just past the quote that closes the one at `open` on the same line. */
export function quoteEnd(text: string, open: number, backslashEscapes: boolean): number | undefined {
  const quote = text[open];
  for (let at = open + 1; at < text.length && text[at] !== '\n'; at++) {
    if (backslashEscapes && text[at] === '\\' && text[at + 1] !== '\n') at++;
    else if (text[at] === quote && text[++at] !== quote) return at;
  }
  return undefined;
}

/** Bounds the search for the end of a bracket that was left open. */
const longestBracket = 65_536;
const letterOrDigit = /[\p{L}\p{N}]/u;

/** The offset just past the `]` that closes the bracket at `open`. */
function bracketEnd(text: string, open: number): number | undefined {
  let depth = 0;
  let firstLine = true;
  for (let at = open; at < text.length && at < open + longestBracket; at++) {
    const character = text[at];
    if (character === '\n') firstLine = false;
    else if (character === '[') depth++;
    else if (character === ']' && --depth === 0) return at + 1;
    else if (character === "'" || character === '"') {
      const escaped = character === "'" && /^\W[eE]$/.test(text.slice(at - 2, at));
      // The apostrophe in a bare value such as [it's] opens no string.
      if (escaped || !letterOrDigit.test(text.charAt(at - 1))) at = (quoteEnd(text, at, escaped) ?? at + 1) - 1;
      // Outside a string, a brace on a later line belongs to a table: the bracket was left open.
    } else if ((character === '{' || character === '}') && !firstLine) return undefined;
  }
  return undefined;
}

function angleEnd(text: string, open: number): number | undefined {
  let depth = 0;
  for (let at = open; at < text.length && text[at] !== '\n'; at++) {
    if (text[at] === '<') depth++;
    else if (text[at] === '>' && --depth === 0) return at + 1;
  }
  return undefined;
}

const hintsByCharacter: Readonly<Record<string, string>> = {
  ';': 'End a column with a comma or a line end.',
  '#': 'Start a comment with `//`.',
  "'": "Put a value in brackets, as in `df ['text']`.",
  '"': "Put a value in brackets, as in `df ['text']`.",
  ']': "Remove it, or quote the value that holds it, as in `df ['a]b']`.",
};

class Lexer {
  private readonly head: Token;
  private last: Token;
  private at = 0;
  private inParentheses = false;
  private lineBreakAt: number | undefined;
  private pendingDoc: string[] = [];
  /** The first word of the latest declaration, for a `///` that follows it on its line. */
  private declarationStart: Token | undefined;
  /** The table or enum whose braces are open. */
  private bodyOwner: Token | undefined;

  constructor(
    private readonly source: Source,
    private readonly diagnostics: Diagnostic[],
  ) {
    this.head = new Token('newline', '', source, 0, 0, 0);
    this.last = this.head;
  }

  run(): Token {
    const { text } = this.source;
    const mostErrors = this.diagnostics.length + 1000;
    // So many bad characters mean that this is no template, and the rest would only be more of them.
    while (this.at < text.length && this.diagnostics.length < mostErrors) {
      const character = text.charAt(this.at);
      if (character === ' ') this.at++;
      else if (character === '\n') this.breakLine(this.at + 1);
      else if (character === '[') this.enclosed('bracket', bracketEnd(text, this.at), ']');
      else if (character === '<') this.enclosed('angle', angleEnd(text, this.at), '>');
      else if (punctuation.includes(character)) this.push(character as TokenKind, character, this.at + 1);
      else if (text.startsWith('//', this.at)) this.lineComment();
      else if (text.startsWith('/*', this.at)) this.blockComment();
      else this.wordOrSpace();
    }
    this.push('end', '', this.at);
    return this.head;
  }

  private link(kind: TokenKind, text: string, start: number, end: number): void {
    this.last.next = new Token(kind, text, this.source, start, end, this.last.end);
    this.last = this.last.next;
  }

  private push(kind: TokenKind, text: string, end: number): void {
    // A line end separates nothing inside parentheses or before an opening brace.
    if (this.lineBreakAt !== undefined && !this.inParentheses && kind !== '{') {
      this.link('newline', '', this.lineBreakAt, this.lineBreakAt);
    }
    this.lineBreakAt = undefined;
    const startsDeclaration = kind === 'word' && !this.inParentheses && separators.has(this.last.kind);
    this.link(kind, text, this.at, end);
    if (startsDeclaration) this.declarationStart = this.last;
    else if (kind === '{') this.bodyOwner = this.declarationStart;
    else if (kind === '}') this.declarationStart = this.bodyOwner;
    if (this.pendingDoc.length > 0 && kind !== ',') {
      this.last.doc = this.pendingDoc.join('\n');
      this.pendingDoc = [];
    }
    if (kind === '(') this.inParentheses = true;
    else if (kind === ')' || kind === '{' || kind === '}') this.inParentheses = false;
    this.at = end;
  }

  private breakLine(resumeAt: number): void {
    this.lineBreakAt ??= this.last.end;
    this.at = resumeAt;
  }

  private refuse(length: number, resumeAt: number, message: string, hint: string): void {
    this.diagnostics.push(error({ source: this.source, start: this.at, end: this.at + length }, message, hint));
    this.push('invalid', '', resumeAt);
  }

  private enclosed(kind: TokenKind, end: number | undefined, closer: string): void {
    const { text } = this.source;
    if (end !== undefined) {
      this.push(kind, text.slice(this.at + 1, end - 1), end);
      return;
    }
    const restOfLine = text.slice(this.at, lineEnd(text, this.at)).replace(/\}$/, '');
    const hint = `Add the missing \`${closer}\`, and check that any quotes before it are closed.`;
    this.refuse(
      1,
      this.at + restOfLine.length,
      `This \`${text[this.at]}\` is ${text.length - this.at > longestBracket ? 'not closed within 64 KiB' : 'never closed'}.`,
      hint,
    );
  }

  private lineComment(): void {
    const end = lineEnd(this.source.text, this.at);
    const comment = this.source.text.slice(this.at, end);
    this.at = end;
    if (!/^\/\/\/(?!\/)/.test(comment)) return;
    const line = comment.slice(3).replace(/\s/g, ' ').replace(/^ /, '').trimEnd();
    const documented = this.lineBreakAt === undefined ? this.declarationStart : undefined;
    if (documented) documented.doc = documented.doc === undefined ? line : `${documented.doc}\n${line}`;
    else this.pendingDoc.push(line);
  }

  private blockComment(): void {
    const { text } = this.source;
    const close = text.indexOf('*/', this.at + 2);
    if (close < 0) this.refuse(2, text.length, 'This comment is never closed.', 'Add the missing `*/`.');
    else if (text.slice(this.at, close).includes('\n')) this.breakLine(close + 2);
    else this.at = close + 2;
  }

  private wordOrSpace(): void {
    const { text } = this.source;
    const plainEnd = matchEnd(plainWord, text, this.at);
    const end = plainEnd ?? matchEnd(anyWord, text, this.at);
    if (end !== undefined) {
      const word = text.slice(this.at, end);
      this.push('word', plainEnd === undefined ? word.normalize('NFC') : word, end);
      return;
    }
    const spaceEnd = matchEnd(spaces, text, this.at);
    if (spaceEnd !== undefined) {
      this.at = spaceEnd;
      return;
    }
    const code = text.codePointAt(this.at) ?? 0;
    const character = String.fromCodePoint(code);
    const shown = /[!-~]/.test(character)
      ? `\`${character}\``
      : `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
    const hint =
      hintsByCharacter[character] ??
      'A name holds letters, digits and `_`; `col [..]` and `table [..]` set any other SQL name.';
    this.refuse(character.length, this.at + character.length, `Unexpected character ${shown}.`, hint);
  }
}

/** The first of a source's linked tokens. The last is always `end`, so no parser meets a missing token. */
export function tokenize(source: Source, diagnostics: Diagnostic[]): Token {
  return new Lexer(source, diagnostics).run();
}
