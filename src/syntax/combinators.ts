// What typescript-parsec lacks here: its own repetition is quadratic, and its options backtrack past an error.
import type { ParseResult, Parser, ParserOutput } from 'typescript-parsec';
import { type Diagnostic, error } from './diagnostic';
import type { Span } from './source';
import type { Token, TokenKind } from './token';

// The package's index would load a dozen more modules at every start.
export { apply, kmid, kright } from 'typescript-parsec/lib/Parsers/ApplyParser';
export { seq } from 'typescript-parsec/lib/Parsers/SequencialParser';

export type Rule<T> = Parser<TokenKind, T>;
type Output<T> = ParserOutput<TokenKind, T>;

function rule<T>(parse: (token: Token) => Output<T>): Rule<T> {
  return { parse } as Rule<T>;
}

function success<T>(firstToken: Token, nextToken: Token | undefined, result: T): Output<T> {
  return { successful: true, candidates: [{ firstToken, nextToken, result }], error: undefined };
}

/** This grammar is unambiguous, so a success has exactly one candidate. */
function outcome<T>(output: Output<T> & { successful: true }): { nextToken: Token; result: T } {
  return output.candidates[0] as ParseResult<TokenKind, T> & { nextToken: Token };
}

/** One token, built into a result. `expected` completes the sentence "Expected ..." in the user's terms. */
export function terminal<T>(kind: TokenKind, expected: string, build: (token: Token) => T): Rule<T> {
  return rule((token) =>
    token.kind === kind
      ? success(token, token.next, build(token))
      : { successful: false, error: { kind: 'Error', pos: token.pos, message: expected } },
  );
}

export function expect(kind: TokenKind, expected: string): Rule<Token> {
  return terminal(kind, expected, (token) => token);
}

/** Picks the rule by looking ahead. */
export function choose<T>(pick: (token: Token) => Rule<T>): Rule<T> {
  return rule((token) => pick(token).parse(token));
}

/** Optional, but bound to succeed once it has started. */
export function when<T>(kind: TokenKind, item: Rule<T>): Rule<T | undefined> {
  return rule((token) => (token.kind === kind ? item.parse(token) : success(token, token, undefined)));
}

export function many<T>(starts: (token: Token) => boolean, item: Rule<T>): Rule<T[]> {
  return rule((first) => {
    const items: T[] = [];
    let token = first;
    while (starts(token)) {
      const output = item.parse(token);
      if (!output.successful) return output;
      const { nextToken, result } = outcome(output);
      items.push(result);
      token = nextToken;
    }
    return success(first, token, items);
  });
}

/**
 * A sequence built into a node, with the span and the `///` text of all that it matched. Parsec's `seq` copies its
 * results at each step, to allow for ambiguity; on the rules for columns that was most of a parse.
 */
export function node<Parts extends unknown[], T>(
  parts: { [Index in keyof Parts]: Rule<Parts[Index]> },
  build: (results: Parts, span: Span, doc?: string) => T,
): Rule<T> {
  return rule((first) => {
    const results: unknown[] = [];
    let token = first;
    for (const part of parts) {
      const output = part.parse(token);
      if (!output.successful) return output;
      const candidate = outcome(output);
      results.push(candidate.result);
      token = candidate.nextToken;
    }
    const span = { source: first.source, start: first.start, end: token.previousEnd };
    return success(first, token, build(results as Parts, span, first.doc));
  });
}

function describe(token: Token): string {
  if (token.kind === 'newline') return 'the end of the line';
  if (token.kind === 'end') return 'the end of the file';
  if (token.kind === 'bracket') return '`[`';
  return token.kind === 'angle' ? '`<`' : `\`${token.text}\``;
}

export interface Recovered<T> {
  readonly items: T[];
  readonly complete: boolean;
}

export interface Recovery {
  readonly diagnostics: Diagnostic[];
  /** The remedy, given the token that did not fit. */
  hint(found: Token): string;
  /** The token that ends the list. */
  readonly until: TokenKind;
  /** Where to read on after a bad item that starts at `token`; nothing gives up on the list. */
  skip(token: Token): Token | undefined;
}

/** Items between commas and line ends. A bad one is reported and skipped, so that one run finds every error. */
export function recovering<T>(item: Rule<T>, { diagnostics, hint, until, skip }: Recovery): Rule<Recovered<T>> {
  return rule((first) => {
    const items: T[] = [];
    let complete = true;
    let token = first;
    while (token.kind !== until && token.next) {
      if (token.kind === ',' || token.kind === 'newline') {
        token = token.next;
        continue;
      }
      const output = item.parse(token);
      if (output.successful) {
        const { nextToken, result } = outcome(output);
        items.push(result);
        token = nextToken;
        continue;
      }
      complete = false;
      const resumeAt = skip(token);
      if (!resumeAt) break;
      while (token.next && token.start < (output.error.pos?.index ?? 0)) token = token.next;
      if (token.kind !== 'invalid') {
        diagnostics.push(
          error(token.span, `Expected ${output.error.message}, but found ${describe(token)}.`, hint(token)),
        );
      }
      token = resumeAt;
    }
    return success(first, token, { items, complete });
  });
}

/** Succeeds, consuming nothing, where an item of a table or enum may end. */
export function itemEnd(expected: string): Rule<undefined> {
  const failure = expect(',', expected) as Rule<never>;
  return rule((token) => (endsItem(token) ? success(token, token, undefined) : failure.parse(token)));
}

export function endsItem({ kind }: Token): boolean {
  return kind === ',' || kind === 'newline' || kind === '}' || kind === 'end';
}
