// The comments above a query that start with `@`, and change what it gives. All others are its documentation.
import { shown } from '../../schema/resolution';
import { closest, type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';

/** About the result column or parameter `name`. It sets either the whole type or only whether it may be NULL. */
export type Override = { readonly name: Text } & ({ readonly type: Text } | { readonly nullable: boolean });

export interface SortOrder {
  readonly name: Text;
  readonly sql: Text;
}

export interface Directives {
  readonly comment?: string;
  readonly overrides: readonly Override[];
  readonly orders: readonly SortOrder[];
  /** Where `@unchecked` stands. */
  readonly unchecked?: Span;
}

const name = String.raw`@?"[^"]+"|[^\s,"]+`;

const forms = {
  '@type': { pattern: new RegExp(String.raw`^(${name})\s+(\S.*)$`, 'd'), example: '@type total long?' },
  '@null': { pattern: new RegExp(String.raw`^(?:${name})(?:[\s,]+(?:${name}))*$`, 'd'), example: '@null title' },
  '@notnull': { pattern: new RegExp(String.raw`^(?:${name})(?:[\s,]+(?:${name}))*$`, 'd'), example: '@notnull total' },
  '@sort': { pattern: /^(\p{L}[\p{L}\p{Nd}_]*)\s*:\s*(\S.*)$/du, example: '@sort Newest: created_at DESC, id' },
  '@unchecked': { pattern: /^.*$/d, example: '@unchecked' },
} as const;

type Keyword = keyof typeof forms;

function isKeyword(word: string): word is Keyword {
  return Object.hasOwn(forms, word);
}

function partOf({ text, span }: Text, [from, to]: readonly [number, number] = [0, 0]): Text {
  return { text: text.slice(from, to), span: { source: span.source, start: span.start + from, end: span.start + to } };
}

export function readDirectives(lines: readonly Text[], diagnostics: Diagnostic[]): Directives {
  const prose: string[] = [];
  const overrides: Override[] = [];
  const orders: SortOrder[] = [];
  let unchecked: Span | undefined;
  for (const line of lines) {
    const [opening = '', word = ''] = /^(@[\w-]+)\s*/.exec(line.text) ?? [];
    const keyword = word.toLowerCase();
    if (!isKeyword(keyword)) {
      // Other tools' marks, such as `@sqlc-vet-disable`, mean nothing to a caller. A line may also start with a parameter.
      const meant = closest(word, ['@notnull', '@unchecked']);
      const { span } = partOf(line, [0, word.length]);
      if (meant?.sure) {
        const unknown = error(span, `${shown(word)} means nothing here.`, `Did you mean ${shown(meant.word)}?`);
        diagnostics.push({ ...unknown, replacement: meant.word });
      } else if (!keyword.startsWith('@sqlc')) prose.push(line.text);
      continue;
    }
    const rest = partOf(line, [opening.length, line.text.length]);
    const { pattern, example } = forms[keyword];
    const parts = pattern.exec(rest.text)?.indices;
    if (!parts) {
      diagnostics.push(error(line.span, `This ${shown(keyword)} cannot be read.`, `Write it as in \`-- ${example}\`.`));
    } else if (keyword === '@type') overrides.push({ name: partOf(rest, parts[1]), type: partOf(rest, parts[2]) });
    else if (keyword === '@sort') orders.push({ name: partOf(rest, parts[1]), sql: partOf(rest, parts[2]) });
    else if (keyword === '@unchecked') unchecked = line.span;
    else {
      for (const { 0: text, index } of rest.text.matchAll(new RegExp(name, 'g')))
        overrides.push({ name: partOf(rest, [index, index + text.length]), nullable: keyword === '@null' });
    }
  }
  return { comment: prose.join('\n').trim() || undefined, overrides, orders, unchecked };
}
