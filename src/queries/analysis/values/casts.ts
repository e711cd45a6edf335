// The value of a cast.
import { areAlike, baseType } from '../catalog/types';
import { type Coercion, type Expression, type FuncExpr, FuncFormat } from '../tree/expression-nodes';
import { typeOf } from '../tree/expressions';
import { evaluate, type Scope } from './scope';
import { elementOf, passedOn, type Value } from './value';

/** A cast to another kind of type makes new values. A parameter is still stored or tested through it. */
function converted(value: Value, keepsValues: boolean): Value {
  const isChanged = !keepsValues && (value.origins.length > 0 || value.parameters.length > 0);
  return isChanged ? { ...passedOn(value), origins: [], isComputed: true } : passedOn(value);
}

/** JSON's null becomes NULL as a number, and so does infinity as a time of day. */
export function castMayGiveNull(scope: Scope, from: Expression | undefined, to: number): boolean {
  const { catalog } = scope.level.evaluation;
  const source = baseType(catalog, typeOf(from));
  const target = baseType(catalog, to)?.name.name ?? '';
  if (source?.category === 'G') return true;
  // The tree states no type for a test, which is a boolean, and for SQL/JSON and XML, whose values count as nullable.
  const name = source?.name.name ?? '';
  return name === 'jsonb' || (name.startsWith('timestamp') && (target === 'time' || target === 'timetz'));
}

export function castCallValue(node: FuncExpr, operand: Expression, scope: Scope): Value {
  const { catalog } = scope.level.evaluation;
  const value = evaluate(operand, scope);
  // With a length or precision, an explicit cast cuts or rounds.
  const isCut = node.funcformat === FuncFormat.explicitCast && (node.args?.length ?? 0) > 1;
  const isShipped = catalog.functions.get(node.funcid)?.isShipped ?? false;
  const result = converted(value, isShipped && !isCut && areAlike(catalog, typeOf(operand), node.funcresulttype));
  return {
    ...result,
    nullable: value.nullable || !isShipped || castMayGiveNull(scope, operand, node.funcresulttype),
    nullableElements: true,
  };
}

export function coercionValue(node: Coercion, scope: Scope): Value {
  const value = evaluate(node.arg, scope);
  if (node.elemexpr) {
    const element = evaluate(node.elemexpr, { ...scope, tested: elementOf(value) });
    return { ...converted(value, !element.isComputed), nullableElements: element.nullable };
  }
  const result = converted(value, areAlike(scope.level.evaluation.catalog, typeOf(node.arg), node.resulttype));
  // An array that is read from text may hold anything.
  return node.tag === 'COERCEVIAIO' ? { ...result, nullableElements: true } : result;
}
