// What stands between the braces of a table or an enum.
import {
  apply,
  choose,
  endsItem,
  expect,
  itemEnd,
  kmid,
  kright,
  many,
  node,
  type Rule,
  seq,
  terminal,
  when,
} from './combinators';
import type { Token } from './token';
import type {
  Attribute,
  ColumnNode,
  ConstraintNode,
  EnumMemberNode,
  PartNode,
  Reference,
  Text,
  TypeNode,
} from './tree';

function textOf({ text, span }: Token): Text {
  return { text, span };
}

export function word(expected: string): Rule<Text> {
  return terminal('word', expected, textOf);
}

export function bracket(expected: string): Rule<Text> {
  return terminal('bracket', expected, ({ text, source, start }) => {
    const trimmed = text.trim();
    const from = start + 1 + text.indexOf(trimmed);
    return { text: trimmed, span: { source, start: from, end: from + trimmed.length } };
  });
}

export function reference(expected: string): Rule<Reference> {
  const qualified = node(
    [word(expected), expect('.', '`.`'), word('a name after the dot')],
    ([schema, , name], span) => ({
      schema,
      name,
      span,
    }),
  );
  const bare = apply(word(expected), (name) => ({ name, span: name.span }));
  return choose<Reference>((token) => (token.next?.kind === '.' ? qualified : bare));
}

function parenthesised<T>(item: Rule<T>, opening: string): Rule<T[]> {
  const rest = many((token) => token.kind === ',', kright(expect(',', '`,`'), item));
  const items = apply(seq(item, rest), ([first, others]) => [first, ...others]);
  return kmid(expect('(', opening), items, expect(')', '`,` or `)`'));
}

const keyword = word('an attribute');
const columnName = word('a column name');
const target = seq(
  reference('the table that the key points at, as in `fk user(id)`'),
  parenthesised(columnName, 'the column that the key points at, as in `fk user(id)`'),
);

function attributeOf(word: Text, span: Attribute['span'], value?: Text): Attribute {
  return { keyword: word.text.toLowerCase(), word, span, value };
}

const flag = terminal('word', 'an attribute', (token) => {
  const word = textOf(token);
  return attributeOf(word, word.span);
});
const valued = node([keyword, bracket('a value in brackets')], ([word, value], span) => attributeOf(word, span, value));
const sqlValued = node([keyword, keyword, bracket('SQL in brackets')], ([word, , value], span) => ({
  ...attributeOf(word, span, value),
  keyword: `${word.text.toLowerCase()} sql`,
}));
const length = node([bracket('a length')], ([value], span) => ({ keyword: 'length', word: value, value, span }));
const foreignKey = node([keyword, target], ([word, [target, columns]], span) => ({
  ...attributeOf(word, span),
  target,
  columns,
}));
const include = node([keyword, parenthesised(columnName, 'columns in parentheses')], ([word, columns], span) => ({
  ...attributeOf(word, span),
  columns,
}));

/** A bracket after one of these is a length, as in `string uq [250]`. */
const neverValued = /^(pk|ag|uq|ix|nn|null|ignore)$/i;

const attribute = choose<Attribute>((token) => {
  if (token.kind === 'bracket') return length;
  if (token.is('fk')) return foreignKey;
  if (token.is('include')) return include;
  if (token.next?.is('sql') && (token.is('df') || token.is('fill'))) return sqlValued;
  return token.next?.kind === 'bracket' && !neverValued.test(token.text) ? valued : flag;
});

export const attributes = many((token) => token.kind === 'word' || token.kind === 'bracket', attribute);

function isArrayMark(token: Token): boolean {
  return token.kind === 'bracket' && token.text.trim() === '';
}

const expectedType = 'a type such as `string` or `int`';
const typeName = reference(expectedType);
const plainType = terminal('word', expectedType, (token): TypeNode => {
  const name = textOf(token);
  return { schema: undefined, name, span: name.span, argument: undefined, rank: 0, optional: false };
});
const decoratedType = node(
  [
    typeName,
    when('angle', expect('angle', '`<`')),
    many(isArrayMark, expect('bracket', '`[]`')),
    when('?', expect('?', '`?`')),
  ],
  ([{ schema, name }, angle, marks, question], span): TypeNode => ({
    schema,
    name,
    span,
    argument: angle && { text: angle.text.trim(), span: angle.span },
    rank: marks.length,
    optional: question !== undefined,
  }),
);
// Most types are one word, and this is the hottest rule.
const type = choose(({ next }) => (next && (next.kind === 'word' || endsItem(next)) ? plainType : decoratedType));

const end = itemEnd('an attribute, a comma or a line end');

const column = node(
  [columnName, type, attributes, end],
  ([name, type, attributes], span, doc): ColumnNode => ({ kind: 'column', name, type, attributes, doc, span }),
);

const columnPart = apply(seq(columnName, attributes), ([subject, attributes]) => ({
  subject,
  isExpression: false,
  attributes,
}));
const expressionPart = apply(seq(bracket('an expression'), attributes), ([subject, attributes]) => ({
  subject,
  isExpression: true,
  attributes,
}));
const parts = parenthesised(
  choose<PartNode>((token) => (token.kind === 'bracket' ? expressionPart : columnPart)),
  'columns in parentheses',
);

function constraint(start: Rule<readonly [Attribute, PartNode[]]>): Rule<ConstraintNode> {
  return node([start, attributes, end], ([[head, parts], attributes], span) => ({
    kind: 'constraint',
    head,
    parts,
    attributes,
    span,
  }));
}

const keyOrIndex = constraint(seq(flag, parts));
const check = constraint(apply(valued, (head) => [head, []]));
const compositeForeignKey = constraint(
  apply(seq(flag, parts, target), ([head, parts, [target, columns]]) => [{ ...head, target, columns }, parts]),
);

/** A column's first word is always its name: only a `(` or `[` makes `pk` or `ck` a keyword there. */
export const tableMember = choose<ColumnNode | ConstraintNode>((token) => {
  if (token.next?.kind === '(') {
    if (token.is('fk')) return compositeForeignKey;
    if (token.is('pk') || token.is('uq') || token.is('ix')) return keyOrIndex;
  }
  return token.next?.kind === 'bracket' && token.is('ck') ? check : column;
});

export const enumMember = node(
  [
    word('a member name'),
    when('=', kright(expect('=', '`=`'), word('a whole number'))),
    when('bracket', bracket('a label')),
    attributes,
    itemEnd('a comma or a line end'),
  ],
  ([name, value, label, attributes], span, doc): EnumMemberNode => ({ name, value, label, attributes, doc, span }),
);
