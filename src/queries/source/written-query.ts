// Turns a named statement into plain SQL with numbered parameters, which PostgreSQL can judge.
import { memberName } from '../../schema/names/casing';
import { shown } from '../../schema/resolution';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import { parameterName } from '../names';
import { applyEdits, type Edit, type EditedText } from '../sql/edits';
import { isToken, tokenize } from '../sql/tokens';
import { type Directives, readDirectives, type SortOrder } from './directives';
import { type EmbedUse, findMacros, type ParameterUse } from './macros';
import { positionError } from './positions';
import type { NamedStatement } from './query-file';

export interface WrittenParameter {
  /** In camelCase. A `$1` has none. */
  readonly name?: string;
  /** Its first use. */
  readonly span: Span;
  readonly isNullable: boolean;
  readonly isSlice: boolean;
}

/** A query as its file has it, before PostgreSQL has seen it. */
export interface WrittenQuery extends NamedStatement, Omit<Directives, 'orders'> {
  /** For `$1`, `$2` and so on. */
  readonly parameters: readonly WrittenParameter[];
  readonly embeds: readonly EmbedUse[];
  /** One, or one for each sort order. */
  readonly statements: readonly [EditedText, ...EditedText[]];
  readonly sort?: { readonly parameter: string; readonly span: Span; readonly orders: readonly string[] };
}

type Use = ParameterUse | EmbedUse;

/** Npgsql counts parameters in 16 bits. */
const mostParameters = 65_535;

function isParameter(use: Use): use is ParameterUse {
  return use.kind === 'parameter';
}

/** `@user_id` and `@userId` would have one name in C#, and so are one parameter. */
function identityOf({ key }: ParameterUse): string | number {
  return typeof key === 'number' ? key : (parameterName(key) ?? 'value');
}

/** A `$1` keeps its number, and names take the free ones in the order of their first use. */
function numberParameters(uses: readonly ParameterUse[], diagnostics: Diagnostic[]): Map<string | number, number> {
  const identities = new Set(uses.map(identityOf));
  const numbers = new Map<string | number, number>();
  let next = 1;
  for (const identity of identities) {
    while (identities.has(next)) next++;
    numbers.set(identity, typeof identity === 'number' ? identity : next++);
  }
  const most = Math.min(identities.size, mostParameters);
  const stray = uses.find((use) => (numbers.get(identityOf(use)) || Number.POSITIVE_INFINITY) > most);
  if (stray) {
    const hint = 'Number them from `$1` without a gap, or name them, as in `@id`.';
    diagnostics.push(error(stray.span, `This query's parameters can only be numbered 1 to ${most}.`, hint));
  }
  return numbers;
}

function editFor(use: Use, numbers: ReadonlyMap<string | number, number>): Edit {
  const { source, start, end } = use.span;
  let text: string;
  if (use.kind === 'embed') text = use.isElement ? use.table : `${use.table}.*`;
  else {
    const parameter = `$${numbers.get(identityOf(use))}`;
    text = use.comparison ? `${use.comparison}(${parameter})` : parameter;
  }
  // `LIMIT@n` must not become one word, nor `sqlc.arg(a)AND`.
  const gap = (neighbour = ''): string => (/[\w$\x80-\uffff]/.test(neighbour) ? ' ' : '');
  return { start, end, text: gap(source.text[start - 1]) + text + gap(source.text[end]) };
}

/** The pieces of an order's SQL, each of which still points at its place in the comment. */
function orderPieces(
  { sql }: SortOrder,
  numbers: ReadonlyMap<string | number, number>,
  diagnostics: Diagnostic[],
): Pick<Edit, 'text' | 'copiedFrom'>[] {
  const { source, start } = sql.span;
  const all = tokenize(sql.text).map((token) => ({ ...token, start: start + token.start, end: start + token.end }));
  const tokens = all.filter(({ kind }) => kind !== 'comment');
  const last = tokens.at(-1);
  if (last?.depth !== 0 || all.some((token) => token.isUnclosed || token.depth < 0 || isToken(token, ';'))) {
    diagnostics.push(error(sql.span, 'This is not a list to order by.', 'Write it as in `created_at DESC, id`.'));
    return [];
  }
  const pieces: Pick<Edit, 'text' | 'copiedFrom'>[] = [];
  let done = start;
  for (const use of findMacros(source, tokens, diagnostics)) {
    if (!isParameter(use) || !numbers.has(identityOf(use))) {
      const message = 'A sort order can only use the parameters that its statement uses too.';
      diagnostics.push(error(use.span, message, 'Select the expression under a name, and order by that name.'));
    }
    pieces.push({ text: source.text.slice(done, use.span.start), copiedFrom: done });
    pieces.push({ text: editFor(use, numbers).text, copiedFrom: use.span.start });
    done = use.span.end;
  }
  return [...pieces, { text: source.text.slice(done, last.end), copiedFrom: done }];
}

/** The uses of `@sort`, or else of the name that directly follows ORDER BY. */
function sortUses(uses: readonly ParameterUse[], [order]: readonly SortOrder[], diagnostics: Diagnostic[]): Use[] {
  if (!order) return [];
  const named = uses.filter(({ key }) => typeof key === 'string');
  const chosen = named.find((use) => identityOf(use) === 'sort') ?? named.find((use) => use.followsOrderBy);
  if (chosen) return named.filter((use) => identityOf(use) === identityOf(chosen));
  diagnostics.push(error(order.name.span, 'The statement has no place for this order.', 'Write `ORDER BY @sort`.'));
  return [];
}

function orderNames(orders: readonly SortOrder[], diagnostics: Diagnostic[]): string[] {
  const names = orders.map(({ name }) => memberName(name.text));
  const repeated = orders.find(({ name }, index) => names.indexOf(memberName(name.text)) < index)?.name;
  if (repeated) diagnostics.push(error(repeated.span, `The order ${shown(repeated)} is given twice.`, 'Rename one.'));
  return names;
}

function parametersOf(
  uses: readonly ParameterUse[],
  numbers: ReadonlyMap<string | number, number>,
): WrittenParameter[] {
  const byNumber = new Map<number, WrittenParameter>();
  for (const use of uses) {
    const identity = identityOf(use);
    const number = numbers.get(identity) ?? 0;
    const earlier = byNumber.get(number);
    byNumber.set(number, {
      name: typeof identity === 'string' ? identity : undefined,
      span: earlier?.span ?? use.span,
      isNullable: !!(earlier?.isNullable || use.isNullable),
      isSlice: !!(earlier?.isSlice || use.isSlice),
    });
  }
  return [...byNumber].sort(([left], [right]) => left - right).map(([, parameter]) => parameter);
}

/** Nothing after an error, which is added to `diagnostics`. */
export function readQuery(statement: NamedStatement, diagnostics: Diagnostic[]): WrittenQuery | undefined {
  const before = diagnostics.length;
  const { tokens } = statement;
  const { source } = statement.name.span;
  const { orders, ...directives } = readDirectives(statement.comments, diagnostics);
  const all = findMacros(source, tokens, diagnostics);
  const sorts = sortUses(all.filter(isParameter), orders, diagnostics);
  const uses = all.filter((use) => !sorts.includes(use));
  const numbers = numberParameters(uses.filter(isParameter), diagnostics);
  const rewrite = (pieces: readonly Pick<Edit, 'text' | 'copiedFrom'>[]): EditedText => {
    const sorting = sorts.flatMap(({ span: { start, end } }): Edit[] => [
      ...pieces.map((piece) => ({ ...piece, start, end: start })),
      { start, end, text: '' },
    ]);
    const edits = [...uses.map((use) => editFor(use, numbers)), ...sorting];
    return applyEdits(source.text, edits, tokens[0]?.start, tokens.at(-1)?.end);
  };
  const [first = rewrite([]), ...others] = orders.map((order) => rewrite(orderPieces(order, numbers, diagnostics)));
  const [sortUse] = sorts.filter(isParameter);
  const sort = sortUse && {
    parameter: String(identityOf(sortUse)),
    span: sortUse.span,
    orders: orderNames(orders, diagnostics),
  };
  const embeds = uses.filter((use) => use.kind === 'embed');
  const misleading = [first, ...others].flatMap((each) => positionError(each, embeds) ?? []);
  diagnostics.push(...new Map(misleading.map((each) => [each.span?.start, each])).values());
  if (diagnostics.length > before) return undefined;
  return {
    ...statement,
    ...directives,
    parameters: parametersOf(uses.filter(isParameter), numbers),
    embeds,
    statements: [first, ...others],
    sort,
  };
}
