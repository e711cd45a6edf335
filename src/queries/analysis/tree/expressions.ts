// Small questions about one expression of the tree.
import { type Const, type Expression, type FuncExpr, FuncFormat, SubLinkType } from './expression-nodes';
import { resultEntries, subqueryOf } from './query-nodes';

/** Where each kind of node keeps the type of its value. */
const typeFields: Readonly<Record<string, string | undefined>> = {
  AGGREF: 'aggtype',
  ARRAYCOERCEEXPR: 'resulttype',
  ARRAYEXPR: 'array_typeid',
  CASEEXPR: 'casetype',
  CASETESTEXPR: 'typeId',
  COALESCEEXPR: 'coalescetype',
  COERCETODOMAIN: 'resulttype',
  COERCEVIAIO: 'resulttype',
  CONST: 'consttype',
  FIELDSELECT: 'resulttype',
  FUNCEXPR: 'funcresulttype',
  MINMAXEXPR: 'minmaxtype',
  NULLIFEXPR: 'opresulttype',
  OPEXPR: 'opresulttype',
  PARAM: 'paramtype',
  RELABELTYPE: 'resulttype',
  ROWEXPR: 'row_typeid',
  SQLVALUEFUNCTION: 'type',
  SUBSCRIPTINGREF: 'refrestype',
  VAR: 'vartype',
  WINDOWFUNC: 'wintype',
};

/** The OID of the type that a node states, if it states one. */
export function statedType(node: { readonly tag: string }): number | undefined {
  const field = typeFields[node.tag];
  return field === undefined ? undefined : Reflect.get(node, field);
}

/** The node that gives an expression its type. */
export function typedNode(node: Expression | undefined): Expression | undefined {
  if (node?.tag === 'COLLATEEXPR' || node?.tag === 'NAMEDARGEXPR') return typedNode(node.arg);
  const isScalarQuery = node?.tag === 'SUBLINK' && node.subLinkType === SubLinkType.scalar;
  return isScalarQuery ? typedNode(resultEntries(subqueryOf(node))[0]?.expr) : node;
}

/** The OID of an expression's type, where the tree tells it. */
export function typeOf(node: Expression | undefined): number | undefined {
  const typed = typedNode(node);
  return typed && statedType(typed);
}

export function isCastCall({ funcformat }: FuncExpr): boolean {
  return funcformat === FuncFormat.explicitCast || funcformat === FuncFormat.implicitCast;
}

/** What a cast or COLLATE is applied to, or nothing for another node. */
export function castOperand(node: Expression): Expression | undefined {
  switch (node.tag) {
    case 'RELABELTYPE':
    case 'COERCEVIAIO':
    case 'COERCETODOMAIN':
    case 'ARRAYCOERCEEXPR':
    case 'COLLATEEXPR':
      return node.arg;
    case 'FUNCEXPR':
      return isCastCall(node) ? node.args?.[0] : undefined;
    default:
      return undefined;
  }
}

export function withoutCasts(node: Expression): Expression {
  const operand = castOperand(node);
  return operand ? withoutCasts(operand) : node;
}

/** The nodes directly inside any node or list. */
export function childrenOf(parent: object): Expression[] {
  return Object.values(parent).flatMap((child: unknown) => {
    if (typeof child !== 'object' || child === null) return [];
    return Array.isArray(child) ? childrenOf(child) : [child as Expression];
  });
}

/** The calls that give a set of rows, leaving out those of subqueries. */
export function countSetReturning(parent: object): number {
  return childrenOf(parent).reduce((count, node) => {
    const returnsSet = (node.tag === 'FUNCEXPR' && node.funcretset) || (node.tag === 'OPEXPR' && node.opretset);
    return count + Number(returnsSet) + countSetReturning(node.tag === 'SUBLINK' ? [node.testexpr] : node);
  }, 0);
}

/** The bytes of a text or array constant after its length, unless it is stored short or compressed. */
function payloadOf({ constvalue }: Const): Buffer | undefined {
  return constvalue && ((constvalue[0] ?? 1) & 3) === 0 ? Buffer.from(constvalue.slice(4)) : undefined;
}

export function textOfConstant(node: Expression | undefined): string | undefined {
  return node?.tag === 'CONST' ? payloadOf(node)?.toString() : undefined;
}

/** An array starts with its number of dimensions, then an offset that is 0 unless it has a map of its NULLs. */
export function arrayConstant(node: Const): { readonly isEmpty: boolean; readonly mayHoldNull: boolean } {
  const bytes = payloadOf(node);
  if (!bytes || bytes.length < 8) return { isEmpty: false, mayHoldNull: true };
  return { isEmpty: bytes.readInt32LE(0) === 0, mayHoldNull: bytes.readInt32LE(4) !== 0 };
}
