// Joins what was written and what PostgreSQL says into a Query, and checks that its command suits its statement.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { StatementFacts } from '../analysis/facts';
import type { Parameter, Query, QueryCommand, Value } from '../model';
import { freeName, parameterName } from '../names';
import type { WrittenQuery } from '../source/written-query';
import { isToken } from '../sql/tokens';
import { misfitError } from './declared-types';
import { doubtOfParameter } from './doubtful-values';
import { type Overrides, parameterLabel, unknownColumnError, withOverride } from './overrides';
import { resolveResult } from './results';
import type { ValueTypes } from './value-types';

/** One for each of the query's statements. */
export type QueryFacts = readonly [StatementFacts, ...StatementFacts[]];

export function readsRows(command: QueryCommand): boolean {
  return /(one|many|stream)$/.test(command);
}

export function methodName({ name }: Pick<WrittenQuery, 'name'>): string {
  return name.text.normalize('NFC').replace(/^\p{Ll}/u, (letter) => letter.toUpperCase());
}

/** Whether each parameter may be NULL, as far as the query's text says. */
export function statedNullability({ parameters }: WrittenQuery, overrides: Overrides): (boolean | undefined)[] {
  return parameters.map(({ isNullable }, index) => {
    const { declared, nullable } = overrides.parameters.get(index) ?? {};
    return declared ? declared.nullable || declared.nullableElements : (nullable ?? (isNullable || undefined));
  });
}

/** A `$1` is called after what stands beside it, unless that name is taken. */
export function nameParameters(
  query: WrittenQuery,
  values: readonly Value[],
  suggestions: readonly (string | undefined)[] = [],
): Parameter[] {
  const taken = new Set([query.sort?.parameter, ...query.parameters.map(({ name }) => name)]);
  return values.map((value, index) => {
    const suggested = parameterName(suggestions[index] ?? '') ?? 'value';
    const name = query.parameters[index]?.name ?? freeName(suggested, (candidate) => taken.has(candidate));
    taken.add(name);
    return { ...value, name };
  });
}

function parameterValues(
  query: WrittenQuery,
  { parameters }: StatementFacts,
  overrides: Overrides,
  types: ValueTypes,
  diagnostics: Diagnostic[],
): Value[] {
  return parameters.map((facts, index) => {
    const written = query.parameters[index];
    if (written?.isSlice && !facts.type.array) {
      const hint = 'Use it as in `id IN (sqlc.slice(ids))`.';
      diagnostics.push(error(written.span, 'A slice stands where one value belongs.', hint));
    }
    const nullable = !!written?.isNullable || facts.takesNull;
    const inferred = { ...types.of(facts), nullable, nullableElements: false };
    const override = overrides.parameters.get(index);
    if (written && !override?.declared)
      diagnostics.push(...doubtOfParameter(facts, inferred, parameterLabel(written, index), written.span, types));
    // No column makes it narrow, and the caller is promised the whole range.
    if (override?.declared?.type.storage.name === 'int8' && facts.type.name === 'int4' && facts.origins.length === 0)
      diagnostics.push(misfitError(override.declared, inferred.type));
    return withOverride(inferred, override, diagnostics);
  });
}

export function commandError(
  { command, commandSpan, parameters, sort, tokens }: WrittenQuery,
  { columnCount, isPlainInsert }: { readonly columnCount: number; readonly isPlainInsert: boolean },
): Diagnostic | undefined {
  const refuse = (message: string, hint: string): Diagnostic => error(commandSpan, `\`:${command}\` ${message}`, hint);
  // `SELECT FROM t` does give rows.
  if (readsRows(command) && columnCount === 0 && !isToken(tokens[0], 'select')) {
    const instead = command.startsWith('batch') ? ':batchexec' : ':exec';
    return refuse('reads rows, and this statement gives no columns.', `Add RETURNING, or use \`${instead}\`.`);
  }
  if (command === 'copyfrom' && !isPlainInsert) {
    const hint = 'Write `INSERT INTO post (title, body) VALUES (@title, @body)`, or use `:batchexec`.';
    return refuse('needs an INSERT into a table of one row of bare parameters, and nothing more.', hint);
  }
  if (!command.startsWith('batch')) return undefined;
  if (sort) return refuse('runs one statement many times, and cannot choose its order.', 'Use `:many`.');
  return parameters.length > 0 ? undefined : refuse('has nothing to vary.', 'Give the query a parameter.');
}

/** What every kind of query has. `statements` are the texts to send. */
export function queryHead(
  query: WrittenQuery,
  statements: readonly string[],
): Pick<Query, 'name' | 'command' | 'comment' | 'span' | 'sql' | 'sort'> {
  const { command, comment, name, sort } = query;
  const orders = (sort?.orders ?? []).map((order, index) => ({ name: order, sql: statements[index] ?? '' }));
  return {
    name: methodName(query),
    command,
    comment,
    span: name.span,
    sql: statements[0] ?? '',
    sort: sort && { parameter: sort.parameter, orders },
  };
}

/** One method serves all orders. A parameter's first use decides its type, and an order may hold that use. */
function sortError({ sort }: WrittenQuery, facts: QueryFacts): Diagnostic | undefined {
  const shapes = facts.map(({ parameters, columns }) =>
    JSON.stringify([parameters.map(({ type }) => type), columns.map(({ type, nullable }) => [type, nullable])]),
  );
  const odd = sort?.orders[shapes.findIndex((shape) => shape !== shapes[0])];
  if (!sort || odd === undefined) return undefined;
  return error(sort.span, `The order ${shown(odd)} changes the query's types.`, 'Cast the parameters that it uses.');
}

export function resolveQuery(
  query: WrittenQuery,
  all: QueryFacts,
  overrides: Overrides,
  types: ValueTypes,
  diagnostics: Diagnostic[],
): Query {
  const [facts] = all;
  const { command } = query;
  const unsuited = commandError(query, { columnCount: facts.columns.length, isPlainInsert: !!facts.plainInsert });
  for (const fault of [unsuited, sortError(query, all)]) if (fault) diagnostics.push(fault);
  if (!readsRows(command))
    for (const override of overrides.columns.values()) diagnostics.push(unknownColumnError(override, [], query));
  const values = parameterValues(query, facts, overrides, types, diagnostics);
  const suggestions = facts.parameters.map(({ suggestedName }) => suggestedName);
  const statements = all.map(({ sql }) => sql);
  return {
    ...queryHead(query, statements),
    parameters: nameParameters(query, values, suggestions),
    ...(readsRows(command)
      ? resolveResult(query, facts.columns, overrides.columns, types, diagnostics)
      : { columns: [] }),
    copy: command === 'copyfrom' ? facts.plainInsert : undefined,
  };
}
