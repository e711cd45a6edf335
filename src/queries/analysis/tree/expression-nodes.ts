// The expressions of PostgreSQL's analysed tree that we read, with the names of its primnodes.h. An empty list or a
// missing child is `undefined`. A tree also holds nodes that are not listed here, so every `switch` needs a default.

/** `location` counts bytes, and is -1 for what PostgreSQL added. */
interface Located {
  readonly location: number;
}

/** A column: number `varattno` of range table entry `varno`, `varlevelsup` queries further out. 0 is the whole row. */
export interface Var extends Located {
  readonly tag: 'VAR';
  readonly varno: number;
  readonly varattno: number;
  readonly vartype: number;
  readonly varlevelsup: number;
  /** The outer joins and grouping sets that can make it NULL. */
  readonly varnullingrels: readonly number[];
  readonly varreturningtype: number;
  /** The entry and column as the statement names them, which differs under a join with an alias. */
  readonly varnosyn: number;
  readonly varattnosyn: number;
}

export const ReturningType = { plain: 0, old: 1, new: 2 } as const;

export interface Const extends Located {
  readonly tag: 'CONST';
  readonly consttype: number;
  readonly constisnull: boolean;
  /** The bytes of the value, as they lie in memory. */
  readonly constvalue?: readonly number[];
}

export interface Param extends Located {
  readonly tag: 'PARAM';
  readonly paramkind: number;
  readonly paramid: number;
  readonly paramtype: number;
}

/** `sublink` is a column of the subquery in `x IN (…)`, and `multiple` one of that in `SET (a, b) = (…)`. */
export const ParamKind = { external: 0, sublink: 2, multiple: 3 } as const;

export interface FuncExpr extends Located {
  readonly tag: 'FUNCEXPR';
  readonly funcid: number;
  readonly funcresulttype: number;
  readonly funcretset: boolean;
  readonly funcvariadic: boolean;
  readonly funcformat: number;
  readonly args?: readonly Expression[];
}

export const FuncFormat = { explicitCast: 1, implicitCast: 2 } as const;

/** An operator. DISTINCTEXPR is `IS DISTINCT FROM`, and SCALARARRAYOPEXPR is `ANY`, `ALL` or `IN` with a list. */
export interface OpExpr extends Located {
  readonly tag: 'OPEXPR' | 'DISTINCTEXPR' | 'NULLIFEXPR' | 'SCALARARRAYOPEXPR';
  readonly opno: number;
  readonly opretset?: boolean;
  readonly useOr?: boolean;
  readonly args: readonly Expression[];
}

export interface Aggref extends Located {
  readonly tag: 'AGGREF';
  readonly aggfnoid: number;
  readonly agglevelsup: number;
  readonly args?: readonly TargetEntry[];
  readonly aggdirectargs?: readonly Expression[];
  readonly aggorder?: readonly SortClause[];
  readonly aggfilter?: Expression;
}

export interface WindowFunc extends Located {
  readonly tag: 'WINDOWFUNC';
  readonly winfnoid: number;
  readonly winref: number;
  readonly args?: readonly Expression[];
  readonly aggfilter?: Expression;
}

export interface CaseExpr {
  readonly tag: 'CASEEXPR';
  readonly arg?: Expression;
  readonly args: readonly { readonly expr: Expression; readonly result: Expression }[];
  readonly defresult: Expression;
}

export interface SubscriptingRef {
  readonly tag: 'SUBSCRIPTINGREF';
  readonly refexpr: Expression;
  readonly refupperindexpr?: readonly (Expression | undefined)[];
  /** Set for a slice. */
  readonly reflowerindexpr?: readonly (Expression | undefined)[];
  readonly refassgnexpr?: Expression;
}

/** The casts that call no function of their own. */
export interface Coercion {
  readonly tag: 'RELABELTYPE' | 'COERCEVIAIO' | 'COERCETODOMAIN' | 'ARRAYCOERCEEXPR';
  readonly arg: Expression;
  readonly resulttype: number;
  /** What an ARRAYCOERCEEXPR does to each element, for which a CASETESTEXPR stands. */
  readonly elemexpr?: Expression;
}

export interface SubLink extends Located {
  readonly tag: 'SUBLINK';
  readonly subLinkType: number;
  readonly subLinkId: number;
  readonly testexpr?: Expression;
  /** A `Query`, which `subqueryOf` gives. */
  readonly subselect: object;
}

export const SubLinkType = { exists: 0, all: 1, any: 2, rowCompare: 3, scalar: 4, multiple: 5, array: 6 } as const;

export type Expression =
  | Var
  | Const
  | Param
  | FuncExpr
  | OpExpr
  | Aggref
  | WindowFunc
  | CaseExpr
  | SubscriptingRef
  | Coercion
  | SubLink
  | { readonly tag: 'BOOLEXPR'; readonly boolop: 'and' | 'or' | 'not'; readonly args: readonly Expression[] }
  /** `nulltesttype` is 0 for `IS NULL` and 1 for `IS NOT NULL`. */
  | { readonly tag: 'NULLTEST'; readonly arg: Expression; readonly nulltesttype: number }
  /** `booltesttype` is 0 for `IS TRUE` and 2 for `IS FALSE`. */
  | { readonly tag: 'BOOLEANTEST'; readonly arg: Expression; readonly booltesttype: number }
  | { readonly tag: 'COALESCEEXPR' | 'MINMAXEXPR'; readonly args: readonly Expression[] }
  | ({ readonly tag: 'ROWEXPR'; readonly args?: readonly Expression[]; readonly row_typeid: number } & Located)
  | { readonly tag: 'ARRAYEXPR'; readonly elements?: readonly Expression[]; readonly multidims: boolean }
  | {
      readonly tag: 'ROWCOMPAREEXPR';
      readonly opnos: readonly number[];
      readonly largs: readonly Expression[];
      readonly rargs: readonly Expression[];
    }
  | { readonly tag: 'FIELDSELECT'; readonly arg: Expression; readonly fieldnum: number }
  | { readonly tag: 'COLLATEEXPR'; readonly arg: Expression }
  | { readonly tag: 'NAMEDARGEXPR'; readonly arg: Expression; readonly name: string }
  | { readonly tag: 'SQLVALUEFUNCTION'; readonly op: number }
  | ({ readonly tag: 'SETTODEFAULT' } & Located)
  | { readonly tag: 'CASETESTEXPR' | 'GROUPINGFUNC' | 'MERGESUPPORTFUNC' };

/** An item of a select list, or an assignment to column number `resno`. */
export interface TargetEntry {
  readonly tag: 'TARGETENTRY';
  readonly expr: Expression;
  readonly resno: number;
  readonly resname?: string;
  readonly ressortgroupref: number;
  /** It is no result, and only there to sort or group by. */
  readonly resjunk: boolean;
}

export interface SortClause {
  readonly tleSortGroupRef: number;
}
