// The value of a function call or an operator.
import type { Routine } from '../catalog/entries';
import { baseType, isArrayExpression } from '../catalog/types';
import type { Expression, FuncExpr, OpExpr } from '../tree/expression-nodes';
import { isCastCall, textOfConstant, typeOf, withoutCasts } from '../tree/expressions';
import { castCallValue, castMayGiveNull } from './casts';
import { evaluateAll, type Scope } from './scope';
import { anyNullable, arrayOf, computedFrom, elementOf, oneOf, passedOn, unknownValue, type Value } from './value';
import * as vetted from './vetted-routines';

function categoryOf(scope: Scope, node: Expression | undefined): string | undefined {
  return baseType(scope.level.evaluation.catalog, typeOf(node))?.category;
}

/** `||`, `array_cat` and their kin, which take a NULL array for an empty one. */
function joinedArrays(nodes: readonly Expression[], values: readonly Value[], scope: Scope): Value {
  const { catalog, notes } = scope.level.evaluation;
  const arrays = values.map((value, index) => {
    if (isArrayExpression(catalog, nodes[index])) return passedOn(arrayOf(elementOf(value), false), value.nullable);
    // A node that states no type may be either.
    return typeOf(nodes[index]) === undefined ? unknownValue : arrayOf(value, false);
  });
  notes.meetAll(values);
  return passedOn(
    oneOf(arrays),
    arrays.every(({ nullable }) => nullable),
  );
}

/** The functions that hand on the elements of an array, or make an array without NULLs. */
function arrayFunctionValue(name: string, node: FuncExpr, values: readonly Value[], scope: Scope): Value | undefined {
  const { catalog, notes } = scope.level.evaluation;
  const nodes = node.args ?? [];
  const [array = unknownValue, second = unknownValue] = values;
  switch (name) {
    case 'unnest':
      return isArrayExpression(catalog, nodes[0]) ? elementOf(array) : undefined;
    case 'array_append':
    case 'array_prepend':
    case 'array_cat':
      return joinedArrays(nodes, values, scope);
    case 'array_remove': {
      const removed = nodes[1] && withoutCasts(nodes[1]);
      const removesNull = removed?.tag === 'CONST' && removed.constisnull;
      notes.meet(second, array);
      return { ...passedOn(array), nullableElements: array.nullableElements && !removesNull };
    }
    case 'array_replace':
      notes.meetAll(values);
      return oneOf([array, arrayOf(values[2] ?? unknownValue, false)]);
    case 'array_position':
    case 'array_positions':
      notes.meetAll(values.slice(0, 2));
      return undefined;
    case 'regexp_split_to_array':
      return { ...computedFrom(values, anyNullable(values)), nullableElements: false };
    case 'string_to_array':
      return { ...computedFrom(values, array.nullable), nullableElements: values.length > 2 };
    default:
      return undefined;
  }
}

function functionMayGiveNull(name: string, node: FuncExpr, values: readonly Value[], scope: Scope): boolean {
  const [first, second] = node.args ?? [];
  if (node.funcretset) return !vetted.neverNullSetFunctions.has(name);
  if (vetted.rangeConstructors.has(name)) return false;
  if (vetted.neverNullFunctions.has(name) && !node.funcvariadic) return false;
  if (vetted.firstArgumentFunctions.has(name) && !node.funcvariadic) return anyNullable(values.slice(0, 1));
  if (anyNullable(values)) return true;
  switch (name) {
    // Of a range, they give a bound that may be missing.
    case 'lower':
    case 'upper':
      return categoryOf(scope, first) !== 'S';
    // With a pattern, it is NULL where that does not match.
    case 'substring':
      return categoryOf(scope, second) !== 'N';
    case 'extract':
    case 'date_part':
      return !vetted.fieldsOfInfinity.has(textOfConstant(first)?.toLowerCase() ?? '');
    // As functions, the names of types are casts.
    case 'bool':
    case 'float4':
    case 'float8':
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric':
      return castMayGiveNull(scope, first, node.funcresulttype);
    default:
      return !vetted.nullOnlyForNullFunctions.has(name);
  }
}

export function functionValue(node: FuncExpr, scope: Scope): Value {
  const nodes = node.args ?? [];
  if (isCastCall(node) && nodes[0]) return castCallValue(node, nodes[0], scope);
  const { catalog, notes } = scope.level.evaluation;
  const routine = catalog.functions.get(node.funcid);
  const values = evaluateAll(nodes, scope);
  if (!routine?.isShipped) {
    for (const [index, value] of values.entries()) notes.name(value, routine?.argumentNames[index]);
    return computedFrom(values, true);
  }
  const value =
    arrayFunctionValue(routine.name, node, values, scope) ??
    computedFrom(values, functionMayGiveNull(routine.name, node, values, scope));
  if (vetted.monthFunctions.has(routine.name)) return { ...value, excess: 'months' };
  return node.funcretset && scope.level.padsSets ? passedOn(value, true) : value;
}

/** Whether the operator gives NULL only for a NULL operand. */
export function isVettedOperator(
  operator: Routine | undefined,
  operands: readonly Expression[],
  scope: Scope,
): boolean {
  if (!operator?.isShipped || operands.some((operand) => categoryOf(scope, operand) === 'G')) return false;
  // With a JSON path, `@@` is NULL where the path gives no boolean.
  if (operator.name === '@@')
    return baseType(scope.level.evaluation.catalog, typeOf(operands[0]))?.name.name !== 'jsonb';
  return vetted.nullOnlyForNullOperators.has(operator.name);
}

/** Notes what the two sides of an operator say about each other's parameters. */
function noteOperands(node: OpExpr, name: string, values: readonly Value[], scope: Scope): void {
  const { catalog, notes } = scope.level.evaluation;
  const [left, right] = values;
  if (!left || !right) return;
  const isOfArrays = node.args.some((operand) => isArrayExpression(catalog, operand));
  if (vetted.comparisons.has(name) || (isOfArrays && vetted.arrayComparisons.has(name))) notes.meetAll(values);
  notes.nameAfter(left, right);
  notes.nameAfter(right, left);
}

export function operatorValue(node: OpExpr, scope: Scope): Value {
  const { catalog, notes } = scope.level.evaluation;
  const operator = catalog.operators.get(node.opno);
  const values = evaluateAll(node.args, scope);
  const [left = unknownValue, right = unknownValue] = values;
  const isVetted = isVettedOperator(operator, node.args, scope);
  noteOperands(node, operator?.name ?? '', values, scope);
  switch (node.tag) {
    case 'NULLIFEXPR':
      return passedOn(left, true);
    case 'DISTINCTEXPR':
      if (right.nullable) notes.testForNull(left);
      if (left.nullable) notes.testForNull(right);
      return computedFrom([], !isVetted);
    case 'SCALARARRAYOPEXPR':
      return computedFrom([], !isVetted || anyNullable(values) || right.nullableElements);
    default:
      if (isVetted && operator?.name === '||' && isArrayExpression(catalog, node))
        return joinedArrays(node.args, values, scope);
      return computedFrom(values, !isVetted || anyNullable(values));
  }
}
