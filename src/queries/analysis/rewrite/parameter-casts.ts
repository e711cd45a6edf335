// Finds the type of a parameter that PostgreSQL meets too early to tell, as in `$1 IS NULL OR a = $1`, and casts it.
// The places that say nothing of its type are blanked out, and PostgreSQL infers the type from the others.
import { type Engine, SqlError } from '../../../engine/engine';
import { applyEdits, type Edit } from '../../sql/edits';
import { isTestedForNull, standsAlone } from '../../sql/parameter-places';
import { closingOf, codeTokens, isToken, type Token } from '../../sql/tokens';
import type { Catalog } from '../catalog/catalog';
import { typeInCast } from '../catalog/types';
import { orRefusal } from '../statement';

export interface InferredTypes {
  /** By parameter, from 0. */
  readonly types: readonly number[];
  /** The places that need a cast. */
  readonly untyped: readonly Token[];
}

const textType = 25;

/** The errors of a parameter without a type, and of one that was taken for text before its column was met. */
const typingCodes: readonly string[] = ['42P08', '42P18', '42804', '42809', '42883'];

/** They take any array, and give a number. */
const arrayMeasures = ['array_length', 'array_lower', 'array_ndims', 'array_upper', 'cardinality'];

function numberOf(token: Token): number {
  return Number(token.text.slice(1));
}

/** The edit that blanks out a parameter, if its place plainly says nothing of its type. */
function blankAt(tokens: readonly Token[], at: number): Edit | undefined {
  const [name, open, token, next] = [tokens[at - 2], tokens[at - 1], tokens[at], tokens[at + 1]];
  if (token?.kind !== 'numbered') return undefined;
  if (name && isToken(name, ...arrayMeasures) && isToken(open, '(') && isToken(next, ')', ',')) {
    const start = isToken(tokens[at - 3], '.') ? tokens[at - 4]?.start : name.start;
    return { start: start ?? name.start, end: tokens[closingOf(tokens, at - 1)]?.end ?? token.end, text: '(0)' };
  }
  return isTestedForNull(tokens, at) || meetsLiteral(tokens, at, 'string') ? blankOf(token) : undefined;
}

const comparisons = ['=', '<>', '!=', '<', '<=', '>', '>='];

/** Whether a parameter is all of one side of a comparison, and a literal all of the other. */
function meetsLiteral(tokens: readonly Token[], at: number, kind: 'string' | 'number'): boolean {
  const right = at + (isToken(tokens[at + 2], '-') ? 3 : 2);
  if (standsAlone(tokens, at) && isToken(tokens[at + 1], ...comparisons))
    return tokens[right]?.kind === kind && !isToken(tokens[right + 1], '::');
  const left = at - (isToken(tokens[at - 3], '-') ? 4 : 3);
  const endsHere = tokens[at + 1]?.kind !== 'symbol' || isToken(tokens[at + 1], ')', ',');
  const startsThere = isToken(tokens[left], '(', ',', 'where', 'having', 'on', 'when', 'and', 'or', 'not');
  return isToken(tokens[at - 1], ...comparisons) && tokens[at - 2]?.kind === kind && startsThere && endsHere;
}

/**
 * The places of filters such as `$1 = 0 OR price = $1` and `$1 = '' OR email = $1`. PostgreSQL takes the literal's type
 * there, which would make a price an integer, and the comparison of a citext case-sensitive.
 */
export function sentinelTests(sql: string): Token[] {
  const tokens = codeTokens(sql);
  const isTest = (at: number): boolean => meetsLiteral(tokens, at, 'string') || meetsLiteral(tokens, at, 'number');
  const uses = tokens.flatMap((token, at) => (token.kind === 'numbered' ? { token, isTest: isTest(at) } : []));
  const usedOtherwise = new Set(uses.filter((use) => !use.isTest).map(({ token }) => token.text));
  return uses.filter((use) => use.isTest && usedOtherwise.has(use.token.text)).map(({ token }) => token);
}

function blankOf({ start, end }: Token): Edit {
  return { start, end, text: ' NULL ' };
}

/** Whether casts might mend what PostgreSQL refused. */
export function isTypingError({ fields }: SqlError): boolean {
  return typingCodes.includes(fields.code);
}

/** The statement's parameter types, or the error that remains, with an offset into `sql`. `ignored` are blanked too. */
export async function inferTypes(
  engine: Engine,
  sql: string,
  ignored: readonly Token[],
): Promise<InferredTypes | SqlError> {
  const tokens = codeTokens(sql);
  const uses = tokens.filter(({ kind }) => kind === 'numbered');
  const blanks = new Map(
    tokens.flatMap((token, at) => [blankAt(tokens, at) ?? []].flat().map((edit) => [token, edit] as const)),
  );
  for (const use of uses) if (ignored.some(({ start }) => start === use.start)) blanks.set(use, blankOf(use));
  /** The parameters that nothing gives a type. Like a string literal, they are text. */
  const asText = new Set<number>();
  for (;;) {
    const typed = new Set(uses.filter((use) => !blanks.has(use)).map(numberOf));
    for (const use of uses) if (!typed.has(numberOf(use))) asText.add(numberOf(use));
    const given = Array.from({ length: Math.max(0, ...asText) }, (_, index) => (asText.has(index + 1) ? textType : 0));
    const probe = applyEdits(sql, [...blanks.values()]);
    const answer = await orRefusal(engine.describe(probe.text, given));
    if (!(answer instanceof SqlError)) {
      const untyped = uses.filter((use) => blanks.has(use) || asText.has(numberOf(use)));
      return { types: answer.parameterTypes, untyped };
    }
    const { code, offset: position } = answer.fields;
    const offset = position === undefined ? undefined : probe.originalOffset(position);
    const blamed = uses.find((use) => use.start === offset && !blanks.has(use));
    const number = Number(/\$(\d+)/.exec(answer.message)?.[1]);
    if (blamed && (code === '42P08' || code === '42P18')) blanks.set(blamed, blankOf(blamed));
    else if (code === '42P18' && typed.has(number) && !asText.has(number)) asText.add(number);
    else return new SqlError(answer.message, { ...answer.fields, offset });
  }
}

/** Casts these places, which are tokens of the statement. */
export function castEdits(
  catalog: Catalog,
  tokens: readonly Token[],
  places: readonly Token[],
  types: readonly number[],
): Edit[] {
  return places.map((place) => {
    const cast = `${place.text}::${typeInCast(catalog, types[numberOf(place) - 1] ?? textType)}`;
    const next = tokens.find(({ start }) => start >= place.end);
    const text = isToken(next, '[', '.', 'row', 'rows') ? `(${cast})` : cast;
    return { start: place.start, end: place.end, text };
  });
}
