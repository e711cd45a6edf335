// The value of any expression. A node that is not known here may be NULL.
import { baseType, isArrayExpression, isArrayType } from '../catalog/types';
import {
  type CaseExpr,
  type Const,
  type Expression,
  type Param,
  ParamKind,
  type SubscriptingRef,
} from '../tree/expression-nodes';
import { arrayConstant, childrenOf, typeOf } from '../tree/expressions';
import type { TreeNode } from '../tree/query-nodes';
import { aggregateValue, windowValue } from './aggregates';
import { functionValue, isVettedOperator, operatorValue } from './calls';
import { coercionValue } from './casts';
import { columnValue } from './columns';
import { assuming } from './conditions';
import { fieldsOfRow } from './relations';
import { evaluateAll, proofKeys, type Scope } from './scope';
import { subqueryValue } from './subqueries';
import {
  anyNullable,
  arrayOf,
  computedFrom,
  elementOf,
  noValue,
  oneOf,
  passedOn,
  unknownValue,
  type Value,
} from './value';

/** The `op` of `current_schema`, which is NULL where no schema of the search path exists. */
const currentSchema = 14;

function constantValue(node: Const, scope: Scope): Value {
  if (node.constisnull) return { ...noValue, nullable: true };
  if (!isArrayType(scope.level.evaluation.catalog, node.consttype)) return { ...noValue, hasConstants: true };
  const { isEmpty, mayHoldNull } = arrayConstant(node);
  return { ...noValue, hasConstants: !isEmpty, nullableElements: mayHoldNull };
}

function parameterValue(node: Param, { level, proofs, subqueryColumns }: Scope): Value {
  const { paramkind, paramid: number, location } = node;
  if (paramkind === ParamKind.sublink) return subqueryColumns?.[number - 1] ?? unknownValue;
  if (paramkind === ParamKind.multiple)
    return level.multipleAssignments.get(number >> 16)?.[(number & 0xffff) - 1] ?? unknownValue;
  if (paramkind !== ParamKind.external) return unknownValue;
  const nullable = level.evaluation.isNullableParameter(number) && !proofs.has(proofKeys.parameter(node));
  return { ...noValue, nullable, nullableElements: nullable, parameters: [{ number, location, role: 'whole' }] };
}

function alternatives(values: readonly Value[], scope: Scope): Value {
  scope.level.evaluation.notes.meetAll(values);
  return oneOf(values);
}

function caseValue(node: CaseExpr, outer: Scope): Value {
  let scope: Scope = { ...outer, tested: node.arg && expressionValue(node.arg, outer) };
  const results = node.args.map(({ expr, result }) => {
    expressionValue(expr, scope);
    const value = expressionValue(result, assuming(scope, expr));
    scope = assuming(scope, expr, 'notTrue');
    return value;
  });
  return alternatives([...results, expressionValue(node.defresult, scope)], scope);
}

function subscriptValue(node: SubscriptingRef, scope: Scope): Value {
  const { catalog, notes } = scope.level.evaluation;
  const container = expressionValue(node.refexpr, scope);
  const indexes = evaluateAll([...(node.refupperindexpr ?? []), ...(node.reflowerindexpr ?? [])], scope);
  const assigned = evaluateAll([node.refassgnexpr], scope);
  if (!isArrayExpression(catalog, node.refexpr)) return computedFrom([container, ...assigned], true);
  for (const value of assigned) notes.meet(value, container);
  // An assignment past the end fills the gap with NULLs, and an index past the end gives NULL.
  if (node.refassgnexpr) return unknownValue;
  if (node.reflowerindexpr) return passedOn(container, anyNullable([container, ...indexes]));
  return passedOn(elementOf(container), true);
}

/** Nothing is known of such a node's value, but the parameters inside it may still meet columns. */
function visitChildren(node: object, scope: Scope): Value {
  for (const child of childrenOf(node) as TreeNode[]) {
    if (child.tag !== 'QUERY') expressionValue(child as Expression, scope);
  }
  return unknownValue;
}

export function expressionValue(node: Expression, scope: Scope): Value {
  const { catalog, notes } = scope.level.evaluation;
  switch (node.tag) {
    case 'VAR':
      return columnValue(node, scope);
    case 'CONST':
      return constantValue(node, scope);
    case 'PARAM':
      return parameterValue(node, scope);
    case 'FUNCEXPR':
      return functionValue(node, scope);
    case 'OPEXPR':
    case 'DISTINCTEXPR':
    case 'NULLIFEXPR':
    case 'SCALARARRAYOPEXPR':
      return operatorValue(node, scope);
    case 'AGGREF':
      return aggregateValue(node, scope);
    case 'WINDOWFUNC':
      return windowValue(node, scope);
    case 'SUBLINK':
      return subqueryValue(node, scope);
    case 'RELABELTYPE':
    case 'COERCEVIAIO':
    case 'COERCETODOMAIN':
    case 'ARRAYCOERCEEXPR':
      return coercionValue(node, scope);
    case 'COLLATEEXPR':
      return passedOn(expressionValue(node.arg, scope));
    case 'NAMEDARGEXPR': {
      const value = expressionValue(node.arg, scope);
      notes.name(value, node.name);
      return value;
    }
    case 'CASEEXPR':
      return caseValue(node, scope);
    case 'CASETESTEXPR':
      return scope.tested ?? unknownValue;
    case 'COALESCEEXPR':
    case 'MINMAXEXPR': {
      const values = evaluateAll(node.args, scope);
      if (node.tag === 'COALESCEEXPR') for (const value of values.slice(0, -1)) notes.testForNull(value);
      return { ...alternatives(values, scope), nullable: values.every(({ nullable }) => nullable) };
    }
    case 'ARRAYEXPR': {
      const isOfArrays = node.elements?.some((element) => isArrayExpression(catalog, element)) ?? false;
      return arrayOf(alternatives(evaluateAll(node.elements, scope), scope), isOfArrays);
    }
    case 'SUBSCRIPTINGREF':
      return subscriptValue(node, scope);
    case 'FIELDSELECT':
      expressionValue(node.arg, scope);
      return fieldsOfRow(catalog, baseType(catalog, typeOf(node.arg)))[node.fieldnum - 1] ?? unknownValue;
    case 'BOOLEXPR':
      return computedFrom([], anyNullable(evaluateAll(node.args, scope)));
    case 'NULLTEST':
      notes.testForNull(expressionValue(node.arg, scope));
      return computedFrom([], false);
    case 'ROWCOMPAREEXPR': {
      const [left, right] = [evaluateAll(node.largs, scope), evaluateAll(node.rargs, scope)];
      for (const [index, value] of left.entries()) notes.meetAll([value, right[index] ?? unknownValue]);
      const isVetted = node.opnos.every((oid) => isVettedOperator(catalog.operators.get(oid), node.largs, scope));
      return computedFrom([], !isVetted || anyNullable([...left, ...right]));
    }
    case 'BOOLEANTEST':
    case 'ROWEXPR':
    case 'GROUPINGFUNC':
    case 'MERGESUPPORTFUNC':
      return { ...visitChildren(node, scope), nullable: false };
    case 'SQLVALUEFUNCTION':
      return computedFrom([], node.op === currentSchema);
    default:
      return visitChildren(node, scope);
  }
}
