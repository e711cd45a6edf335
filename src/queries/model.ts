// Checked queries and views: plain, fully resolved data, from which the C# is written.
import type { Column, ColumnType, QualifiedName, Table } from '../schema/model';
import type { Span } from '../syntax/source';
import type { Text } from '../syntax/tree';

export interface QueryFile {
  /** A PascalCase word from the file's path, unique in the project whatever its case. */
  readonly stem: string;
  /** The file's start. */
  readonly span: Span;
  readonly queries: readonly Query[];
}

export const queryCommands = [
  'one',
  'many',
  'stream',
  'exec',
  'execrows',
  'copyfrom',
  'batchexec',
  'batchone',
  'batchmany',
] as const;

export type QueryCommand = (typeof queryCommands)[number];

export interface Query {
  /** The method's name: a PascalCase identifier that no other query has. */
  readonly name: string;
  readonly command: QueryCommand;
  /** Lines joined by `\n`. */
  readonly comment?: string;
  /** The name in its `-- name:` line. */
  readonly span: Span;
  /** One statement with `$1` parameters, `\n` line ends and no `;`. With `sort`, that of the first order. */
  readonly sql: string;
  readonly sort?: Sort;
  /** For `$1`, `$2` and so on. */
  readonly parameters: readonly Parameter[];
  /** All that the statement gives, in order. Empty when the command reads no rows. */
  readonly columns: readonly Value[];
  /** Absent when the command reads no rows. */
  readonly result?: Result;
  /** For `:copyfrom`: where each parameter goes. */
  readonly copy?: { readonly table: QualifiedName; readonly columns: readonly string[] };
}

/** A sort order that the caller chooses. Each has a whole statement of its own, so no text is spliced at run time. */
export interface Sort {
  /** The method's parameter, which follows the others. */
  readonly parameter: string;
  readonly orders: readonly { readonly name: string; readonly sql: string }[];
}

export interface Value {
  readonly type: ColumnType;
  readonly nullable: boolean;
  /** Only for an array. */
  readonly nullableElements: boolean;
  /** As on a column. It maps a whole value, or each element if `convertsElements`. */
  readonly converter?: string;
  readonly convertsElements?: boolean;
  /** A result that is no column's stored value, and so may be rounded to fit its C# type. */
  readonly isComputed?: boolean;
}

export interface Parameter extends Value {
  /** camelCase and unique in its query. It may be a C# keyword. */
  readonly name: string;
}

/** A part of a result. Ordinals point into `Query.columns`. */
export type Part =
  | { readonly kind: 'value'; readonly ordinal: number }
  /** `ordinals` has one for each of the table's columns. A nullable model is null when all of them are. */
  | { readonly kind: 'model'; readonly table: Table; readonly ordinals: readonly number[]; readonly nullable: boolean }
  /** A column that is an array of the table's rows. Its entry in `columns` means nothing. NULLs count as no rows. */
  | { readonly kind: 'list'; readonly table: Table; readonly ordinal: number };

/** Properties are PascalCase identifiers, unique in their record. */
export type Result =
  Part | { readonly kind: 'record'; readonly members: readonly { readonly property: string; readonly part: Part }[] };

/** Its `property` may still clash with another's, or with the name of its class. */
export interface ViewColumn extends Column, Value {}

/**
 * A view or materialized view that gets a class, in the shape of a table without a key. Its `indexes` are only those of
 * btree on plain columns and all rows. Its `className` is the one that it would like, and may turn out to be taken.
 */
export interface View extends Table {
  readonly isMaterialized: boolean;
  /** From `-- @class`. */
  readonly givenClassName?: Text;
  readonly columns: readonly ViewColumn[];
}
