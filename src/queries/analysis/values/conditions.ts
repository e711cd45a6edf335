// What a condition proves: `a = b` is true only where neither is NULL.
import type { Catalog } from '../catalog/catalog';
import { type Expression, type OpExpr, type Param, ParamKind, SubLinkType, type Var } from '../tree/expression-nodes';
import { castOperand } from '../tree/expressions';
import { EntryKind, type FromItem, JoinType } from '../tree/query-nodes';
import { type Level, levelAbove, proofKeys, type Scope, withProofs } from './scope';

/** What is known of an expression's result. `notTrue` is false or NULL, as for a WHEN that is passed over. */
type Outcome = 'true' | 'false' | 'notNull' | 'notTrue';

type Proved = Var | Param;

function isSame(left: Proved, right: Proved): boolean {
  if (left.tag === 'PARAM') return right.tag === 'PARAM' && left.paramid === right.paramid;
  const fields = ['varno', 'varattno', 'varlevelsup', 'varreturningtype'] as const;
  return right.tag === 'VAR' && fields.every((field) => left[field] === right[field]);
}

function provedByArrayOperator(catalog: Catalog, node: OpExpr, outcome: Outcome): Proved[] {
  const [left, array] = node.args;
  if (!left || !array || !catalog.operators.get(node.opno)?.isStrict) return [];
  // Against an empty array, ANY is false and ALL is true even for NULL.
  const hasCompared = outcome === (node.useOr ? 'true' : 'false') || isFilledList(array);
  return (hasCompared ? [left, array] : [array]).flatMap((operand) => provedBy(catalog, operand, 'notNull'));
}

function isFilledList(node: Expression): boolean {
  return node.tag === 'ARRAYEXPR' && node.elements !== undefined && !node.multidims;
}

/** The columns and parameters that cannot be NULL, given the outcome of an expression. */
function provedBy(catalog: Catalog, node: Expression, outcome: Outcome): Proved[] {
  const byAll = (nodes: readonly Expression[] | undefined, each: Outcome): Proved[] =>
    nodes?.flatMap((operand) => provedBy(catalog, operand, each)) ?? [];
  if (node.tag === 'NULLTEST') {
    const isFalse = outcome === 'false' || outcome === 'notTrue';
    return (node.nulltesttype === 0 ? isFalse : outcome === 'true') ? byAll([node.arg], 'notNull') : [];
  }
  if (node.tag === 'BOOLEXPR') {
    if (node.boolop === 'not') {
      if (outcome === 'notTrue') return [];
      return byAll(node.args, outcome === 'notNull' ? outcome : outcome === 'true' ? 'false' : 'true');
    }
    const bindsAll = node.boolop === 'and' ? outcome === 'true' : outcome === 'false' || outcome === 'notTrue';
    if (bindsAll) return byAll(node.args, outcome);
    const [first = [], ...others] = node.args.map((operand) => provedBy(catalog, operand, outcome));
    return first.filter((proved) => others.every((list) => list.some((other) => isSame(proved, other))));
  }
  if (outcome === 'notTrue') return [];
  switch (node.tag) {
    case 'VAR':
      return [node];
    case 'PARAM':
      return node.paramkind === ParamKind.external ? [node] : [];
    case 'OPEXPR':
      return catalog.operators.get(node.opno)?.isStrict ? byAll(node.args, 'notNull') : [];
    case 'FUNCEXPR':
      return catalog.functions.get(node.funcid)?.isStrict ? byAll(node.args, 'notNull') : [];
    case 'SCALARARRAYOPEXPR':
      return provedByArrayOperator(catalog, node, outcome);
    case 'BOOLEANTEST':
      if (outcome !== 'true' || (node.booltesttype !== 0 && node.booltesttype !== 2)) return [];
      return byAll([node.arg], node.booltesttype === 0 ? 'true' : 'false');
    case 'SUBLINK':
      return outcome === 'true' && node.subLinkType === SubLinkType.any && node.testexpr
        ? byAll([node.testexpr], 'true')
        : [];
    default: {
      const operand = castOperand(node);
      return operand ? byAll([operand], 'notNull') : [];
    }
  }
}

function keysOf(level: Level, proved: Proved): string[] {
  if (proved.tag === 'PARAM') return [proofKeys.parameter(proved)];
  // A grouping set leaves out single columns, where an outer join leaves out the whole row.
  const entry = levelAbove(level, proved.varlevelsup).query.rtable?.[proved.varno - 1];
  return [
    proofKeys.column(level, proved),
    ...(entry?.rtekind === EntryKind.group ? [] : [proofKeys.row(level, proved)]),
  ];
}

/** The scope of what is evaluated only after a condition had this outcome. */
export function assuming(scope: Scope, condition: Expression | undefined, outcome: Outcome = 'true'): Scope {
  if (!condition) return scope;
  const { level, proofs } = scope;
  const keys = provedBy(level.evaluation.catalog, condition, outcome).flatMap((proved) => keysOf(level, proved));
  return { ...scope, proofs: withProofs(proofs, keys) };
}

function entriesIn(item: FromItem): number[] {
  return item.tag === 'JOINEXPR' ? [item.rtindex, ...entriesIn(item.larg), ...entriesIn(item.rarg)] : [item.rtindex];
}

/** What the ON conditions in a FROM item prove of the query's rows. `isOptional` says that it may be left out. */
export function provedByJoins(level: Level, item: FromItem, isOptional = false): string[] {
  if (item.tag !== 'JOINEXPR') return [];
  const { jointype, larg, rarg, quals } = item;
  const [keepsLeft, keepsRight] = [JoinType.left, JoinType.right].map(
    (type) => jointype === type || jointype === JoinType.full,
  );
  // A row of a side that is kept without a match need not meet the condition.
  const matched = [...(keepsLeft ? [] : entriesIn(larg)), ...(keepsRight ? [] : entriesIn(rarg))];
  const keys = (quals ? provedBy(level.evaluation.catalog, quals, 'true') : []).flatMap((proved) => {
    if (jointype === JoinType.inner && !isOptional) return keysOf(level, proved);
    const isMatched = proved.tag === 'VAR' && proved.varlevelsup === 0 && matched.includes(proved.varno);
    return isMatched ? [proofKeys.columnIfPresent(level, proved)] : [];
  });
  return [
    ...keys,
    ...provedByJoins(level, larg, isOptional || keepsRight),
    ...provedByJoins(level, rarg, isOptional || keepsLeft),
  ];
}
