// The value of an aggregate or a window function.
import { isArrayExpression } from '../catalog/types';
import type { Aggref, Expression, WindowFunc } from '../tree/expression-nodes';
import { assuming } from './conditions';
import { evaluateAll, type Scope } from './scope';
import { anyNullable, arrayOf, computedFrom, oneOf, passedOn, unknownValue, type Value } from './value';
import * as vetted from './vetted-routines';

/** Bits of a window's `frameOptions`. */
const Frame = { endsBefore: 0x1000, startsAfter: 0x2000, excludesRow: 0x8000, excludesGroup: 0x10000 } as const;

/** With none of these, a frame holds at least the current row. */
const mayBeEmpty = Frame.endsBefore | Frame.startsAfter | Frame.excludesRow | Frame.excludesGroup;

function shippedName(oid: number, scope: Scope): string {
  const routine = scope.level.evaluation.catalog.functions.get(oid);
  return routine?.isShipped ? routine.name : '';
}

/** `hasRows` says that it sees at least one row. */
function overRows(name: string, nodes: readonly Expression[], hasRows: boolean, scope: Scope): Value {
  const values = evaluateAll(nodes, scope);
  const [first = unknownValue] = values;
  if (name === 'array_agg')
    return passedOn(arrayOf(first, isArrayExpression(scope.level.evaluation.catalog, nodes[0])), !hasRows);
  if (vetted.pickingAggregates.has(name)) return passedOn(first, !hasRows || first.nullable);
  if (vetted.summingAggregates.has(name))
    return { ...computedFrom(values, !hasRows || first.nullable), excess: first.excess };
  if (vetted.collectingAggregates.has(name)) return computedFrom(values, !hasRows);
  if (name === 'nth_value') return passedOn(first, true);
  if (name === 'ntile') return computedFrom(values, first.nullable);
  if (name === 'lag' || name === 'lead') {
    const fallback = values[2];
    if (!fallback) return passedOn(first, true);
    scope.level.evaluation.notes.meet(fallback, first);
    return passedOn(oneOf([first, fallback]), anyNullable(values));
  }
  return computedFrom(values, !vetted.neverNullAggregates.has(name));
}

export function aggregateValue(node: Aggref, { level }: Scope): Value {
  // It sees all rows of its group, so a CASE around it proves nothing of them. Nor does this query's WHERE, if the
  // aggregate belongs to an outer query.
  const isOwn = node.agglevelsup === 0;
  const rows: Scope = { level, proofs: isOwn ? level.afterWhere : new Set() };
  const { groupClause, groupingSets } = level.query;
  const hasRows = isOwn && groupClause !== undefined && !groupingSets && !node.aggfilter;
  const entries = node.args ?? [];
  const sortKeys = entries.filter(({ resjunk }) => resjunk).map(({ expr }) => expr);
  evaluateAll([node.aggfilter, ...sortKeys, ...(node.aggdirectargs ?? [])], rows);
  const nodes = entries.filter(({ resjunk }) => !resjunk).map(({ expr }) => expr);
  return overRows(shippedName(node.aggfnoid, rows), nodes, hasRows, assuming(rows, node.aggfilter));
}

export function windowValue(node: WindowFunc, { level }: Scope): Value {
  const rows: Scope = { level, proofs: level.afterHaving };
  const window = level.query.windowClause?.find(({ winref }) => winref === node.winref);
  const hasRows = window !== undefined && (window.frameOptions & mayBeEmpty) === 0 && !node.aggfilter;
  evaluateAll([node.aggfilter], rows);
  return overRows(shippedName(node.winfnoid, rows), node.args ?? [], hasRows, assuming(rows, node.aggfilter));
}
