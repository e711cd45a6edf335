// What generated code that was written for one SQL type can still do with another. A test tries these rules on a server.
import type { FileScope } from '../../csharp/file-scope';
import { binaryIsText, wireForm } from '../../csharp/mapping/wire-forms';
import type { ColumnType } from '../../schema/model';
import { storageTypes } from '../../schema/types/storage-types';

export interface SqlTypeName {
  /** A key of `storageTypes`, `enum` for any native enum, or else the name of a type that we know nothing about. */
  readonly name: string;
  readonly array: boolean;
}

/** How the code sends and reads the values of one type. */
export interface Wire extends SqlTypeName {
  /** Otherwise it is sent as text, for PostgreSQL to parse. */
  readonly isTyped: boolean;
  readonly hasBinaryForm: boolean;
  /** The C# type that Npgsql is asked for. */
  readonly received: string;
  /** The type that the SQL casts it to when it is selected. */
  readonly selectedAs?: string;
}

const integers = ['int2', 'int4', 'int8'];
const exactNumbers = [...integers, 'numeric'];
const numbers = [...exactNumbers, 'float4', 'float8'];
const texts = ['text', 'varchar', 'bpchar', 'citext', 'name'];
const dates = ['date', 'timestamp', 'timestamptz'];
const times = ['time', 'interval'];
const networks = ['inet', 'cidr'];

/** Their binary form is their text. */
const plainTexts = [...texts, 'json', 'xml', 'enum'];

/** By C# type, what Npgsql reads as it. */
const readable: Readonly<Record<string, readonly string[]>> = {
  short: exactNumbers,
  int: exactNumbers,
  long: exactNumbers,
  float: numbers,
  double: numbers,
  decimal: [...exactNumbers, 'money'],
  string: [...plainTexts, 'jsonb'],
  char: [...plainTexts, 'jsonb'],
  DateTime: dates,
  TimeSpan: times,
};

const comparable = [numbers, texts, dates, times, networks, ['bit', 'varbit'], ['macaddr', 'macaddr8']];
const assignable = [...comparable, ['json', 'jsonb']];

export function wireOf(type: ColumnType, scope: FileScope): Wire {
  const { sent, received = sent, npgsqlDbType, selectedAs } = wireForm(type, scope);
  const { value, storage, array } = type;
  return {
    name: value.kind === 'enum' && value.enum.stored === 'native' ? 'enum' : storage.name,
    array,
    isTyped: npgsqlDbType !== undefined,
    hasBinaryForm: npgsqlDbType !== undefined || binaryIsText(type),
    received: received.replace(/^.*\./, ''),
    selectedAs,
  };
}

/** A type made elsewhere may be a domain over anything, so nothing is held against it. */
function rule(test: (wire: Wire, to: string) => boolean): (wire: Wire, type: SqlTypeName) => boolean {
  const isKnown = (name: string): boolean => name === 'enum' || storageTypes.has(name);
  return (wire, { name, array }) =>
    wire.array === array && (wire.name === name || !isKnown(name) || !isKnown(wire.name) || test(wire, name));
}

function areAlike(groups: readonly (readonly string[])[], left: string, right: string): boolean {
  return groups.some((group) => group.includes(left) && group.includes(right));
}

export const canRead = rule(({ name, received, selectedAs }, to) => {
  if (name === 'enum') return texts.includes(to);
  if (name === 'inet') return networks.includes(to);
  if (selectedAs) return selectedAs === 'text' || numbers.includes(to);
  return readable[received]?.includes(to) ?? false;
});

/** As a parameter of an INSERT or an UPDATE. */
export const canWrite = rule(({ name }, to) => {
  if (name === 'money' && to === 'numeric') return true;
  if (to === 'money') return ['int4', 'int8', 'numeric'].includes(name);
  return texts.includes(to) || areAlike(assignable, name, to);
});

/** As a parameter beside `=`. Two arrays must be of the very same type. */
export const canCompare = rule(({ name, isTyped, array }, to) =>
  isTyped ? !array && areAlike(comparable, name, to) : areAlike(comparable, name, to) || texts.includes(to),
);

/** Binary COPY converts nothing. An array names the type of its elements, which must be the same among built-in ones. */
export const canCopyBinary = rule(({ name, array }, to) => {
  if (array) return areAlike([['text', 'citext', 'enum']], name, to);
  return areAlike([plainTexts, ['timestamp', 'timestamptz']], name, to);
});
