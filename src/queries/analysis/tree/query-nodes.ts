// The statements and FROM items of PostgreSQL's analysed tree that we read, with the names of its parsenodes.h.
import type { Expression, SortClause, SubLink, TargetEntry } from './expression-nodes';

export const Command = { select: 1, update: 2, insert: 3, delete: 4, merge: 5 } as const;

export interface Query {
  readonly tag: 'QUERY';
  readonly commandType: number;
  readonly utilityStmt?: UtilityStatement;
  /** The entry of `rtable` that is written to, from 1, or 0. */
  readonly resultRelation: number;
  readonly hasAggs: boolean;
  readonly hasTargetSRFs: boolean;
  readonly cteList?: readonly CommonTable[];
  readonly rtable?: readonly RangeEntry[];
  readonly jointree?: FromExpr;
  readonly mergeActionList?: readonly MergeAction[];
  readonly mergeJoinCondition?: Expression;
  readonly targetList?: readonly TargetEntry[];
  readonly onConflict?: OnConflict;
  readonly returningList?: readonly TargetEntry[];
  readonly returningOldAlias?: string;
  readonly returningNewAlias?: string;
  readonly groupClause?: readonly SortClause[];
  readonly groupingSets?: readonly object[];
  readonly havingQual?: Expression;
  readonly windowClause?: readonly WindowClause[];
  readonly sortClause?: readonly SortClause[];
  readonly limitOffset?: Expression;
  readonly limitCount?: Expression;
  readonly rowMarks?: readonly object[];
  readonly setOperations?: SetOperation;
}

export interface CommonTable {
  readonly ctename: string;
  readonly ctequery: Query;
  readonly cterecursive: boolean;
  readonly search_clause?: object;
  readonly cycle_clause?: object;
  readonly location: number;
}

export const EntryKind = { relation: 0, subquery: 1, join: 2, function: 3, values: 5, cte: 6, group: 9 } as const;

/** An item of FROM. Its `rtekind` says which of the optional fields it has. */
export interface RangeEntry {
  readonly tag: 'RANGETBLENTRY';
  readonly rtekind: number;
  /** False for a part of a set operation, and for the rows of an INSERT. */
  readonly inFromCl: boolean;
  /** The names as written. */
  readonly alias?: { readonly colnames?: readonly string[] };
  /** The names in effect. A dropped column is an empty string. */
  readonly eref: { readonly aliasname: string; readonly colnames?: readonly string[] };
  readonly relid?: number;
  readonly subquery?: Query;
  readonly jointype?: number;
  readonly joinaliasvars?: readonly (Expression | undefined)[];
  readonly functions?: readonly { readonly funcexpr: Expression; readonly funccolcount: number }[];
  readonly funcordinality?: boolean;
  readonly values_lists?: readonly (readonly Expression[])[];
  readonly ctename?: string;
  readonly ctelevelsup?: number;
  readonly groupexprs?: readonly Expression[];
}

export interface RangeReference {
  readonly tag: 'RANGETBLREF';
  readonly rtindex: number;
}

export const JoinType = { inner: 0, left: 1, full: 2, right: 3 } as const;

export interface JoinExpr {
  readonly tag: 'JOINEXPR';
  readonly jointype: number;
  readonly larg: FromItem;
  readonly rarg: FromItem;
  readonly quals?: Expression;
  readonly rtindex: number;
}

export type FromItem = RangeReference | JoinExpr;

export interface FromExpr {
  readonly fromlist?: readonly FromItem[];
  readonly quals?: Expression;
}

export const SetOperator = { union: 1, intersect: 2, except: 3 } as const;

export interface SetOperation {
  readonly tag: 'SETOPERATIONSTMT';
  readonly op: number;
  readonly larg: SetOperation | RangeReference;
  readonly rarg: SetOperation | RangeReference;
}

export interface WindowClause {
  readonly winref: number;
  readonly frameOptions: number;
  readonly orderClause?: readonly SortClause[];
  readonly startOffset?: Expression;
  readonly endOffset?: Expression;
}

export interface OnConflict {
  readonly arbiterWhere?: Expression;
  readonly onConflictSet?: readonly TargetEntry[];
  readonly onConflictWhere?: Expression;
}

export const MatchKind = { notMatchedBySource: 1 } as const;

export interface MergeAction {
  readonly matchKind: number;
  readonly commandType: number;
  readonly qual?: Expression;
  readonly targetList?: readonly TargetEntry[];
}

/** A name that PostgreSQL has not looked up yet. */
export interface RangeVar {
  readonly schemaname?: string;
  readonly relname: string;
  readonly location: number;
}

export interface UtilityStatement {
  readonly tag: string;
  readonly relation?: RangeVar;
  readonly relations?: readonly RangeVar[];
  /** Of TRUNCATE: 1 with CASCADE. */
  readonly behavior?: number;
  /** Of REFRESH. */
  readonly concurrent?: boolean;
  readonly is_select_into?: boolean;
  /** Of CALL. */
  readonly funcexpr?: Expression;
  readonly outargs?: readonly Expression[];
}

export type TreeNode = Expression | Query | RangeEntry | TargetEntry;

export function subqueryOf(link: SubLink): Query {
  return link.subselect as Query;
}

/** The entries that give a query's result columns. */
export function resultEntries(query: Query): readonly TargetEntry[] {
  const entries = query.commandType === Command.select ? query.targetList : query.returningList;
  return entries?.filter(({ resjunk }) => !resjunk) ?? [];
}
