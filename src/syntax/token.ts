import type { Token as ParsecToken, TokenPosition } from 'typescript-parsec';
import type { Source, Span } from './source';

export type TokenKind =
  | 'word'
  /** `[..]` and `<..>`, whole; the text is what they hold. */
  | 'bracket'
  | 'angle'
  | '{'
  | '}'
  | '('
  | ')'
  | ','
  | '.'
  | ':'
  | '='
  | '?'
  | 'newline'
  /** Already reported by the lexer. */
  | 'invalid'
  | 'end';

export class Token implements ParsecToken<TokenKind> {
  next: Token | undefined = undefined;
  /** The `///` text of the declaration that starts here. */
  doc: string | undefined = undefined;

  constructor(
    readonly kind: TokenKind,
    readonly text: string,
    readonly source: Source,
    readonly start: number,
    readonly end: number,
    /** Where the token before this one ends. */
    readonly previousEnd: number,
  ) {}

  /** Parsec compares only the index; lines are worked out for the few spans that get reported. */
  get pos(): TokenPosition {
    return { index: this.start, rowBegin: 0, columnBegin: 0, rowEnd: 0, columnEnd: 0 };
  }

  get span(): Span {
    return { source: this.source, start: this.start, end: this.end };
  }

  is(keyword: string): boolean {
    return this.kind === 'word' && this.text.length === keyword.length && this.text.toLowerCase() === keyword;
  }
}
