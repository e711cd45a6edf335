// What PostgreSQL says about one statement, as plain data that holds no OID.
import type { QualifiedName } from '../../schema/model';

export interface StatementFacts {
  /**
   * The statement to send at run time. It means the same whatever order a table's columns are in, and needs no
   * parameter types: `*` is spelled out, an INSERT names its columns, and a parameter is cast where it must be.
   */
  readonly sql: string;
  /** For `$1`, `$2` and so on. */
  readonly parameters: readonly ParameterFacts[];
  readonly columns: readonly ColumnFacts[];
  /** Set for an INSERT of one row of bare parameters and nothing else: the column for `$1`, for `$2` and so on. */
  readonly plainInsert?: { readonly table: QualifiedName; readonly columns: readonly string[] };
}

/** A domain is given as its base type. */
export interface SqlType extends QualifiedName {
  /** The other fields then describe its elements. */
  readonly array: boolean;
  /** Its elements are of a domain. PostgreSQL sends such an array under a type of its own. */
  readonly isDomainArray?: boolean;
  /** `table` is the row type of a table or view, and has that name. */
  readonly kind: 'base' | 'enum' | 'table' | 'other';
  /** The numbers in parentheses, as in `NUMERIC(12,4)`. */
  readonly modifiers: readonly number[];
}

export interface TableColumn {
  readonly table: QualifiedName;
  readonly column: string;
}

export interface ValueFacts {
  readonly type: SqlType;
  /**
   * The columns whose values these are, or are compared with or stored in. Either side may be an array of the other,
   * and they may differ in width: `INT2` and `INT4`, or `VARCHAR` and `TEXT`. Empty if any value is computed.
   */
  readonly origins: readonly TableColumn[];
}

export interface ParameterFacts extends ValueFacts {
  /** Every use stores it in a nullable column, or one tests it for NULL. */
  readonly takesNull: boolean;
  /** A name for a `$1`: that of the column or clause beside it, such as `author_id` or `limit`. */
  readonly suggestedName?: string;
}

export interface ColumnFacts extends ValueFacts {
  readonly name: string;
  /** False only when proved. */
  readonly nullable: boolean;
  /** For an array; false only when proved. */
  readonly nullableElements: boolean;
  /** Literals are mixed in with the values of the origins, as in `coalesce(state, 0)`. NULL and `'{}'` do not count. */
  readonly hasConstants: boolean;
  /** What its C# type would have no room for: an interval's months, or an array's second dimension. */
  readonly excess?: 'months' | 'dimensions';
  /** Set for a table's column that is selected as it is. */
  readonly selectedFrom?: TableColumn & {
    /** Tells two uses of one table apart. */
    readonly instance: string;
    /** An outer join or a grouping set can leave the row out. */
    readonly isOptional: boolean;
  };
  /** Set for a view's column that a SELECT gives as it is. */
  readonly ofView?: TableColumn & {
    /** Tells two uses of one view apart. */
    readonly instance: number;
    /** An outer join can leave the row out. */
    readonly isOptional: boolean;
  };
  /** Set for a column of any FROM item that is selected as it is. */
  readonly reference?: {
    /** The name by which the statement knows the item: `m` in `JOIN employee m`. */
    readonly alias?: string;
    /** The same for two results only if they are the same column of the same item. */
    readonly key: string;
  };
  /** Where the `*` or `alias.*` that it comes from starts, in the SQL that was given. */
  readonly star?: number;
}

/** Why a statement is refused. */
export interface StatementFault {
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  /** PostgreSQL's SQLSTATE, when the refusal is PostgreSQL's. */
  readonly code?: string;
  /** An index into the SQL that was given. */
  readonly offset?: number;
  /** Set for a template's SQL, when the project declares an extension that the engine does not carry. */
  readonly lacksExtension?: boolean;
}

export interface StatementRequest {
  /** One statement with `$1` parameters, numbered without gaps, and no `;`. */
  readonly sql: string;
  /** By parameter, from 0: true if it may be NULL, false if never. Otherwise `takesNull` decides. */
  readonly nullable: readonly (boolean | undefined)[];
}

/** Judges statements against what the engine's database holds. */
export type AnalyseStatement = (
  request: StatementRequest,
) => Promise<{ readonly facts: StatementFacts } | { readonly faults: readonly StatementFault[] }>;
