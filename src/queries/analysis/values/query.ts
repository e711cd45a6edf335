// The values of a query's result columns. All its other expressions are visited too, for what they say of parameters.
import type { TargetEntry } from '../tree/expression-nodes';
import { countSetReturning } from '../tree/expressions';
import {
  Command,
  EntryKind,
  type FromItem,
  type Query,
  type RangeReference,
  resultEntries,
  type SetOperation,
  SetOperator,
} from '../tree/query-nodes';
import { assuming, provedByJoins } from './conditions';
import { commonTableColumns, entryColumns } from './range-table';
import { isRedirectedTarget } from './relations';
import { type Evaluation, evaluate, evaluateAll, type Level, proofKeys, type Scope, withProofs } from './scope';
import { oneOf, unknownValue, type Value } from './value';

function enter(evaluation: Evaluation, query: Query, outer: Scope | undefined): Level {
  const inherited = outer?.proofs ?? new Set<string>();
  const grouped = query.rtable?.find(({ rtekind }) => rtekind === EntryKind.group)?.groupexprs;
  const level: Level = {
    evaluation,
    query,
    outer: outer?.level,
    depth: outer ? outer.level.depth + 1 : 0,
    padsSets: query.hasTargetSRFs && countSetReturning([query.targetList, grouped]) > 1,
    inherited,
    afterWhere: inherited,
    afterHaving: inherited,
    entries: new Map(),
    commonTables: new Map(),
    multipleAssignments: new Map(),
  };
  const { jointree, hasAggs, havingQual, groupClause, groupingSets } = query;
  // A MERGE may leave out its source, with all that the joins in it prove.
  const byJoins = jointree?.fromlist?.flatMap((item) =>
    provedByJoins(level, item, query.commandType === Command.merge),
  );
  level.afterWhere = assuming({ level, proofs: withProofs(inherited, byJoins ?? []) }, jointree?.quals).proofs;
  // The empty group gives a row even where none passed WHERE.
  const hasEmptyGroup = groupingSets !== undefined || (!groupClause && (hasAggs || havingQual !== undefined));
  level.afterHaving = assuming({ level, proofs: hasEmptyGroup ? inherited : level.afterWhere }, havingQual).proofs;
  return level;
}

function unionColumn(left: Value, right: Value): Value {
  const [one, other] = [left.selectedFrom, right.selectedFrom];
  const value = oneOf([left, right]);
  if (!one || !other || value.origins.length !== 1) return value;
  const instance = `(${one.instance}|${other.instance})`;
  return { ...value, selectedFrom: { ...one, instance, isOptional: one.isOptional || other.isOptional } };
}

function setOperationColumns(level: Level, node: SetOperation | RangeReference): readonly Value[] {
  if (node.tag === 'RANGETBLREF') return entryColumns(level, node.rtindex);
  const rights = setOperationColumns(level, node.rarg);
  return setOperationColumns(level, node.larg).map((left, index) => {
    const right = rights[index] ?? unknownValue;
    level.evaluation.notes.meetAll([left, right]);
    if (node.op === SetOperator.union) return unionColumn(left, right);
    return node.op === SetOperator.intersect ? { ...left, nullable: left.nullable && right.nullable } : left;
  });
}

function visitJoins(item: FromItem, scope: Scope): void {
  if (item.tag !== 'JOINEXPR') return;
  visitJoins(item.larg, scope);
  visitJoins(item.rarg, scope);
  evaluateAll([item.quals], scope);
}

function visitAssignments(entries: readonly TargetEntry[] | undefined, scope: Scope): void {
  const { level } = scope;
  const columns = entryColumns(level, level.query.resultRelation);
  // The subquery of a `SET (a, b) = (…)` is a junk entry, and must be known before the entries that use it.
  for (const { expr, resjunk } of entries ?? []) if (resjunk) evaluate(expr, scope);
  for (const { expr, resno, resjunk } of entries ?? []) {
    if (!resjunk) level.evaluation.notes.store(evaluate(expr, scope), columns[resno - 1] ?? unknownValue);
  }
}

function visitClauses(level: Level): void {
  const { query, evaluation } = level;
  const scope: Scope = { level, proofs: level.inherited };
  for (const table of query.cteList ?? []) commonTableColumns(level, table);
  for (const index of query.rtable?.keys() ?? []) entryColumns(level, index + 1);
  if (query.commandType !== Command.select) visitAssignments(query.targetList, scope);
  for (const item of query.jointree?.fromlist ?? []) visitJoins(item, scope);
  const { onConflict, mergeActionList = [], windowClause = [] } = query;
  evaluateAll([query.jointree?.quals, query.havingQual, query.mergeJoinCondition], scope);
  evaluateAll([onConflict?.arbiterWhere, onConflict?.onConflictWhere], scope);
  visitAssignments(onConflict?.onConflictSet, scope);
  for (const { qual, targetList } of mergeActionList) {
    evaluateAll([qual], scope);
    visitAssignments(targetList, scope);
  }
  for (const { startOffset, endOffset } of windowClause) evaluateAll([startOffset, endOffset], scope);
  if (query.limitCount) evaluation.notes.name(evaluate(query.limitCount, scope), 'limit');
  if (query.limitOffset) evaluation.notes.name(evaluate(query.limitOffset, scope), 'offset');
}

/** An UPDATE's WHERE is about the row as it was, and a trigger can change any column. */
function returningScope(level: Level): Scope {
  const { commandType, resultRelation } = level.query;
  if (commandType === Command.delete && !isRedirectedTarget(level, resultRelation))
    return { level, proofs: level.afterWhere };
  const target = proofKeys.entry(level, resultRelation);
  return { level, proofs: new Set([...level.afterWhere].filter((key) => !key.startsWith(target))) };
}

function selectedColumns(level: Level): Value[] {
  const { targetList = [] } = level.query;
  const scope: Scope = { level, proofs: level.afterHaving };
  return targetList.flatMap(({ expr, resjunk }) => {
    const value = evaluate(expr, scope);
    return resjunk ? [] : value;
  });
}

export function queryColumns(evaluation: Evaluation, query: Query, outer?: Scope): readonly Value[] {
  const level = enter(evaluation, query, outer);
  visitClauses(level);
  if (query.setOperations) return setOperationColumns(level, query.setOperations);
  if (query.commandType === Command.select) return selectedColumns(level);
  const scope = returningScope(level);
  return resultEntries(query).map(({ expr }) => evaluate(expr, scope));
}
