// The value of a column reference: what its FROM item gives, after outer joins and conditions.
import { ReturningType, type Var } from '../tree/expression-nodes';
import { Command, EntryKind, JoinType, MatchKind, type Query, type RangeEntry } from '../tree/query-nodes';
import { entryColumns } from './range-table';
import { isRedirectedTarget } from './relations';
import { evaluate, evaluateAll, type Level, levelAbove, proofKeys, type Scope } from './scope';
import { computedFrom, oneOf, unknownValue, type Value } from './value';

/** Whether a write can lack the row: there is no old one for an INSERT, and no new one for a DELETE. */
function isMissingFromWrite(query: Query, node: Var): boolean {
  const actions = query.mergeActionList ?? [];
  if (node.varno !== query.resultRelation)
    return actions.some(({ matchKind }) => matchKind === MatchKind.notMatchedBySource);
  if (node.varreturningtype === ReturningType.plain) return false;
  const lacking = node.varreturningtype === ReturningType.old ? Command.insert : Command.delete;
  return [query, ...actions].some(({ commandType }) => commandType === lacking);
}

/** A column that USING merges. That of a FULL JOIN is the first side's that is there, and one always is. */
function mergedColumn(entry: RangeEntry, node: Var, scope: Scope): Value {
  const merged = entry.joinaliasvars?.[node.varattno - 1];
  if (!merged) return unknownValue;
  if (entry.jointype !== JoinType.full || merged.tag !== 'COALESCEEXPR') return evaluate(merged, scope);
  return oneOf(evaluateAll(merged.args, { ...scope, ignoredJoin: node.varno }));
}

function ownValue(owner: Level, entry: RangeEntry, node: Var, { proofs }: Scope): Value {
  // The whole row, or a system column. A function's row may be NULL.
  if (node.varattno <= 0)
    return computedFrom([], entry.rtekind === EntryKind.function || isRedirectedTarget(owner, node.varno));
  if (entry.rtekind === EntryKind.join) return mergedColumn(entry, node, { level: owner, proofs });
  const value = entryColumns(owner, node.varno)[node.varattno - 1] ?? unknownValue;
  return value.name === undefined ? { ...value, name: entry.eref.colnames?.[node.varattno - 1] } : value;
}

export function columnValue(node: Var, scope: Scope): Value {
  const { level, proofs, ignoredJoin } = scope;
  const owner = levelAbove(level, node.varlevelsup);
  const entry = owner.query.rtable?.[node.varno - 1];
  if (!entry) return unknownValue;
  const value = ownValue(owner, entry, node, scope);
  const mayBeLeftOut =
    node.varnullingrels.some((join) => join !== ignoredJoin) || isMissingFromWrite(owner.query, node);
  const isOptional = mayBeLeftOut && !proofs.has(proofKeys.row(level, node));
  const isNullInRow = value.nullable && !proofs.has(proofKeys.columnIfPresent(level, node));
  const nullable = (isOptional || isNullInRow) && !proofs.has(proofKeys.column(level, node));
  const { selectedFrom } = value;
  if (!selectedFrom) return { ...value, nullable };
  const selected = { ...selectedFrom, isOptional: isOptional || selectedFrom.isOptional };
  // A grouping set leaves out single columns, so those are no longer parts of one row.
  if (entry.rtekind === EntryKind.group && mayBeLeftOut)
    return { ...value, nullable, selectedFrom: { ...selected, instance: `${selected.instance}#${node.varattno}` } };
  // Grouping and USING show a column of another entry of the same query, which has named the instance.
  if (entry.rtekind === EntryKind.group || entry.rtekind === EntryKind.join)
    return { ...value, nullable, selectedFrom: selected };
  const instance = `${proofKeys.row(level, node)}/${selected.instance}`;
  return { ...value, nullable, selectedFrom: { ...selected, instance } };
}
