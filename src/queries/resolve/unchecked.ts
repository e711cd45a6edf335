// A query marked `@unchecked`: its comments give all its types, since the engine cannot.
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Part, Query, Value } from '../model';
import { spanOfTokens } from '../source/query-file';
import type { WrittenQuery } from '../source/written-query';
import { isTestedForNull } from '../sql/parameter-places';
import { codeTokens, isToken, type Token } from '../sql/tokens';
import { type Overrides, parameterLabel } from './overrides';
import { commandError, nameParameters, queryHead, readsRows } from './resolve-query';

const firstWords = 'select with values table insert update delete merge call truncate notify listen lock refresh'.split(
  ' ',
);

function isText({ type }: Value): boolean {
  return type.sql === 'TEXT' || type.sql === 'TEXT[]';
}

/** A `string` is sent and read as text, whatever SQL type it meets. */
function asDeclared(value: Value): Value {
  const { type } = value;
  return isText(value) ? { ...value, type: { ...type, storage: { name: 'text', modifiers: [] } } } : value;
}

/** The functions that take a value of any type, and so give their arguments none. */
const takesAnything = /^(concat|concat_ws|format|num_nulls|num_nonnulls|to_jsonb?|jsonb?_build_(array|object))$/i;

/** PostgreSQL types such a string by its first place. Whether that place plainly has no type. */
function isUntypedAtFirst(tokens: readonly Token[], number: number): boolean {
  const at = tokens.findIndex(({ text }) => text === `$${number}`);
  const [before, token, next] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (!token) return false;
  if (isTestedForNull(tokens, at)) return true;
  const open = tokens.findLastIndex(({ depth }, index) => index < at && depth < token.depth);
  const name = tokens[open - 1]?.text ?? '';
  const isFormat = open === at - 1 && /^(concat_ws|format)$/i.test(name);
  return isToken(before, '(', ',') && isToken(next, ',', ')') && takesAnything.test(name) && !isFormat;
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
  const sent = codeTokens(query.statements[0].text);
  const values = query.parameters.flatMap((parameter, index) => {
    const declared = overrides.parameters.get(index)?.declared;
    if (declared && isText(declared) && isUntypedAtFirst(sent, index + 1)) {
      const cast = `${parameterLabel(parameter, index)}::${declared.type.sql.toLowerCase()}`;
      const hint = `Cast it to the type that it stands for, as in \`${cast}\`.`;
      return refuse(
        parameter.span,
        'In an unchecked query, a string takes its SQL type from its first place, and this has none.',
        hint,
      );
    }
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
