// Turns a default as PostgreSQL prints it into a plain `df [..]`, where that means the same.
import { type ScalarName, scalarTypes } from '../../schema/types/scalar-types';
import type { KnownEnum } from '../declarations/enums';
import { isWritable, quoted } from '../declarations/template-names';
import { MaskedSql } from '../sql/masked-sql';
import type { BaseType } from './column-types';

export interface DefaultContext {
  readonly base: BaseType;
  readonly scalar: ScalarName | undefined;
  readonly enum: KnownEnum | undefined;
}

const keywords: Partial<Record<ScalarName, Readonly<Record<string, string>>>> = {
  DateTime: { 'now()': 'now', "(now() AT TIME ZONE 'utc'::text)": 'utcnow', CURRENT_DATE: 'today' },
  DateTimeOffset: { 'now()': 'now' },
  DateOnly: { CURRENT_DATE: 'today' },
};

const numericScalars: readonly (ScalarName | undefined)[] = ['short', 'int', 'long', 'float', 'double', 'decimal'];

/** One value as it stands in `df [..]`, if the type has such a literal. */
function literal(value: string, { scalar, enum: known }: DefaultContext): string | undefined {
  // Bare, this member would be read as no default.
  if (!scalar) return known?.members.get(value)?.replace(/^null$/i, "'$&'");
  if (!isWritable(value) || 'expected' in scalarTypes[scalar].parseLiteral(value)) return undefined;
  // A TimeSpan would turn 24 hours into a day, which PostgreSQL adds differently when the clocks change.
  if (scalar === 'TimeSpan' && Number(/(\d+):/.exec(value)?.[1]) >= 24) return undefined;
  // In SQL, a bare -0 is the integer 0.
  if (value === '-0' && numericScalars.includes(scalar)) return undefined;
  if (scalar === 'byte[]') return value.replace('\\x', '0x');
  return scalar === 'string' || scalar === 'char' || scalar === 'json' ? quoted(value) : value;
}

function arrayLiteral(value: string, context: DefaultContext): string | undefined {
  if (!/^\{([^{}"\\]*|"[^{}",\\]*")(,([^{}",\\]*|"[^{}",\\]*"))*\}$/.test(value)) return undefined;
  const elements = (value === '{}' ? [] : value.slice(1, -1).split(',')).map((element) =>
    element === 'NULL' ? undefined : literal(element.replaceAll('"', ''), context),
  );
  return elements.includes(undefined) ? undefined : elements.join(', ');
}

/** The cast with which PostgreSQL prints the constant that a template makes of `value`. */
function castOfConstant(value: string, { base, scalar }: DefaultContext): string | undefined {
  const own = base.text.replace(/\(.*?\)/, '').replace(/^character$/, 'bpchar');
  if (base.array) return `${own}[]`;
  if (scalar === 'bool') return undefined;
  if (!numericScalars.includes(scalar) || !/\d$/.test(value)) return own;
  if (!/^-?\d+$/.test(value)) return /^\d+\.\d+$/.test(value) ? undefined : 'numeric';
  const fits = (bits: number): boolean => BigInt.asIntN(bits, BigInt(value)) === BigInt(value);
  if (fits(32)) return value.startsWith('-') ? 'integer' : undefined;
  return fits(64) ? 'bigint' : 'numeric';
}

/** What goes in `df [..]` for a default that needs no SQL, and that a database then holds in the same spelling. */
export function shortDefault(expression: string, context: DefaultContext): string | undefined {
  const { base, scalar } = context;
  const keyword = !base.array && scalar ? keywords[scalar]?.[expression] : undefined;
  if (typeof keyword === 'string') return keyword;
  const sql = new MaskedSql(expression);
  const [, token, cast] = /^('\d+'|[\d.]+|true|false)(?:::([\w". []+\]?))?$/.exec(sql.text) ?? [];
  // A template casts a number to MONEY, where PostgreSQL prints a text.
  if (token === undefined || base.text === 'money') return undefined;
  const value = sql.valueOf(token);
  const isNumber = numericScalars.includes(scalar);
  if (!token.startsWith("'") && !isNumber && scalar !== 'bool') return undefined;
  if ((cast && sql.unmask(cast)) !== castOfConstant(value, context)) return undefined;
  return base.array ? arrayLiteral(value, context) : literal(value, context);
}
