// Finds what PostgreSQL does not know in a statement: `@name`, and the `sqlc.*()` macros.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error, unknownWord } from '../../syntax/diagnostic';
import type { Source, Span } from '../../syntax/source';
import { closingOf, isToken, nameOfToken, type Token } from '../sql/tokens';
import { spanOfTokens } from './query-file';

export interface ParameterUse {
  readonly kind: 'parameter';
  /** With the `IN (..)` around a slice, which is replaced with it. */
  readonly span: Span;
  /** A name as it is written, or the number of a `$1`. */
  readonly key: string | number;
  readonly isNullable?: boolean;
  readonly isSlice?: boolean;
  /** What takes the place of `IN` or `NOT IN`. */
  readonly comparison?: '= ANY' | '<> ALL';
  readonly followsOrderBy?: boolean;
}

export interface EmbedUse {
  readonly kind: 'embed';
  /** With any `AS name`. */
  readonly span: Span;
  /** The table or its alias, as SQL. */
  readonly table: string;
  /** The last name in `table`. */
  readonly alias: string;
  readonly label?: string;
  /** It is gathered into an array, and so stands for one value and not for several columns. */
  readonly isElement: boolean;
}

const macros = ['arg', 'narg', 'slice', 'embed'];

/** A parameter's name keeps its capitals, which show where its words begin. */
function writtenName(token: Token | undefined): string | undefined {
  if (token?.kind === 'word') return token.text;
  return /^(?:@?"([^"]+)"|'([^']+)'|@(.+))$/.exec(token?.text ?? '')?.find((part, index) => index > 0 && part);
}

class MacroReader {
  constructor(
    private readonly source: Source,
    private readonly tokens: readonly Token[],
    private readonly diagnostics: Diagnostic[],
  ) {}

  useAt(at: number): ParameterUse | EmbedUse | undefined {
    const token = this.tokens[at];
    if (token?.kind === 'numbered') return this.parameter(at, at, Number(token.text.slice(1)));
    if (token?.kind === 'named') return this.parameter(at, at, writtenName(token) ?? '');
    const isCall = this.has(at, 'sqlc', '.') && this.has(at + 3, '(') && !this.has(at - 1, '.');
    const close = isCall ? closingOf(this.tokens, at + 3) : -1;
    if (close < 0) return undefined;
    const macro = this.tokens[at + 2]?.text.toLowerCase() ?? '';
    if (macro === 'embed') return this.embed(at, close);
    const span = this.span(at, close);
    if (!macros.includes(macro)) {
      const hint = `They are ${macros.map((name) => `\`sqlc.${name}\``).join(', ')}.`;
      const word = { text: macro, span: this.span(at + 2, at + 2) };
      return this.refuse(unknownWord(word, `${shown(`sqlc.${macro}`)} is not a macro.`, macros, hint));
    }
    const name = close === at + 5 ? writtenName(this.tokens[at + 4]) : undefined;
    if (!name) return this.refuse(error(span, 'This takes one name.', `Write it as in \`sqlc.${macro}(author_id)\`.`));
    if (macro === 'slice') return this.slice(at, close, name);
    return { ...this.parameter(at, close, name), isNullable: macro === 'narg' };
  }

  private has(at: number, ...texts: readonly string[]): boolean {
    return texts.every((text, index) => isToken(this.tokens[at + index], text));
  }

  private span(first: number, last: number): Span {
    const [from, to] = [this.tokens[first], this.tokens[last]];
    return from && to ? spanOfTokens(this.source, from, to) : { source: this.source, start: 0, end: 0 };
  }

  private refuse(diagnostic: Diagnostic): undefined {
    this.diagnostics.push(diagnostic);
    return undefined;
  }

  private parameter(first: number, last: number, key: string | number): ParameterUse {
    const followsOrderBy = this.has(first - 2, 'order', 'by');
    return { kind: 'parameter', span: this.span(first, last), key, followsOrderBy };
  }

  /** One array stands for the list, so the statement's text is the same for any length. */
  private slice(at: number, close: number, name: string): ParameterUse | undefined {
    const brackets = this.has(at - 2, 'in', '(') && this.has(close + 1, ')') ? 1 : 0;
    const keyword = at - 1 - brackets;
    if (this.has(keyword, 'in')) {
      const isNegated = this.has(keyword - 1, 'not');
      const use = this.parameter(keyword - Number(isNegated), close + brackets, name);
      return { ...use, isSlice: true, comparison: isNegated ? '<> ALL' : '= ANY' };
    }
    const depth = (this.tokens[at]?.depth ?? 0) - 1;
    const open = this.tokens.findLastIndex((token, index) => index < at && token.depth === depth);
    const isListed = (this.has(at - 1, ',') || this.has(close + 1, ',')) && this.has(open - 1, 'in', '(');
    if (!isListed || this.has(open + 1, 'select')) return { ...this.parameter(at, close, name), isSlice: true };
    const hint = 'Write `x IN (sqlc.slice(ids)) OR x IN (..)`.';
    return this.refuse(error(this.span(at, close), 'A slice must be all that its `IN (..)` holds.', hint));
  }

  /** The index of the name that a result column is given, with or without AS. */
  private labelAfter(last: number): number | undefined {
    if (this.has(last + 1, 'as')) return last + 2;
    const [name, next] = [this.tokens[last + 1], this.tokens[last + 2]];
    const isName = name !== undefined && nameOfToken(name) !== undefined;
    return isName && (!next || isToken(next, ',', 'from')) ? last + 1 : undefined;
  }

  private embed(at: number, close: number): EmbedUse | undefined {
    const inside = this.tokens.slice(at + 4, close);
    const isName = (token: Token, index: number): boolean =>
      index % 2 === 0 ? nameOfToken(token) !== undefined : isToken(token, '.');
    const last = inside.at(-1);
    const alias = last && inside.every(isName) ? nameOfToken(last) : undefined;
    if (alias === undefined) {
      const hint = 'Write it as in `sqlc.embed(author)`.';
      return this.refuse(error(this.span(at, close), 'This takes a table of the query, or its alias.', hint));
    }
    const before = this.has(at - 1, 'distinct') ? at - 1 : at;
    const isElement = this.has(before - 2, 'array_agg', '(') || this.has(before - 3, 'array', '(', 'select');
    const labelAt = isElement ? undefined : this.labelAfter(close);
    const label = labelAt === undefined ? undefined : writtenName(this.tokens[labelAt]);
    const span = this.span(at, labelAt !== undefined && label !== undefined ? labelAt : close);
    return { kind: 'embed', span, table: inside.map(({ text }) => text).join(''), alias, label, isElement };
  }
}

/** In the order of the text. Faulty ones are reported and left out. */
export function findMacros(
  source: Source,
  tokens: readonly Token[],
  diagnostics: Diagnostic[],
): (ParameterUse | EmbedUse)[] {
  const reader = new MacroReader(source, tokens, diagnostics);
  const uses: (ParameterUse | EmbedUse)[] = [];
  for (const [at, { start }] of tokens.entries()) {
    const use = start >= (uses.at(-1)?.span.end ?? 0) ? reader.useAt(at) : undefined;
    if (use) uses.push(use);
  }
  return uses;
}
