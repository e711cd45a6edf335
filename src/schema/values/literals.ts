// Parses the constants of scalar types. Dates and times are in time-literals.ts.
/** A checked constant of a scalar type, in a form that both SQL and C# can be written from. */
export type ScalarLiteral =
  /** Also a `char` and the text of a `json` value. */
  | { readonly kind: 'text'; readonly value: string }
  /** Digits with an optional `-` and fraction. A float may also have an exponent or be `NaN` or `[-]Infinity`. */
  | { readonly kind: 'number'; readonly value: string }
  | { readonly kind: 'bool'; readonly value: boolean }
  /** Lower case, with hyphens. */
  | { readonly kind: 'guid'; readonly value: string }
  | { readonly kind: 'bytes'; readonly hex: string }
  /** Microseconds since 0001-01-01 00:00 (in UTC for an instant), since midnight for a time, or a signed length. */
  | { readonly kind: 'date' | 'dateTime' | 'instant' | 'time' | 'duration'; readonly microseconds: bigint };

/** Gives the literal, or a phrase for what the type expects. */
export type LiteralParser = (text: string) => ScalarLiteral | { readonly expected: string };

export const parseText: LiteralParser = (value) => ({ kind: 'text', value });

export const parseChar: LiteralParser = (value) =>
  value.length === 1 ? { kind: 'text', value } : { expected: 'one character that fits a C# char' };

export const parseBool: LiteralParser = (text) =>
  /^(true|false)$/i.test(text) ? { kind: 'bool', value: text.toLowerCase() === 'true' } : { expected: 'true or false' };

export const parseGuid: LiteralParser = (text) =>
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)
    ? { kind: 'guid', value: text.toLowerCase() }
    : { expected: '`random`, or a Guid such as 00000000-0000-0000-0000-000000000000' };

export const parseBytes: LiteralParser = (text) => {
  const hex = /^(?:[0\\]x([\da-f]*))?$/i.exec(text);
  const digits = hex?.[1]?.toLowerCase() ?? '';
  return hex && digits.length % 2 === 0 ? { kind: 'bytes', hex: digits } : { expected: 'hex bytes such as 0xCAFE' };
};

const deepestJson = 1000;

/** JSONB keeps numbers as NUMERIC, which holds 16,383 decimal places. */
function isStorableNumber(token: string): boolean {
  const [, fraction = '', exponent = '0'] = /^\d+(?:\.(\d+))?(?:e(.*))?$/i.exec(token) ?? [];
  return Number.isFinite(Number(token)) && Math.abs(fraction.length - Number(exponent)) <= 16_383;
}

/** What JSONB expects beyond valid JSON. It reads the text, since parsing drops digits and the values of repeated keys. */
function jsonbFault(json: string): string | undefined {
  let depth = 0;
  for (const [token] of json.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|\d[\d.e+-]*|[[\]{}]/gi)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    else if (!token.startsWith('"')) {
      if (!isStorableNumber(token)) return 'JSON whose numbers are below 1e308, with at most 16,383 decimal places';
    } else if (/[\0\p{Cs}]/u.test(JSON.parse(token))) return 'JSON without \\u0000 or half of a surrogate pair';
    if (depth > deepestJson) return `JSON of at most ${deepestJson} levels`;
  }
  return undefined;
}

export const parseJson: LiteralParser = (value) => {
  try {
    JSON.parse(value);
    const expected = jsonbFault(value);
    return expected ? { expected } : { kind: 'text', value };
  } catch {
    return { expected: `JSON such as '{"key": 1}'` };
  }
};

export function parseInteger(bits: number): LiteralParser {
  const limit = 1n << BigInt(bits - 1);
  return (text) => {
    const value = /^[+-]?\d{1,40}$/.test(text) ? BigInt(text) : limit;
    return value >= -limit && value < limit
      ? { kind: 'number', value: String(value) }
      : { expected: `a whole number from ${-limit} to ${limit - 1n}` };
  };
}

function plainNumber(text: string): { sign: string; whole: string; fraction: string } | undefined {
  const [, sign, whole, fraction = ''] = /^([+-]?)(\d*)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined || whole + fraction === '') return undefined;
  return { sign: sign === '-' ? '-' : '', whole: whole.replace(/^0+/, '') || '0', fraction };
}

function numberText({ sign, whole, fraction }: { sign: string; whole: string; fraction: string }): string {
  return `${sign}${whole}${fraction && `.${fraction}`}`;
}

export const parseDecimal: LiteralParser = (text) => {
  const number = plainNumber(text);
  // A C# decimal is a 96-bit integer scaled by up to 28 places.
  return number &&
    number.fraction.length <= 28 &&
    number.whole.length <= 29 &&
    BigInt(number.whole + number.fraction) < 1n << 96n
    ? { kind: 'number', value: numberText(number) }
    : { expected: 'a number such as 12.5, of at most 28 digits' };
};

export function parseFloating(bits: 32 | 64): LiteralParser {
  return (text) => {
    const special = ['NaN', 'Infinity', '-Infinity'].find((word) => word.toLowerCase() === text.toLowerCase());
    if (special) return { kind: 'number', value: special };
    const [, digits = '', exponent = ''] = /^([^e]*)(e[+-]?\d{1,3})?$/.exec(text.toLowerCase()) ?? [];
    const number = plainNumber(digits);
    const rounded = bits === 32 ? Math.fround(Number(text)) : Number(text);
    const underflows = rounded === 0 && /[1-9]/.test(digits);
    return number && digits.length < 400 && Number.isFinite(rounded) && !underflows
      ? { kind: 'number', value: numberText(number) + exponent }
      : { expected: `a number within the range of a ${bits}-bit float, such as 1.5 or 2e-3` };
  };
}
