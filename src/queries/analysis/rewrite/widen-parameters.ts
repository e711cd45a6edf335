// In `price > coalesce($1, 0)` PostgreSQL types the parameter by the literal. This finds the type of its column instead.
import { isToken, type Token } from '../../sql/tokens';
import type { Catalog } from '../catalog/catalog';
import { scalarOid } from '../catalog/types';
import type { Statement } from '../statement';
import type { ParameterNotes } from '../values/parameter-notes';
import type { InferredTypes } from './parameter-casts';

/** In each list, a type gives way to those after it. */
const widenings = [
  ['int4', 'int8', 'numeric', 'float4', 'float8'],
  ['text', 'citext'],
];

/** The widest of the columns' types, if all are wider than the parameter's. */
function widerType(catalog: Catalog, own: number, columns: readonly number[]): number | undefined {
  const nameOf = (oid: number): string => catalog.types.get(oid)?.name.name ?? '';
  const order = widenings.find((names) => names.includes(nameOf(own))) ?? [];
  const rank = (oid: number): number => order.indexOf(nameOf(oid));
  const ranked = columns.toSorted((left, right) => rank(right) - rank(left));
  return ranked.every((oid) => rank(oid) > rank(own)) ? ranked[0] : undefined;
}

function isCast(tokens: readonly Token[], at: number): boolean {
  const next = tokens.find((token, index) => index > at && !isToken(token, ')'));
  return isToken(next, '::') || isToken(tokens[at - 2], 'cast');
}

/** Nothing if every parameter keeps its type. One that the query casts always does. */
export function widenParameters(
  catalog: Catalog,
  { tokens, description }: Statement,
  notes: ParameterNotes,
): InferredTypes | undefined {
  const untyped: Token[] = [];
  const types = description.parameterTypes.map((own, index) => {
    const columns = notes.originsOf(index + 1).map(({ attribute }) => scalarOid(catalog, attribute.type));
    const wider = widerType(catalog, own, columns);
    const isUse = ({ text }: Token): boolean => text === `$${index + 1}`;
    const first = wider === undefined ? undefined : tokens.find(isUse);
    if (wider === undefined || !first || tokens.some((token, at) => isUse(token) && isCast(tokens, at))) return own;
    untyped.push(first);
    return wider;
  });
  return untyped.length > 0 ? { types, untyped } : undefined;
}
