// The value of a subquery in an expression.
import { isArrayExpression } from '../catalog/types';
import { type SubLink, SubLinkType } from '../tree/expression-nodes';
import { type Query, resultEntries, subqueryOf } from '../tree/query-nodes';
import { evaluate, type Scope } from './scope';
import { arrayOf, computedFrom, passedOn, unknownValue, type Value } from './value';

/** An aggregate without GROUP BY gives a row whatever it reads, and so does a select list by itself. */
function alwaysGivesRow(query: Query): boolean {
  const { havingQual, limitCount, limitOffset, hasTargetSRFs, setOperations, groupClause, groupingSets } = query;
  if (havingQual || limitCount || limitOffset || hasTargetSRFs || setOperations || groupClause || groupingSets)
    return false;
  return query.hasAggs || (!query.jointree?.fromlist && !query.jointree?.quals);
}

export function subqueryValue(node: SubLink, scope: Scope): Value {
  const { evaluation, multipleAssignments } = scope.level;
  const query = subqueryOf(node);
  const columns = evaluation.query(query, scope);
  const [first = unknownValue] = columns;
  const orNoRow = (value: Value): Value => passedOn(value, value.nullable || !alwaysGivesRow(query));
  switch (node.subLinkType) {
    case SubLinkType.exists:
      return computedFrom([], false);
    case SubLinkType.scalar:
      return orNoRow(first);
    case SubLinkType.array:
      return arrayOf(first, isArrayExpression(evaluation.catalog, resultEntries(query)[0]?.expr));
    case SubLinkType.multiple:
      multipleAssignments.set(node.subLinkId, columns.map(orNoRow));
      return unknownValue;
    default: {
      const subqueryColumns = node.subLinkType === SubLinkType.rowCompare ? columns.map(orNoRow) : columns;
      return node.testexpr ? evaluate(node.testexpr, { ...scope, subqueryColumns }) : unknownValue;
    }
  }
}
