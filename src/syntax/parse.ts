import {
  apply,
  choose,
  endsItem,
  expect,
  kright,
  node,
  type Recovered,
  type Recovery,
  type Rule,
  recovering,
  seq,
  when,
} from './combinators';
import { type Diagnostic, error } from './diagnostic';
import { tokenize } from './lexer';
import { attributes, bracket, enumMember, reference, tableMember, word } from './member-grammar';
import type { Source } from './source';
import type { Token } from './token';
import type { Declaration } from './tree';

/** A `{` means that the next table has begun, and that this one was left open. */
function skipMember(first: Token): Token | undefined {
  let inParentheses = false;
  for (let token: Token | undefined = first; token && token.kind !== '{'; token = token.next) {
    if (token.kind === '(' || token.kind === ')') inParentheses = token.kind === '(';
    if (endsItem(token) && !(inParentheses && token.kind === ',')) return token;
  }
  return undefined;
}

function skipDeclaration(first: Token): Token {
  let token = first;
  let inBody = false;
  while (token.next && token.kind !== '}' && (inBody || token.kind !== 'newline')) {
    inBody ||= token.kind === '{';
    token = token.next;
  }
  return token.next ?? token;
}

function body<T>(member: Rule<T>, hint: Recovery['hint'], diagnostics: Diagnostic[]): Rule<Recovered<T>> {
  const members = recovering(member, { diagnostics, hint, until: '}', skip: skipMember });
  return apply(seq(expect('{', '`{`'), members, when('}', expect('}', '`}`'))), ([open, members, close]) => {
    if (!close) diagnostics.push(error(open.span, 'This `{` is never closed.', 'Add a `}` after its last entry.'));
    return members;
  });
}

/** A stray `(` is nearly always SQL's way to write a size or a call. */
function columnHint({ kind }: Token): string {
  return kind === '('
    ? 'Sizes and SQL go in brackets, as in `string [20]`, `decimal type [NUMERIC(10,2)]`, `df [0]` and `ix ([lower(name)])`.'
    : "Write a column as `name type attributes`, as in `title string uq df ['new']`.";
}

function fileGrammar(diagnostics: Diagnostic[]): Rule<Recovered<Declaration>> {
  const columns = body(tableMember, columnHint, diagnostics);
  const table = node(
    [reference('a table name'), attributes, columns],
    ([name, attributes, { items, complete }], span, doc): Declaration => ({
      kind: 'table',
      name,
      attributes,
      members: items,
      complete,
      doc,
      span,
    }),
  );
  const enumeration = node(
    [
      word('`enum`'),
      reference('an enum name'),
      when(':', kright(expect(':', '`:`'), word('`byte`, `short`, `int` or `long`'))),
      attributes,
      body(enumMember, () => "Write a member as `Name`, `Name = 5` or `Name ['label']`.", diagnostics),
    ],
    ([, name, underlying, attributes, { items, complete }], span, doc): Declaration => ({
      kind: 'enum',
      name,
      underlying,
      attributes,
      members: items,
      complete,
      doc,
      span,
    }),
  );
  const extension = apply(
    kright(word('`extension`'), bracket('a name')),
    (name): Declaration => ({ kind: 'extension', name }),
  );
  // `enum {}` and `enum class [Kind] {}` are tables that happen to have that name.
  const declaration = choose((token) => {
    if (token.is('extension') && token.next?.kind === 'bracket') return extension;
    return token.is('enum') && token.next?.kind === 'word' && token.next.next?.kind !== 'bracket' ? enumeration : table;
  });
  const hint = (): string => 'Write a table as `name { columns }`, and an enum as `enum Name { members }`.';
  return recovering(declaration, { diagnostics, hint, until: 'end', skip: skipDeclaration });
}

/** All that can be read; what cannot is added to `diagnostics`. */
export function parseTemplate(source: Source, diagnostics: Diagnostic[]): Declaration[] {
  const nul = source.text.indexOf('\0');
  if (nul >= 0) {
    diagnostics.push(
      error({ source, start: nul, end: nul + 1 }, 'PostgreSQL cannot store the character NUL.', 'Remove it.'),
    );
  }
  const output = fileGrammar(diagnostics).parse(tokenize(source, diagnostics));
  return (output.successful && output.candidates[0]?.result.items) || [];
}
