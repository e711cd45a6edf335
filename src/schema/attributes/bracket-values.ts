// The ways to read what stands between brackets: as text, as a list, or as SQL.
import { quoteEnd } from '../../syntax/lexer';
import type { Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';
import { type Resolution, shown } from '../resolution';
import { isAtom, oneLine, type SqlToken, scanSql } from './raw-sql';

export function within({ span }: Text, start: number, end: number): Span {
  return { source: span.source, start: span.start + start, end: span.start + end };
}

export function isQuoted({ text }: Text): boolean {
  return text.startsWith("'") || text.startsWith('"');
}

/** A stray quote in bare text pairs with a later one on its line, and takes in all that stands between them. */
function closesTooMuch(text: string): boolean {
  let depth = 0;
  for (const character of text) {
    if (character === '[') depth++;
    else if (character === ']' && --depth < 0) return true;
  }
  return false;
}

/** Bare text as it is, or quoted text without its quotes. */
export function readText(value: Text, resolution: Resolution): string | undefined {
  const { text, span } = value;
  if (text.includes('\n'))
    return resolution.refuse(
      span,
      'Text cannot span lines.',
      "Close the bracket on this line. For a line break, use `df sql [E'a\\nb']`.",
    );
  if (!isQuoted(value)) {
    if (!text.includes(']') || !closesTooMuch(text)) return text.replace(/\s/g, ' ');
    const hint = "Put the whole value in quotes, and double any inside it: `['the ''90s']`.";
    return resolution.refuse(span, `A quote in ${shown(value)} hides a \`]\`.`, hint);
  }
  const quote = text.charAt(0);
  if (quoteEnd(text, 0, false) === text.length) return text.slice(1, -1).replaceAll(quote + quote, quote);
  return resolution.refuse(
    span,
    `The quotes in ${shown(value)} do not enclose it.`,
    "Close the quote at the end, and double any inside it: `'it''s'`.",
  );
}

/** Splits at the commas outside quotes. */
export function readList(value: Text): Text[] {
  const { text } = value;
  const items: Text[] = [];
  const item = /\s*((?:'(?:[^']|'')*'|"(?:[^"]|"")*")?[^,]*),?/y;
  while (item.lastIndex < text.length) {
    const start = item.lastIndex;
    const found = item.exec(text)?.[1]?.trimEnd() ?? '';
    const from = text.indexOf(found, start);
    items.push({ text: found, span: within(value, from, from + found.length) });
  }
  return items;
}

export function scanValue(value: Text, resolution: Resolution): readonly SqlToken[] | undefined {
  const { tokens, fault } = scanSql(value.text);
  if (fault) {
    const hint = 'Brackets hold one SQL expression. Text inside it goes in single quotes.';
    return resolution.refuse(within(value, fault.at, fault.at + 1), `In this SQL, ${fault.cause}.`, hint);
  }
  if (tokens.length === 0)
    return resolution.refuse(value.span, 'These brackets are empty.', 'Put a SQL expression in them.');
  if (tokens.some(({ kind, value }) => kind === 'name' && /^uuid_generate_v[1345]/.test(value))) {
    resolution.extensions.add('uuid-ossp');
  }
  return tokens;
}

/** SQL that can stand wherever a value can, in parentheses if it needs them. */
export function readSqlValue(value: Text, resolution: Resolution): string | undefined {
  const tokens = scanValue(value, resolution);
  if (!tokens) return undefined;
  const sql = oneLine(value.text, tokens);
  return isAtom(tokens) ? sql : `(${sql})`;
}

const identifier = String.raw`[\p{L}_][\p{L}\p{Nd}\p{Mn}\p{Mc}_]*`;

/** C# keeps names in small letters for itself, and only these are types. */
function isKeyword(name: string): boolean {
  return (
    /^[a-z]+$/.test(name) && !/^(bool|s?byte|char|decimal|double|float|u?(short|int|long)|object|string)$/.test(name)
  );
}

/** A C# type name such as `Shop.Settings` or `Dictionary<string, int[]>`, and nothing else. */
export function readTypeName(value: Text, resolution: Resolution): string | undefined {
  const dottedName = new RegExp(String.raw`(?:global::)?${identifier}(?:\.${identifier})*`, 'gu');
  // Every name becomes `T`; a well-formed type then shrinks to a single `T`.
  let shape =
    value.text.length > 500
      ? ''
      : value.text.replace(dottedName, (name) => (isKeyword(name) ? '!' : 'T')).replace(/\s/g, '');
  for (let before = ''; shape !== before; ) {
    before = shape;
    shape = shape.replace(/T<U\??(,U\??)*>|T(?!<)|U\??\[\]/g, 'U');
  }
  if (shape === 'U' && !/[\ud800-\udfff]/.test(value.text)) return value.text.replace(/\s/g, '').replaceAll(',', ', ');
  return resolution.refuse(
    value.span,
    `${shown(value)} is not a C# type name.`,
    'Name a type with its namespace, as in `Shop.Settings` or `List<Shop.Item>`.',
  );
}
