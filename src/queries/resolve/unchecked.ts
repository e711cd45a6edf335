// A query marked `@unchecked`: its comments give all its types, since the engine cannot.
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Part, Query, Value } from '../model';
import { spanOfTokens } from '../source/query-file';
import type { WrittenQuery } from '../source/written-query';
import { isToken } from '../sql/tokens';
import { type Overrides, parameterLabel } from './overrides';
import { commandError, nameParameters, queryHead, readsRows } from './resolve-query';

const firstWords = 'select with values table insert update delete merge call truncate notify listen lock refresh'.split(
  ' ',
);

/** A `string` is sent and read as text, whatever SQL type it meets. */
function asDeclared(value: Value): Value {
  const { type } = value;
  const isText = type.sql === 'TEXT' || type.sql === 'TEXT[]';
  return isText ? { ...value, type: { ...type, storage: { name: 'text', modifiers: [] } } } : value;
}

/** Without the engine, nothing says which columns these stand for. */
function unknownColumns({ embeds, tokens, name, command }: WrittenQuery): Span[] {
  const stars = tokens.filter(
    (token, at) =>
      token.depth === 0 && isToken(token, '*') && isToken(tokens[at - 1], 'select', 'distinct', 'returning', ',', '.'),
  );
  const starSpans = readsRows(command) ? stars.map((star) => spanOfTokens(name.span.source, star)) : [];
  return [...embeds.map(({ span }) => span), ...starSpans];
}

export function resolveUnchecked(query: WrittenQuery, overrides: Overrides, diagnostics: Diagnostic[]): Query {
  const refuse = (span: Span, message: string, hint: string): never[] => {
    diagnostics.push(error(span, message, hint));
    return [];
  };
  const { command, tokens, name, unchecked = name.span } = query;
  const [first] = tokens;
  if (first && !isToken(first, '(', ...firstWords)) {
    const hint = 'A change to the schema belongs in a template or a migration.';
    refuse(spanOfTokens(name.span.source, first), 'This is no statement that reads or writes rows.', hint);
  }
  for (const span of unknownColumns(query))
    refuse(span, 'In an unchecked query, the columns of this are not known.', 'Name them one by one.');
  const values = query.parameters.flatMap((parameter, index) => {
    const declared = overrides.parameters.get(index)?.declared;
    if (declared) return [asDeclared({ ...declared, nullable: declared.nullable || parameter.isNullable })];
    const hint = `Add a line such as \`-- @type ${parameterLabel(parameter, index)} string\`.`;
    return refuse(parameter.span, 'In an unchecked query, this parameter needs a type.', hint);
  });
  const columns = [...overrides.columns.values()].flatMap(({ declared, name: column }) =>
    declared
      ? [{ ...asDeclared(declared), isComputed: true }]
      : refuse(column.span, 'This column needs a type.', 'Use `@type`.'),
  );
  const isLacking = readsRows(command) && overrides.columns.size === 0;
  if (isLacking) {
    const hint = 'Add a line such as `-- @type total long` for each, in their order.';
    refuse(unchecked, 'An unchecked query must declare its result columns.', hint);
  } else if (command === 'copyfrom') {
    refuse(unchecked, 'COPY needs the columns of its table.', 'Describe the table in `stubs`, or use `:batchexec`.');
  } else {
    const unsuited = commandError(query, { columnCount: columns.length, isPlainInsert: false });
    if (unsuited) diagnostics.push(unsuited);
  }
  const members = [...overrides.columns.keys()].map((property, ordinal) => {
    const part: Part = { kind: 'value', ordinal };
    return { property, part };
  });
  const result = members.length === 1 ? members[0]?.part : ({ kind: 'record', members } as const);
  const statements = query.statements.map(({ text }) => text);
  return {
    ...queryHead(query, statements),
    parameters: nameParameters(query, values),
    ...(readsRows(command) ? { columns, result } : { columns: [] }),
  };
}
