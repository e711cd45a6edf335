// How a property's value crosses the wire: as it is wherever Npgsql takes it without loss, converted otherwise.
import type { ColumnType, EnumType, Storage } from '../../schema/model';
import { type ScalarName, scalarTypes } from '../../schema/types/scalar-types';
import type { FileScope } from '../file-scope';
import { builtInType, elementType } from '../models/property-types';
import { labelParser } from '../plumbing/enum-labels';

export type Conversion = (expression: string) => string;

/** Of one value, or of each element of an array. */
export interface WireForm {
  /** The C# type that Npgsql is given. */
  readonly sent: string;
  /** Absent for a value that is sent as text, for PostgreSQL to parse. */
  readonly npgsqlDbType?: string;
  /** The C# type that Npgsql is asked for, where that is not `sent`. */
  readonly received?: string;
  /** The SQL type that the column is selected as, where Npgsql cannot read its own. */
  readonly selectedAs?: string;
  readonly toWire?: Conversion;
  readonly fromWire?: Conversion;
}

const asText = { sent: 'string', selectedAs: 'text' } as const;

function enumForm(type: EnumType, { npgsqlDbType }: Storage, scope: FileScope): WireForm {
  if (type.stored === 'native') {
    return {
      ...asText,
      toWire: (value) => `${scope.plumbing('EnumLabels')}.ToLabel(${value})`,
      fromWire: (label) => `${scope.plumbing('EnumLabels')}.${labelParser(type)}(${label})`,
    };
  }
  const isByte = type.underlying === 'byte';
  const sent = isByte ? 'short' : type.underlying;
  const cast: Conversion = (number) => `(${scope.model(type.className)})${number}`;
  return {
    sent,
    npgsqlDbType,
    toWire: (value) => `(${sent})${value}`,
    fromWire: isByte ? (number) => `checked(${cast(number)})` : cast,
  };
}

function scalarForm(scalar: ScalarName, { storage, array }: ColumnType, scope: FileScope): WireForm {
  const { npgsqlDbType } = storage;
  if (!npgsqlDbType) return asText;
  const call = (method: string): Conversion => {
    return (value) => `${scope.plumbing('PgValue')}.${method}(${value})`;
  };
  const widen: Conversion = (value) => `(double)${value}`;
  const plain = { sent: builtInType(scalarTypes[scalar].csharp, scope), npgsqlDbType };
  // Npgsql would narrow it while writing, where an overflow costs the connection and its transaction.
  const narrowed = (sent: string): WireForm => {
    return { sent, received: plain.sent, npgsqlDbType, toWire: (value) => `checked((${sent})${value})` };
  };
  switch (`${scalar} ${storage.name}`) {
    case 'int int2':
    case 'long int2':
      return narrowed('short');
    case 'long int4':
      return narrowed('int');
    case 'DateTime timestamp':
      return { ...plain, toWire: call('WallClock') };
    case 'DateTime timestamptz':
      return { ...plain, toWire: call('Instant') };
    case 'DateTimeOffset timestamptz':
      return { ...plain, toWire: (value) => `${value}.ToUniversalTime()` };
    case 'float float8':
      return { sent: 'double', npgsqlDbType, toWire: widen, fromWire: call('ToFloat') };
    case 'double float4':
      return { sent: 'float', npgsqlDbType, toWire: call('ToFloat'), fromWire: widen };
    case 'float numeric':
      return { sent: 'string', received: 'float', selectedAs: 'float4', toWire: call('Digits') };
    case 'double numeric':
      return { sent: 'string', received: 'double', selectedAs: 'float8', toWire: call('Digits') };
    default:
      // To Npgsql a char[] is one text.
      return scalar === 'char' && array
        ? { sent: 'string', npgsqlDbType, toWire: (value) => `${value}.ToString()`, fromWire: (text) => `${text}[0]` }
        : plain;
  }
}

export function wireForm(type: ColumnType, scope: FileScope): WireForm {
  const { value, storage } = type;
  if (value.kind === 'scalar') return scalarForm(value.scalar, type, scope);
  if (value.kind === 'enum') return enumForm(value.enum, storage, scope);
  return {
    sent: 'string',
    npgsqlDbType: storage.npgsqlDbType,
    toWire: (item) => `${scope.plumbing('JsonColumns')}.Write(${item})`,
    fromWire: (json) => `${scope.plumbing('JsonColumns')}.Read<${elementType(value, scope)}>(${json})`,
  };
}

/** Binary COPY can carry it although Npgsql does not know the type. */
export function binaryIsText({ value, storage }: ColumnType): boolean {
  return storage.name === 'citext' || (value.kind === 'enum' && value.enum.stored === 'native');
}
