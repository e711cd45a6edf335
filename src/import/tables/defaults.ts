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

function isLosslessCast(cast: string, value: string, { base, scalar }: DefaultContext): boolean {
  const own = base.text.replace(/\(.*?\)/, '').replace(/^character$/, 'bpchar') + (base.array ? '[]' : '');
  if (cast === own) return true;
  if (base.array) return false;
  if (scalar === 'string') return /^(text|character varying)$/.test(cast) && /^(text|character varying)$/.test(own);
  return numericScalars.includes(scalar) && /^(smallint|integer|bigint|numeric)$/.test(cast) && /^-?\d+$/.test(value);
}

/** What goes in `df [..]` for a default that needs no SQL. */
export function shortDefault(expression: string, context: DefaultContext): string | undefined {
  const { base, scalar } = context;
  const keyword = !base.array && scalar ? keywords[scalar]?.[expression] : undefined;
  if (typeof keyword === 'string') return keyword;
  const sql = new MaskedSql(expression);
  const [, token, ...casts] = /^('\d+'|[\d.]+|true|false)(?:::([\w". []+\]?))?(?:::([\w ]+))?$/.exec(sql.text) ?? [];
  if (token === undefined) return undefined;
  const value = sql.valueOf(token);
  const isNumber = numericScalars.includes(scalar);
  if (!token.startsWith("'") && !isNumber && scalar !== 'bool') return undefined;
  const keepsValue = (cast: string | undefined): boolean =>
    cast === undefined || (cast === 'numeric' && isNumber) || isLosslessCast(sql.unmask(cast), value, context);
  if (!casts.every(keepsValue)) return undefined;
  return base.array ? arrayLiteral(value, context) : literal(value, context);
}

/** PostgreSQL keeps `DEFAULT NULL` for a type with modifiers, where it means no more than no default does. */
export function isNullDefault(expression: string): boolean {
  return /^NULL(::[\w ".[\]]+)?$/.test(expression);
}
