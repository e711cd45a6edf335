// Constants in brackets: checked against the column's type, and written as SQL.
import { unknownWord } from '../../syntax/diagnostic';
import type { Text } from '../../syntax/tree';
import { readList, readText } from '../attributes/bracket-values';
import type { ColumnType, EnumType, Literal, Storage } from '../model';
import { snakeCase } from '../names/casing';
import { fitsName } from '../names/object-names';
import { quoteText } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import { scalarOf, typeLabel } from '../types/column-types';
import { scalarTypes } from '../types/scalar-types';
import { storageTypes } from '../types/storage-types';
import { parseDecimal, parseFloating, parseInteger, parseJson } from './literals';
import { day, timeText } from './time-literals';

function readMember(type: EnumType, text: string, value: Text, resolution: Resolution): Literal | undefined {
  const { members } = type;
  const member =
    members.find(({ name }) => name === text) ??
    members.find(({ label }) => label === text) ??
    members.find(({ name }) => name.toLowerCase() === text.toLowerCase() || snakeCase(name) === snakeCase(text));
  if (member) return { kind: 'enum', member };
  const names = members.map(({ name }) => name);
  const message = `${shown(text)} is not a member of ${shown(type.className)}.`;
  return resolution.report(unknownWord(value, message, names, `Use one of ${names.slice(0, 20).join(', ')}.`));
}

function numericFault(text: string, [precision, scale = 0]: readonly number[]): string | undefined {
  if ('expected' in parseDecimal(text)) return 'a plain number of at most 28 digits';
  if (precision === undefined) return undefined;
  const [whole = '', fraction = ''] = text.replace(/^-?0*/, '').split('.');
  const fits = whole.length <= precision - scale && fraction.replace(/0+$/, '').length <= scale;
  return fits ? undefined : `at most ${precision - scale} digits before the point and ${scale} after it`;
}

/** What the SQL type expects, where it cannot hold a value that the C# type can. */
function storageFault(literal: Literal, { name, modifiers }: Storage): string | undefined {
  const expectation = (result: Literal | { expected: string }): string | undefined =>
    'expected' in result ? result.expected : undefined;
  if (literal.kind === 'number') {
    if (name === 'numeric') return numericFault(literal.value, modifiers);
    if (name === 'money') return numericFault(literal.value, [18, 2]);
    if (name === 'float4') return expectation(parseFloating(32)(literal.value));
    return name === 'int2' || name === 'int4'
      ? expectation(parseInteger(name === 'int2' ? 16 : 32)(literal.value))
      : undefined;
  }
  if (literal.kind === 'text') {
    if (name === 'json' || name === 'jsonb') return expectation(parseJson(literal.value));
    if (!storageTypes.get(name)?.collatable)
      return `SQL, since its text cannot be checked here: put \`sql\` before the brackets and quote the text`;
    if (name === 'name' && !fitsName(literal.value)) return 'at most 63 bytes';
    const [longest = Number.POSITIVE_INFINITY] = modifiers;
    return [...literal.value].length > longest ? `at most ${longest} characters` : undefined;
  }
  if (!('microseconds' in literal)) return undefined;
  const { microseconds } = literal;
  if (name === 'date' && microseconds % day !== 0n) return 'a date with no time of day';
  if (name === 'time' && (microseconds < 0n || microseconds >= day)) return 'a time within one day';
  const [digits = 6] = modifiers;
  return microseconds % 10n ** BigInt(6 - digits) === 0n ? undefined : `at most ${digits} fractional digits`;
}

function readElement(value: Text, type: ColumnType, resolution: Resolution): Literal | undefined {
  const text = readText(value, resolution);
  if (text === undefined) return undefined;
  if (type.value.kind === 'enum') return readMember(type.value.enum, text, value, resolution);
  const literal = scalarTypes[scalarOf(type) ?? 'json'].parseLiteral(text);
  if ('expected' in literal) {
    const label = typeLabel({ value: type.value, array: false });
    return resolution.refuse(
      value.span,
      `${shown(text)} does not fit ${shown(label)}.`,
      `It takes ${literal.expected}.${text.includes('(') ? ' A default that calls SQL is written `df sql [..]`.' : ''}`,
    );
  }
  const fault = storageFault(literal, type.storage);
  return fault
    ? resolution.refuse(value.span, `${shown(text)} does not fit ${shown(type.sql)}.`, `It takes ${fault}.`)
    : literal;
}

export function readConstant(value: Text, type: ColumnType, resolution: Resolution): Literal | undefined {
  if (!type.array) return readElement(value, type, resolution);
  if (/^(\{.*\}|'\{\}'|\[.*\])$/.test(value.text) && !type.storage.name.startsWith('json')) {
    return resolution.refuse(
      value.span,
      'An array takes no braces or brackets of its own here.',
      "List the elements, as in `df ['a', 'b']`; `df []` is empty.",
    );
  }
  const elements = readList(value).map((item) =>
    scalarOf(type) === 'string' && /^null$/i.test(item.text)
      ? resolution.refuse(item.span, 'An array cannot hold NULL here.', "Remove it, or quote the word: `'null'`.")
      : readElement(item, type, resolution),
  );
  return elements.every((element) => element !== undefined) ? { kind: 'array', elements } : undefined;
}

/** The value as PostgreSQL's input function for the type reads it. */
function inputText(literal: Literal, type: ColumnType): string {
  switch (literal.kind) {
    case 'array':
      return `{${literal.elements.map((element) => `"${inputText(element, type).replace(/["\\]/g, '\\$&')}"`).join(',')}}`;
    case 'enum':
      return type.storage.npgsqlDbType ? literal.member.value : literal.member.label;
    case 'bytes':
      return `\\x${literal.hex}`;
    case 'text':
    case 'guid':
    case 'number':
    case 'bool':
      return String(literal.value);
    default: {
      // A DateTime in a TIMESTAMPTZ column is UTC, whatever the server's time zone.
      const kind =
        type.storage.name === 'timestamptz' ? 'instant' : type.storage.name === 'date' ? 'date' : literal.kind;
      return timeText({ kind, microseconds: literal.microseconds });
    }
  }
}

export function constantSql(literal: Literal, type: ColumnType): string {
  const text = inputText(literal, type);
  if (literal.kind === 'bool') return text.toUpperCase();
  const isNumber =
    (literal.kind === 'number' && /\d$/.test(text)) || (literal.kind === 'enum' && type.storage.npgsqlDbType);
  if (!isNumber) return quoteText(text);
  return type.storage.name === 'money' ? `CAST(${text} AS MONEY)` : text;
}
