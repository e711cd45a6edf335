// The template language's built-in types, each with its C# and its SQL type.
import {
  type LiteralParser,
  parseBool,
  parseBytes,
  parseChar,
  parseDecimal,
  parseFloating,
  parseGuid,
  parseInteger,
  parseJson,
  parseText,
} from '../values/literals';
import { parseDate, parseDateTime, parseDuration, parseInstant, parseTime } from '../values/time-literals';

export interface ScalarType {
  /** Accepted beside the row's own name, in any case. */
  readonly aliases?: readonly string[];
  readonly csharp: string;
  readonly isReference?: boolean;
  /** The SQL type unless `type [..]` names another. */
  readonly sql: string;
  /** The keys of `storageTypes` that can hold it, its own first. A string also takes those that travel as text. */
  readonly storage: readonly [string, ...string[]];
  readonly parseLiteral: LiteralParser;
}

function integer(csharp: string, bits: number, storage: string): ScalarType {
  return {
    aliases: [`Int${bits}`],
    csharp,
    sql: storage.toUpperCase(),
    storage: [storage, ...['int2', 'int4', 'int8', 'numeric'].filter((other) => other !== storage)],
    parseLiteral: parseInteger(bits),
  };
}

const rows = {
  Guid: { csharp: 'Guid', sql: 'UUID', storage: ['uuid'], parseLiteral: parseGuid },
  string: {
    csharp: 'string',
    isReference: true,
    sql: 'TEXT',
    storage: ['text', 'varchar', 'bpchar', 'json', 'jsonb', 'xml'],
    parseLiteral: parseText,
  },
  char: { csharp: 'char', sql: 'CHARACTER(1)', storage: ['bpchar', 'varchar', 'text'], parseLiteral: parseChar },
  bool: { aliases: ['Boolean'], csharp: 'bool', sql: 'BOOL', storage: ['bool'], parseLiteral: parseBool },
  short: integer('short', 16, 'int2'),
  int: integer('int', 32, 'int4'),
  long: integer('long', 64, 'int8'),
  float: {
    aliases: ['Single'],
    csharp: 'float',
    sql: 'FLOAT4',
    storage: ['float4', 'float8', 'numeric'],
    parseLiteral: parseFloating(32),
  },
  double: {
    csharp: 'double',
    sql: 'FLOAT8',
    storage: ['float8', 'float4', 'numeric'],
    parseLiteral: parseFloating(64),
  },
  decimal: { csharp: 'decimal', sql: 'NUMERIC', storage: ['numeric', 'money'], parseLiteral: parseDecimal },
  DateTime: {
    csharp: 'DateTime',
    sql: 'TIMESTAMP',
    storage: ['timestamp', 'timestamptz', 'date'],
    parseLiteral: parseDateTime,
  },
  DateTimeOffset: {
    csharp: 'DateTimeOffset',
    sql: 'TIMESTAMPTZ',
    storage: ['timestamptz'],
    parseLiteral: parseInstant,
  },
  DateOnly: { csharp: 'DateOnly', sql: 'DATE', storage: ['date'], parseLiteral: parseDate },
  TimeOnly: { csharp: 'TimeOnly', sql: 'TIME', storage: ['time'], parseLiteral: parseTime },
  TimeSpan: { csharp: 'TimeSpan', sql: 'INTERVAL', storage: ['interval', 'time'], parseLiteral: parseDuration },
  'byte[]': { csharp: 'byte[]', isReference: true, sql: 'BYTEA', storage: ['bytea'], parseLiteral: parseBytes },
  json: { csharp: 'string', isReference: true, sql: 'JSONB', storage: ['jsonb', 'json'], parseLiteral: parseJson },
} satisfies Record<string, ScalarType>;

export type ScalarName = keyof typeof rows;

/** One row for each type of the language, under its usual spelling. */
export const scalarTypes: Readonly<Record<ScalarName, ScalarType>> = rows;

const scalarsBySpelling = new Map<string, ScalarName>(
  (Object.keys(rows) as ScalarName[]).flatMap((name) =>
    [name, ...(scalarTypes[name].aliases ?? [])].map((spelling): [string, ScalarName] => [
      spelling.toLowerCase(),
      name,
    ]),
  ),
);

export function findScalar(spelling: string): ScalarName | undefined {
  return scalarsBySpelling.get(spelling.toLowerCase());
}

/** The first type of the language that is at home in the storage, so `text` is a `string` and `date` a `DateOnly`. */
export function scalarStoredAs(storage: string): ScalarName {
  if (storage === 'bpchar') return 'string';
  if (storage === 'json') return 'json';
  const scalars = Object.keys(rows) as ScalarName[];
  return (
    scalars.find((scalar) => scalarTypes[scalar].storage[0] === storage) ??
    scalars.find((scalar) => scalarTypes[scalar].storage.includes(storage)) ??
    'string'
  );
}
