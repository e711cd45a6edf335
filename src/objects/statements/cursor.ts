// Reads the opening words of a statement. That is enough to tell what it is about; the rest is PostgreSQL's to judge.
import { isToken, nameOfToken, type Token } from '../../queries/sql/tokens';
import type { QualifiedName } from '../../schema/model';

/** PostgreSQL cuts a name at 63 bytes. */
function cut(name: string): string {
  return name.length < 16 ? name : new TextDecoder().decode(Buffer.from(name).subarray(0, 63), { stream: true });
}

export class Cursor {
  at = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get token(): Token | undefined {
    return this.tokens[this.at];
  }

  /** Whether these words come next. They are in lower case, with a space between them. */
  sees(phrase: string, at = this.at): boolean {
    return phrase.split(' ').every((word, index) => isToken(this.tokens[at + index], word));
  }

  /** Passes the first of the phrases that comes next. */
  take(...phrases: readonly string[]): string | undefined {
    const found = phrases.find((phrase) => this.sees(phrase));
    this.at += found?.split(' ').length ?? 0;
    return found;
  }

  /** Where the phrase next stands outside parentheses, or -1. */
  find(phrase: string): number {
    return this.tokens.findIndex(({ depth }, at) => at >= this.at && depth === 0 && this.sees(phrase, at));
  }

  /** Goes on after the phrase, if it comes at all. */
  skipPast(phrase: string): boolean {
    const at = this.find(phrase);
    if (at >= 0) this.at = at + phrase.split(' ').length;
    return at >= 0;
  }

  name(): string {
    const token = this.tokens[this.at++];
    return token ? cut(nameOfToken(token) ?? token.text) : '';
  }

  /** A name without a schema means `public`. */
  qualifiedName(): QualifiedName {
    const parts = [this.name()];
    while (this.take('.')) parts.push(this.name());
    return { schema: parts.at(-2) ?? 'public', name: parts.at(-1) ?? '' };
  }

  /** What is left, cut at the commas outside parentheses. */
  items(): Cursor[] {
    const items: Token[][] = [[]];
    for (const token of this.tokens.slice(this.at)) {
      if (token.depth === 0 && isToken(token, ',')) items.push([]);
      else items.at(-1)?.push(token);
    }
    return items.map((tokens) => new Cursor(tokens));
  }
}
