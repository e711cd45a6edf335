// The SQL of `min` and `max`. A bound is included both as SQL writes it and as the generated C# sends it.

import type { ColumnType, Literal } from '../model';
import { quoteName, quoteText } from '../names/quoting';
import { scalarOf } from '../types/column-types';
import { constantSql } from './constants';
import { day, endOfYear9999 } from './time-literals';

/** A value that orders as PostgreSQL orders the literal in this type. */
export function magnitude(literal: Literal, { storage }: ColumnType): bigint | number {
  if ('microseconds' in literal) return literal.microseconds;
  if (literal.kind !== 'number') return Number.NaN;
  if (storage.name === 'float4') return Math.fround(Number(literal.value));
  if (storage.name === 'float8') return Number(literal.value);
  const [digits = '', exponent = '0'] = literal.value.split('e');
  const [whole = '', fraction = ''] = digits.split('.');
  return BigInt(whole + fraction.padEnd(28 + Number(exponent), '0'));
}

/** What .NET prints for a float: the fewest digits that read back as it. */
function shortestFloat(value: number): number {
  for (let digits = 1; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
}

/** The bound after a trip through a C# float or double, where the column is more exact than that. */
function asSent(bound: Literal, type: ColumnType): Literal {
  const scalar = scalarOf(type);
  if (bound.kind !== 'number' || (scalar !== 'float' && scalar !== 'double')) return bound;
  const held = scalar === 'float' ? Math.fround(Number(bound.value)) : Number(bound.value);
  const sent = scalar === 'float' && type.storage.name === 'numeric' ? shortestFloat(held) : held;
  return { kind: 'number', value: String(sent) };
}

/** Npgsql sends the `MinValue` and `MaxValue` of a date or instant as infinities. */
function isEndOfTime(isMin: boolean, bound: Literal, { storage }: ColumnType): boolean {
  if (bound.kind !== 'date' && bound.kind !== 'dateTime' && bound.kind !== 'instant') return false;
  const step = storage.name === 'date' ? day : 10n ** BigInt(6 - (storage.modifiers[0] ?? 6));
  return bound.microseconds === (isMin ? 0n : endOfYear9999 - step);
}

export function boundSql(isMin: boolean, bound: Literal, column: string, type: ColumnType): string {
  const name = quoteName(column);
  const sent = asSent(bound, type);
  const [edge, sentEdge] = [magnitude(bound, type), magnitude(sent, type)];
  const outer = (isMin ? sentEdge < edge : sentEdge > edge) ? sent : bound;
  // A bare 0.1 would be compared as FLOAT8, and then differ from the FLOAT4 0.1 in the column.
  const isInexact = type.storage.name === 'float4' && bound.kind === 'number' && Number(bound.value) !== edge;
  const sql = `${name} ${isMin ? '>=' : '<='} ${isInexact ? quoteText(bound.value) : constantSql(outer, type)}`;
  return isEndOfTime(isMin, bound, type) ? `(${sql} OR ${name} = '${isMin ? '-' : ''}infinity')` : sql;
}
