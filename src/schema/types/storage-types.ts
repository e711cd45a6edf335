// The PostgreSQL types that a column can be stored as, and what each supports.
/** A PostgreSQL type that `type [..]` may name. */
export interface StorageType {
  /** Other spellings, in lower case. */
  readonly aliases?: readonly string[];
  /** Without one, only a `string` can hold the type, as its text form. */
  readonly npgsqlDbType?: string;
  /** What may follow in parentheses. */
  readonly modifiers?: 'length' | 'precision and scale' | 'fractional seconds';
  /** A foreign key may join two different types of one family. */
  readonly family?: 'integer' | 'text' | 'date';
  /** The index methods with a default operator class for the type. */
  readonly indexMethods: readonly string[];
  readonly extension?: string;
  readonly collatable?: boolean;
}

const ordered = ['btree', 'hash', 'brin'];
const text = { indexMethods: [...ordered, 'spgist'], family: 'text', collatable: true } as const;
const range = { indexMethods: [...ordered, 'gist', 'spgist'] };
const multirange = { indexMethods: ['btree', 'hash', 'gist'] };
const unindexed = { indexMethods: [] };
const seconds = { indexMethods: ordered, modifiers: 'fractional seconds' } as const;

/** By the name in `pg_type`. */
export const storageTypes: ReadonlyMap<string, StorageType> = new Map<string, StorageType>([
  ['uuid', { npgsqlDbType: 'Uuid', indexMethods: ordered }],
  ['bool', { aliases: ['boolean'], npgsqlDbType: 'Boolean', indexMethods: ['btree', 'hash'] }],
  ['int2', { aliases: ['smallint'], npgsqlDbType: 'Smallint', family: 'integer', indexMethods: ordered }],
  ['int4', { aliases: ['int', 'integer'], npgsqlDbType: 'Integer', family: 'integer', indexMethods: ordered }],
  ['int8', { aliases: ['bigint'], npgsqlDbType: 'Bigint', family: 'integer', indexMethods: ordered }],
  ['float4', { aliases: ['real'], npgsqlDbType: 'Real', indexMethods: ordered }],
  ['float8', { aliases: ['double precision', 'float'], npgsqlDbType: 'Double', indexMethods: ordered }],
  [
    'numeric',
    { aliases: ['decimal'], npgsqlDbType: 'Numeric', modifiers: 'precision and scale', indexMethods: ordered },
  ],
  ['money', { npgsqlDbType: 'Money', indexMethods: ['btree'] }],
  ['text', { ...text, npgsqlDbType: 'Text' }],
  ['varchar', { ...text, aliases: ['character varying'], npgsqlDbType: 'Varchar', modifiers: 'length' }],
  [
    'bpchar',
    { ...text, aliases: ['char', 'character'], npgsqlDbType: 'Char', modifiers: 'length', indexMethods: ordered },
  ],
  // Npgsql knows an extension's type only if it existed when the data source first connected; text always works.
  ['citext', { ...text, extension: 'citext', family: undefined, indexMethods: ['btree', 'hash'] }],
  ['json', { ...unindexed, npgsqlDbType: 'Json' }],
  ['jsonb', { npgsqlDbType: 'Jsonb', indexMethods: ['btree', 'hash', 'gin'] }],
  ['xml', { ...unindexed, npgsqlDbType: 'Xml' }],
  ['bytea', { npgsqlDbType: 'Bytea', indexMethods: ordered }],
  ['timestamp', { ...seconds, aliases: ['timestamp without time zone'], npgsqlDbType: 'Timestamp', family: 'date' }],
  ['timestamptz', { ...seconds, aliases: ['timestamp with time zone'], npgsqlDbType: 'TimestampTz', family: 'date' }],
  ['date', { npgsqlDbType: 'Date', family: 'date', indexMethods: ordered }],
  ['time', { ...seconds, aliases: ['time without time zone'], npgsqlDbType: 'Time' }],
  ['interval', { ...seconds, npgsqlDbType: 'Interval' }],
  ['timetz', { ...seconds, aliases: ['time with time zone'] }],
  ['name', { indexMethods: ordered, collatable: true }],
  ['oid', { indexMethods: ordered }],
  ['pg_lsn', { indexMethods: ordered }],
  ['inet', { indexMethods: [...ordered, 'spgist'] }],
  ['cidr', { indexMethods: [...ordered, 'spgist'] }],
  ['macaddr', { indexMethods: ordered }],
  ['macaddr8', { indexMethods: ordered }],
  ['bit', { modifiers: 'length', indexMethods: ['btree', 'brin'] }],
  ['varbit', { aliases: ['bit varying'], modifiers: 'length', indexMethods: ['btree', 'brin'] }],
  ['tsvector', { indexMethods: ['btree', 'gin', 'gist'] }],
  ['tsquery', { indexMethods: ['btree', 'gist'] }],
  ['jsonpath', unindexed],
  ['point', { indexMethods: ['gist', 'spgist'] }],
  ['box', { indexMethods: ['gist', 'spgist', 'brin'] }],
  ['polygon', { indexMethods: ['gist', 'spgist'] }],
  ['circle', { indexMethods: ['gist'] }],
  ['line', unindexed],
  ['lseg', unindexed],
  ['path', unindexed],
  ...['int4', 'int8', 'num', 'ts', 'tstz', 'date'].flatMap((bound): [string, StorageType][] => [
    [`${bound}range`, range],
    [`${bound}multirange`, multirange],
  ]),
  ['hstore', { extension: 'hstore', indexMethods: ['btree', 'hash', 'gin', 'gist'] }],
  ['ltree', { extension: 'ltree', indexMethods: ['btree', 'gist'] }],
]);
