// A property's first value in C#: its constant default, or an empty one.
import type { ColumnType, Literal, Property } from '../../schema/model';
import { day, timeText } from '../../schema/values/time-literals';
import { charLiteral, identifier, stringLiteral } from '../escaping';
import type { FileScope } from '../file-scope';

/** The class's members hide types of the same name in an expression, though not after `new`. */
export interface ClassScope {
  readonly file: FileScope;
  hides(typeName: string): boolean;
}

const numberSuffixes: Readonly<Record<string, string>> = { float: 'f', double: 'd', decimal: 'm' };
const floatConstants: Readonly<Record<string, string>> = {
  NaN: 'NaN',
  Infinity: 'PositiveInfinity',
  '-Infinity': 'NegativeInfinity',
};

function clockArguments(microseconds: bigint): bigint[] {
  const seconds = microseconds / 1_000_000n;
  const fraction = microseconds % 1_000_000n;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n];
  return fraction === 0n ? clock : [...clock, fraction / 1000n, fraction % 1000n];
}

function timeValue(literal: Extract<Literal, { microseconds: bigint }>, type: ColumnType, scope: ClassScope): string {
  const system = (name: string): string => scope.file.library('System', name);
  const constant = (name: string, member: string): string =>
    `${scope.file.library('System', name, scope.hides(name))}.${member}`;
  const clock = clockArguments(literal.microseconds % day).join(', ');
  if (literal.kind === 'time') return `new ${system('TimeOnly')}(${clock})`;
  if (literal.kind === 'duration') return `new ${system('TimeSpan')}(${literal.microseconds / day}, ${clock})`;
  const date = timeText(literal).slice(0, 10).split('-').map(Number).join(', ');
  const scalar = type.value.kind === 'scalar' ? type.value.scalar : undefined;
  if (scalar === 'DateOnly') return `new ${system(scalar)}(${date})`;
  if (scalar === 'DateTimeOffset') return `new ${system(scalar)}(${date}, ${clock}, ${constant('TimeSpan', 'Zero')})`;
  const kind = type.storage.name === 'timestamptz' ? `, ${constant('DateTimeKind', 'Utc')}` : '';
  return `new ${system('DateTime')}(${date}, ${clock}${kind})`;
}

function literalValue(literal: Literal, type: ColumnType, scope: ClassScope): string {
  const scalar = type.value.kind === 'scalar' ? type.value.scalar : '';
  switch (literal.kind) {
    case 'text':
      return scalar === 'char' ? charLiteral(literal.value) : stringLiteral(literal.value);
    case 'number': {
      const constant = floatConstants[literal.value];
      return constant ? `${scalar}.${constant}` : literal.value + (numberSuffixes[scalar] ?? '');
    }
    case 'bool':
      return String(literal.value);
    case 'guid':
      return `new ${scope.file.library('System', 'Guid')}("${literal.value}")`;
    case 'bytes':
      return `[${(literal.hex.toUpperCase().match(/../g) ?? []).map((byte) => `0x${byte}`).join(', ')}]`;
    case 'enum': {
      const name = type.value.kind === 'enum' ? type.value.enum.className : '';
      return `${scope.file.model(name, scope.hides(name))}.${identifier(literal.member.name)}`;
    }
    case 'array':
      return `[${literal.elements.map((element) => literalValue(element, type, scope)).join(', ')}]`;
    default:
      return timeValue(literal, type, scope);
  }
}

/** ` = value`, or nothing where C#'s own default serves. */
export function initialiser(property: Property, scope: ClassScope): string {
  const { type } = property;
  if (property.default?.kind === 'constant') return ` = ${literalValue(property.default.literal, type, scope)}`;
  if (property.nullable) return '';
  if (type.array) return ' = []';
  if (type.value.kind === 'enum') return '';
  // No JSON value is a neutral one, so a forgotten property is left for NOT NULL to refuse.
  if (type.value.kind === 'json' || type.value.scalar === 'json') return ' = default!';
  if (type.value.scalar === 'byte[]') return ' = []';
  return type.value.scalar === 'string' ? ' = ""' : '';
}
