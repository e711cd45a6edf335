// How a value of one type becomes a value of another, and what that can cost. An explicit cast to a sized type cuts
// text off silently, so casts here name the type alone: assigning the result to the column then checks its size.
import { quoteQualified } from '../../../schema/names/quoting';
import { storageTypes } from '../../../schema/types/storage-types';
import { isNativeEnum } from '../../definitions';
import type { StoredColumn } from '../../record-format';

export interface SizedType {
  /** A key of `storageTypes`, or a qualified name. */
  readonly name: string;
  readonly sizes: readonly number[];
  /** What stands in its parentheses, in lower case and without spaces. An extension's may be words. */
  readonly modifiers: string;
  readonly isArray: boolean;
  readonly isEnum?: boolean;
}

export interface Cast {
  /** The types to cast through. Without these or `compute`, PostgreSQL converts on assignment. */
  readonly through?: readonly string[];
  readonly compute?: (value: string) => string;
  readonly mayFail?: boolean;
  /** What the new type cannot hold. */
  readonly loss?: string;
  /** What the conversion has to assume, and `using [..]` can settle. */
  readonly guess?: string;
}

export function parseType(type: string): SizedType {
  const [, name = type, sizes, array] = /^(.*?)(?:\(([\w, ]*)\))?(\[\])?$/s.exec(type) ?? [];
  const modifiers = sizes?.replaceAll(' ', '').toLowerCase() ?? '';
  return { name, sizes: sizes?.split(',').map(Number) ?? [], modifiers, isArray: array !== undefined };
}

export function sizedTypeOf(column: StoredColumn): SizedType {
  const type = parseType(column.type);
  return column.enum && isNativeEnum(column) ? { ...type, name: quoteQualified(column.enum), isEnum: true } : type;
}

/** What its values are: a domain's are those of its base type. */
export function valueTypeOf(column: StoredColumn): SizedType {
  return sizedTypeOf({ ...column, type: column.base ?? column.type });
}

const integerDigits = new Map(Object.entries({ int2: 5, int4: 10, int8: 19 }));
const textTypes = ['text', 'varchar', 'bpchar', 'citext'];
const floatTypes = ['float4', 'float8'];
const numberTypes = [...integerDigits.keys(), ...floatTypes, 'numeric', 'money'];
const unlimited = Number.POSITIVE_INFINITY;
const sessionZone = "the time zone of the migration's session";
const idleSpaces = 'that trailing spaces mean nothing';
const idleLayout = 'that repeated keys, the order of keys and spacing mean nothing';

/** It holds a number as it is given, or else refuses it. */
export function isExactNumber({ name, sizes }: SizedType): boolean {
  return integerDigits.has(name) || (name === 'numeric' && sizes.length === 0);
}

export function isText({ name }: SizedType): boolean {
  return textTypes.includes(name);
}

/** The digits that a number type holds before and after the point. */
function digitsOf({ name, sizes: [precision, scale = 0] }: SizedType): { whole: number; fraction: number } {
  if (name === 'money') return { whole: 17, fraction: 2 };
  if (precision !== undefined) return { whole: precision - scale, fraction: scale };
  const whole = integerDigits.get(name);
  return whole ? { whole, fraction: 0 } : { whole: unlimited, fraction: unlimited };
}

function betweenNumbers(from: SizedType, to: SizedType): Cast {
  const before = digitsOf(from);
  const after = digitsOf(to);
  const viaNumeric = from.name === 'money' || (from.name === 'int2' && to.name === 'money') ? ['numeric'] : undefined;
  if (floatTypes.includes(to.name)) {
    const isExact = from.name === 'float4' || before.whole + before.fraction <= (to.name === 'float4' ? 6 : 15);
    const mayFail = !isExact && before.whole === unlimited;
    return { through: viaNumeric, mayFail, loss: isExact ? undefined : 'the digits that a float has no room for' };
  }
  // The direct cast from a float keeps only 6 or 15 digits; its text has them all.
  const viaText = floatTypes.includes(from.name) && !integerDigits.has(to.name) ? ['text', 'numeric'] : undefined;
  const hasFullRange = to.name === 'numeric';
  const fraction = after.fraction === 0 ? 'the fraction' : `the digits after the first ${after.fraction} decimals`;
  // How many decimals MONEY has depends on the server's `lc_monetary`.
  const mayRound = to.name === 'money' ? before.fraction > 0 : from.name === 'money' && after.fraction !== unlimited;
  return {
    through: viaNumeric ?? viaText,
    guess: mayRound ? "that the server's currency has two decimals" : undefined,
    mayFail: hasFullRange ? after.whole < before.whole : after.whole <= before.whole,
    loss: after.fraction < before.fraction ? fraction : undefined,
  };
}

function toText(from: SizedType, to: SizedType): Cast {
  const [limit = unlimited] = to.sizes;
  if (from.name === 'bytea') {
    const guess = limit === unlimited && to.name !== 'bpchar' ? undefined : idleSpaces;
    return { compute: (value) => `convert_from(${value}, 'UTF8')`, mayFail: true, guess };
  }
  if (!isText(from)) return { mayFail: limit !== unlimited };
  const [length = unlimited] = from.sizes;
  // Under CITEXT, two values of a key that differ only in case are duplicates.
  const mayFail = limit < length || to.name === 'citext';
  // Leaving CHAR strips its padding, which for a C# `char` that is a space is all of it.
  if (from.name === 'bpchar' && length === 1 && to.name !== 'bpchar')
    return { mayFail, compute: (value) => `rpad(${value}, 1)` };
  if ((from.name === 'bpchar') !== (to.name === 'bpchar')) return { mayFail, guess: idleSpaces };
  return { mayFail };
}

/** Parsing drops what the type has no place for. For an exact number, the migration checks that there is no such part. */
function fromText(to: SizedType): Cast {
  if (to.name === 'bytea') return { compute: (value) => `convert_to(${value}, 'UTF8')` };
  // A bare BIT is BIT(1), and so a sized type.
  const cast: Cast = { through: [to.name === 'bit' ? 'varbit' : to.name], mayFail: true };
  if (to.name === 'name') return { loss: 'the text after 63 bytes' };
  if (to.isEnum || isExactNumber(to) || /^(json|bool|uuid)$/.test(to.name)) return cast;
  if (to.name === 'jsonb') return { ...cast, guess: idleLayout };
  if (numberTypes.includes(to.name)) return { ...cast, guess: 'that the numbers may be rounded' };
  if (/^(date|time|timetz|timestamp|timestamptz|interval)$/.test(to.name)) {
    return { ...cast, guess: `the order of day and month, ${sessionZone}, and that any finer parts may go` };
  }
  return { ...cast, guess: `that nothing matters in the text but what ${to.name} keeps of it` };
}

/** By `from>to`. */
const timeCasts: Readonly<Record<string, Cast>> = {
  'date>timestamp': {},
  'date>timestamptz': { guess: sessionZone },
  'timestamp>timestamptz': { guess: sessionZone },
  'timestamptz>timestamp': { guess: sessionZone },
  'time>timetz': { guess: sessionZone },
  'time>interval': {},
  'timestamp>date': { loss: 'the time of day' },
  'timestamptz>date': { loss: 'the time of day' },
  'timestamp>time': { loss: 'the date' },
  'timestamptz>time': { loss: 'the date' },
  'timestamptz>timetz': { loss: 'the date' },
  'timetz>time': { loss: 'the offset' },
  'interval>time': { loss: 'the days and the sign' },
};

function betweenTimes(from: SizedType, to: SizedType): Cast | undefined {
  const isSame = from.name === to.name && storageTypes.get(to.name)?.modifiers === 'fractional seconds';
  const cast: Cast | undefined = isSame ? {} : timeCasts[`${from.name}>${to.name}`];
  const [before = from.name === 'date' ? 0 : 6] = from.sizes;
  const [after = 6] = to.sizes;
  if (!cast || after >= before) return cast;
  return { ...cast, loss: cast.loss ?? `the fractions of a second after ${after} digits` };
}

const otherCasts: Readonly<Record<string, Cast>> = {
  'json>jsonb': { mayFail: true, guess: idleLayout },
  'jsonb>json': {},
  'cidr>inet': {},
  'inet>cidr': { loss: 'the host part of each address' },
  'macaddr>macaddr8': { guess: 'that each address is to gain FF:FE in its middle' },
  'macaddr8>macaddr': { mayFail: true, guess: 'that each address is to lose the FF:FE in its middle' },
  'bit>bit': { mayFail: true },
  'bit>varbit': { mayFail: true },
  'varbit>bit': { mayFail: true },
  'varbit>varbit': { mayFail: true },
};

/** Whether the type's text can end in a space, which an assignment to a sized type would cut off. */
export function mayEndInSpace(type: SizedType): boolean {
  if (isText(type)) return type.name !== 'bpchar';
  return /^(json|xml|name)$/.test(type.name) || !storageTypes.has(type.name);
}

/** Of a whole array to one JSON value. */
export function arrayToJson(from: SizedType, to: SizedType): Cast {
  const guess = from.name === 'json' && to.name === 'jsonb' ? idleLayout : undefined;
  return { compute: (value) => `to_${to.name}(${value})`, guess };
}

/** Of single values: arrays are the caller's concern. */
export function castBetween(from: SizedType, to: SizedType): Cast {
  if (from.name === to.name && from.modifiers === to.modifiers) return {};
  if (isText(to)) return toText(from, to);
  if (isText(from)) {
    const cast = fromText(to);
    if (from.name !== 'bpchar') return cast;
    // By way of TEXT, a CHAR loses the padding that another type would take for part of the value.
    return { ...cast, through: cast.through && ['text', ...cast.through], guess: cast.guess ?? idleSpaces };
  }
  const isNumber = ({ name }: SizedType): boolean => numberTypes.includes(name);
  if (isNumber(from) && isNumber(to)) return betweenNumbers(from, to);
  if (from.name === 'bool' && isNumber(to)) return { through: ['int4'], mayFail: digitsOf(to).whole < 1 };
  if (isNumber(from) && to.name === 'bool') {
    return { compute: (value) => `${value}::numeric <> 0`, loss: 'each number, but for whether it is 0' };
  }
  const known = betweenTimes(from, to) ?? otherCasts[`${from.name}>${to.name}`];
  if (known) return known;
  if (from.name === to.name && to.modifiers === '') return {};
  if (from.name === to.name) return { mayFail: true, guess: 'that the new size holds each value whole' };
  if (/^jsonb?$/.test(to.name)) return { compute: (value) => `to_${to.name}(${value})` };
  const { through, compute } = fromText(to);
  return {
    compute: compute && ((value) => compute(`${value}::text`)),
    through: ['text', ...(through ?? [])],
    mayFail: true,
    guess: `that the text of a ${from.name} is a valid ${to.name}`,
  };
}
