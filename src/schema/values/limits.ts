// A column's length, `min` and `max`, which together make one CHECK.
import type { Attribute } from '../../syntax/tree';
import type { Attributes } from '../attributes/attributes';
import type { ColumnType, Literal } from '../model';
import { quoteName } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import { scalarOf, typeLabel } from '../types/column-types';
import { storageTypes } from '../types/storage-types';
import { boundSql, magnitude } from './bounds';
import { readConstant } from './constants';

export interface Limit {
  readonly attribute: Attribute;
  readonly sql: string;
  allows(literal: Literal): boolean;
}

function lengthOf(literal: Literal, type: ColumnType): number {
  if (literal.kind === 'bytes') return literal.hex.length / 2;
  if (literal.kind !== 'text') return 0;
  // CHAR does not count its padding.
  return [...(type.storage.name === 'bpchar' ? literal.value.replace(/ +$/, '') : literal.value)].length;
}

function lengthLimits(attribute: Attribute, column: string, type: ColumnType, resolution: Resolution): Limit[] {
  const isText = scalarOf(type) === 'string' && storageTypes.get(type.storage.name)?.collatable;
  const range = /^(?:(\d{1,9})\s*\.\.\s*)?(\d{1,9})?$/.exec(attribute.value?.text ?? '');
  const [least, most] = [range?.[1], range?.[2]].map((digits) => (digits === undefined ? undefined : Number(digits)));
  if (attribute.value?.text === '') {
    const hint = 'An array is written `T[]`, or `T[]?` if it may be null; its elements never are.';
    resolution.refuse(attribute.span, 'These brackets are empty.', hint);
  } else if (type.array || !(isText || scalarOf(type) === 'byte[]')) {
    const hint =
      scalarOf(type) === 'decimal'
        ? 'Write a precision as in `type [NUMERIC(10,2)]`, and a default as in `df [0]`.'
        : 'Only text and `byte[]` have one. Use `min [..]`, `max [..]` or `ck [..]`, or `df [..]` for a default.';
    resolution.refuse(attribute.span, `${shown(typeLabel(type))} stored as ${shown(type.sql)} has no length.`, hint);
  } else if ((least ?? most) === undefined || most === 0) {
    resolution.refuse(
      attribute.span,
      `${shown(attribute.word)} is not a length.`,
      'Write `[250]`, `[5..250]` or `[5..]`, or `df [..]` for a default.',
    );
  } else if (
    (least ?? 0) > Math.min(most ?? Number.POSITIVE_INFINITY, type.storage.modifiers[0] ?? Number.POSITIVE_INFINITY)
  ) {
    resolution.refuse(
      attribute.span,
      'The least length is above the greatest.',
      'Write the smaller number first, as in `[5..250]`.',
    );
  } else {
    const measure = `${isText ? 'char_length' : 'octet_length'}(${quoteName(column)})`;
    const limits: Limit[] = [];
    if (least !== undefined)
      limits.push({ attribute, sql: `${measure} >= ${least}`, allows: (value) => lengthOf(value, type) >= least });
    if (most !== undefined)
      limits.push({ attribute, sql: `${measure} <= ${most}`, allows: (value) => lengthOf(value, type) <= most });
    return limits;
  }
  return [];
}

function boundLimit(
  attribute: Attribute,
  column: string,
  type: ColumnType,
  resolution: Resolution,
): (Limit & { bound: Literal }) | undefined {
  const { keyword, value, span } = attribute;
  if (type.array || !/^(short|int|long|float|double|decimal|Date|Time)/.test(scalarOf(type) ?? '')) {
    const hint = 'Use `[5..250]` for the length of text, or `ck [..]` for any other rule.';
    return resolution.refuse(span, `\`${keyword}\` needs a number, date or time, not ${shown(typeLabel(type))}.`, hint);
  }
  if (/^(now|utcnow|today|nan)$/i.test(value?.text ?? '')) {
    return resolution.refuse(
      span,
      `\`${keyword}\` needs a fixed value that can be compared.`,
      'Write a number, date or time.',
    );
  }
  const bound = value && readConstant(value, type, resolution);
  if (!bound) return undefined;
  const edge = magnitude(bound, type);
  const sql = boundSql(keyword === 'min', bound, column, type);
  const allows = (literal: Literal): boolean =>
    keyword === 'min' ? magnitude(literal, type) >= edge : magnitude(literal, type) <= edge;
  return { attribute, bound, sql, allows };
}

export function readLimits(attributes: Attributes, column: string, type: ColumnType, resolution: Resolution): Limit[] {
  const length = attributes.get('length');
  if (!length && !attributes.has('min') && !attributes.has('max')) return [];
  const [min, max] = [attributes.get('min'), attributes.get('max')].map(
    (bound) => bound && boundLimit(bound, column, type, resolution),
  );
  if (min && max && !min.allows(max.bound))
    resolution.refuse(
      max.attribute.span,
      '`max` is below `min`, so no value could be stored.',
      'Swap or correct them.',
    );
  return [
    ...(length ? lengthLimits(length, column, type, resolution) : []),
    ...(min ? [min] : []),
    ...(max ? [max] : []),
  ];
}
