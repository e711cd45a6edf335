// The Schema: plain, fully resolved data. SQL names are final and unquoted; `sql` and `expression` fields are
// finished SQL. Emitters and the migration planner read it and decide nothing again.
import type { Span } from '../syntax/source';
import type { SchemaObjects } from './database-objects';
import type { ScalarName } from './types/scalar-types';
import type { ScalarLiteral } from './values/literals';

export interface Schema {
  /** Sorted by schema, then name. Lookup and junction tables are among them. */
  readonly tables: readonly Table[];
  /** Sorted by schema, then name. */
  readonly enums: readonly EnumType[];
  /** The PostgreSQL schemas to create, sorted: all that hold a managed table or native enum, except `public`. */
  readonly schemas: readonly string[];
  /** Declared, or needed by a type or default of a managed table. Sorted. */
  readonly extensions: readonly string[];
  /** Absent for a project that manages all that it names. */
  readonly unmanaged?: {
    /** The configuration's list, in whose names `*` stands for any text. */
    readonly patterns: readonly QualifiedName[];
    /** What only the unmanaged tables and enums need. Their owner creates these. */
    readonly schemas: readonly string[];
    readonly extensions: readonly string[];
  };
  /** What the `objects` folders state, once the engine has loaded them. */
  readonly objects?: SchemaObjects;
}

export interface QualifiedName {
  readonly schema: string;
  readonly name: string;
}

/** `was [..]` as it was written: an exact SQL name or a template name, with a schema for a table that moved. */
export interface FormerName {
  readonly written: string;
  /** Of a table with a `naming [..]`: the SQL name that it gives as a template name. */
  readonly styled?: string;
  readonly span: Span;
}

interface Declared {
  /** From `///` lines, joined by `\n`. */
  readonly comment?: string;
  readonly was?: FormerName;
  /** The whole declaration. */
  readonly span: Span;
}

export interface Table extends QualifiedName, Declared {
  /** Only an entity gets a class and a repository. */
  readonly role: TableRole;
  readonly className: string;
  readonly columns: readonly Column[];
  /** Properties marked `ignore`, which appear in no SQL. */
  readonly ignored: readonly Property[];
  readonly flags: readonly FlagSet[];
  readonly primaryKey?: Key;
  readonly uniques: readonly Key[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly checks: readonly Check[];
  readonly indexes: readonly Index[];
  /** What follows PARTITION BY, such as `RANGE (paid_at)`. */
  readonly partitionBy?: Expression;
  readonly unlogged?: boolean;
  /** Another tool owns it: it is only described, and no DDL is written for it. */
  readonly unmanaged?: boolean;
  /** A database may have it already, though no migration has made it. */
  readonly adopt?: boolean;
}

export type TableRole =
  | { readonly kind: 'entity' }
  /** Columns `id` and `name` hold each member's value and label. */
  | { readonly kind: 'lookup'; readonly enum: EnumType }
  /** The owner's key columns in key order, then the enum's value. */
  | { readonly kind: 'junction'; readonly owner: QualifiedName; readonly flags: FlagSet };

/** `roles Role flags`: a set of enum members, kept in a junction table and not in a column. */
export interface FlagSet extends Declared {
  /** snake_case, as a column would be named. */
  readonly name: string;
  readonly property: string;
  readonly enum: EnumType;
  readonly junction: QualifiedName;
  readonly ownerColumns: readonly string[];
  readonly valueColumn: string;
}

export interface Property extends Declared {
  /** A PascalCase C# identifier, unique in its class and never the class's own name. */
  readonly property: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  readonly default?: ColumnDefault;
}

export interface Column extends Property {
  readonly name: string;
  /** An integer's `ag` or `identity`. A Guid's `ag` is a computed default instead. */
  readonly sequence?: Sequence;
  /** The expression of a stored generated column, which is read and never written. */
  readonly generated?: Expression;
  /** Finished SQL, such as `"C"`. */
  readonly collation?: string;
  /** `convert [T]`: a C# type whose static `ToDatabase` and `FromDatabase` map each value that is not null. */
  readonly converter?: string;
  /** `using [..]`: SQL that turns the old value into the new type in a migration. */
  readonly using?: string;
  /** `fill [..]`: SQL for the value that a migration gives to existing rows. */
  readonly fill?: string;
}

export interface ColumnType {
  /** What the property holds, or each of its elements. */
  readonly value: ValueType;
  /** What PostgreSQL stores, or each of its elements. Of a domain, its base type. */
  readonly storage: Storage;
  readonly array: boolean;
  /** The whole type in DDL, such as `INT4`, `NUMERIC(12,4)` or `auth.mood[]`. Never a serial type. */
  readonly sql: string;
  /** `sql` names a domain over `storage`, or an array of one. */
  readonly isDomain?: boolean;
}

export type ValueType =
  | { readonly kind: 'scalar'; readonly scalar: ScalarName }
  | { readonly kind: 'enum'; readonly enum: EnumType }
  /** `json<T>`; plain `json` is a scalar. `typeName` is C# as written, checked to be only a type name. */
  | { readonly kind: 'json'; readonly typeName: string };

export interface Storage {
  /** A key of `storageTypes`, or the quoted, qualified name of a native enum or of a type made elsewhere. */
  readonly name: string;
  /** The numbers in parentheses, with PostgreSQL's defaults filled in: `CHAR` is [1], `NUMERIC(5)` is [5, 0]. */
  readonly modifiers: readonly number[];
  /** Npgsql's binary form of the type. Without one, values cross the wire as text and are cast in SQL. */
  readonly npgsqlDbType?: string;
}

export type Literal =
  | ScalarLiteral
  | { readonly kind: 'enum'; readonly member: EnumMember }
  | { readonly kind: 'array'; readonly elements: readonly Literal[] };

export type ColumnDefault =
  /** A property initialiser; the property is always sent. */
  | { readonly kind: 'constant'; readonly sql: string; readonly literal: Literal }
  /** Left to the database while the property is unset. */
  | { readonly kind: 'computed'; readonly sql: string };

export interface Named {
  readonly name: string;
  /** PostgreSQL picks this very name when `schema.sql` leaves it out. That does not hold in a migration. */
  readonly implicitName: boolean;
}

/** Lives in its table's schema and is owned by its column. */
export interface Sequence extends Named {
  readonly kind: 'serial' | 'identity' | 'identity always';
}

export interface Expression {
  /** Balanced and on one line, without enclosing parentheses. */
  readonly sql: string;
  /** The table's columns that it mentions. */
  readonly columns: readonly string[];
}

export type Deferral = 'immediate' | 'deferred';

export interface Constraint extends Named {
  /** Written on this column's line of CREATE TABLE. */
  readonly inlineOn?: string;
  readonly span: Span;
}

export interface Key extends Constraint {
  readonly columns: readonly string[];
  /** Set when DEFERRABLE, which a primary key never is. */
  readonly deferral?: Deferral;
  readonly nullsNotDistinct?: boolean;
}

export type ReferentialAction = 'NO ACTION' | 'RESTRICT' | 'CASCADE' | 'SET NULL' | 'SET DEFAULT';

export interface ForeignKey extends Constraint {
  readonly columns: readonly string[];
  /** May be a table that no template defines. */
  readonly target: QualifiedName;
  readonly targetColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  readonly deferral?: Deferral;
}

export interface Check extends Constraint {
  readonly expression: Expression;
}

export interface Index {
  readonly name: string;
  readonly unique: boolean;
  readonly nullsNotDistinct?: boolean;
  /** `btree` unless `using [..]` says otherwise. */
  readonly method: string;
  readonly parts: readonly IndexPart[];
  readonly include: readonly string[];
  readonly where?: Expression;
  readonly span: Span;
}

/** Has either a `column` or an `expression`. */
export interface IndexPart {
  readonly column?: string;
  readonly expression?: Expression;
  /** Finished SQL, such as `text_pattern_ops`. */
  readonly operatorClass?: string;
  readonly descending: boolean;
  /** Only where it differs from the direction's default. */
  readonly nulls?: 'first' | 'last';
}

/** Its SQL name is that of the native type or the lookup table; an integer enum has no object in the database. */
export interface EnumType extends QualifiedName, Declared, Pick<Table, 'unmanaged' | 'adopt'> {
  readonly className: string;
  readonly stored: 'integer' | 'native' | 'table';
  readonly underlying: 'byte' | 'short' | 'int' | 'long';
  readonly members: readonly EnumMember[];
}

export interface EnumMember extends Declared {
  /** A C# identifier. */
  readonly name: string;
  /** A decimal integer; text, because a long does not fit a number. */
  readonly value: string;
  /** The native label, or the lookup table's `name`. */
  readonly label: string;
}

/** A map key for a table or enum. Names may hold dots, but never NUL. */
export function keyOf({ schema, name }: QualifiedName): string {
  return `${schema}\0${name}`;
}

/** For messages, not for SQL. */
export function displayName({ schema, name }: QualifiedName): string {
  return `${schema}.${name}`;
}
