// Where an expression stands: in which query, and under which conditions.
import type { Catalog } from '../catalog/catalog';
import type { Expression, Param, Var } from '../tree/expression-nodes';
import type { CommonTable, Query } from '../tree/query-nodes';
import type { ParameterNotes } from './parameter-notes';
import type { Value } from './value';

/** One pass over a statement. Expressions and queries hold each other, so each reaches the other through this. */
export interface Evaluation {
  readonly catalog: Catalog;
  readonly notes: ParameterNotes;
  isNullableParameter(number: number): boolean;
  expression(node: Expression, scope: Scope): Value;
  /** The values of a query's result columns. */
  query(query: Query, outer?: Scope): readonly Value[];
  /** The same for the query of a view. */
  view(oid: number): readonly Value[];
  /** The same for rows that were stored earlier, when any column of a table may still have held NULL. */
  storedView(oid: number): readonly Value[];
  /** This pass is about such rows. */
  readonly isOfEarlierRows: boolean;
}

/** What the conditions around a place have proved not NULL, as keys from `proofKeys`. */
export type Proofs = ReadonlySet<string>;

/** One query of a statement, while it is evaluated. */
export interface Level {
  readonly evaluation: Evaluation;
  readonly query: Query;
  readonly outer?: Level;
  readonly depth: number;
  /** Its select list has several functions that give sets, so those that end sooner are filled up with NULLs. */
  readonly padsSets: boolean;
  /** What holds before its own conditions. */
  readonly inherited: Proofs;
  /** What holds for the rows that pass FROM and WHERE, which aggregates see. */
  afterWhere: Proofs;
  /** What holds for the rows that the select list and window functions see. */
  afterHaving: Proofs;
  /** The columns of its range table entries and CTEs, once they are known. */
  readonly entries: Map<number, readonly Value[]>;
  readonly commonTables: Map<CommonTable, readonly Value[]>;
  /** The columns of each `SET (a, b) = (SELECT …)`, by its number. */
  readonly multipleAssignments: Map<number, readonly Value[]>;
}

export interface Scope {
  readonly level: Level;
  readonly proofs: Proofs;
  /** What a CASETESTEXPR stands for. */
  readonly tested?: Value;
  /** The columns of the subquery that an IN, ANY or ALL compares with. */
  readonly subqueryColumns?: readonly Value[];
  /** A join whose NULLs are left out of account. */
  readonly ignoredJoin?: number;
}

export function evaluate(node: Expression, scope: Scope): Value {
  return scope.level.evaluation.expression(node, scope);
}

export function evaluateAll(nodes: readonly (Expression | undefined)[] | undefined, scope: Scope): Value[] {
  return nodes?.flatMap((node) => (node ? evaluate(node, scope) : [])) ?? [];
}

export function levelAbove(level: Level, steps: number): Level {
  return steps > 0 && level.outer ? levelAbove(level.outer, steps - 1) : level;
}

export const proofKeys = {
  /** The start of every key about one range table entry. */
  entry: (level: Level, index: number): string => `${level.depth}.${index}.`,
  /** No outer join has left out the column's row. */
  row: (level: Level, node: Var): string =>
    `${proofKeys.entry(levelAbove(level, node.varlevelsup), node.varno)}${node.varreturningtype}`,
  column: (level: Level, node: Var): string => `${proofKeys.row(level, node)}.${node.varattno}`,
  /** The column is not NULL unless its row is left out. */
  columnIfPresent: (level: Level, node: Var): string => `${proofKeys.column(level, node)}?`,
  parameter: (node: Param): string => `$${node.paramid}`,
};

export function withProofs(proofs: Proofs, keys: readonly string[]): Proofs {
  return keys.length === 0 ? proofs : new Set([...proofs, ...keys]);
}
