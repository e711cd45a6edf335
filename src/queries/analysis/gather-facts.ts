// Puts what is known of a statement into plain data.
import type { Catalog } from './catalog/catalog';
import { areAlike, sqlTypeOf } from './catalog/types';
import type { ColumnFacts, ParameterFacts, StatementFacts, TableColumn } from './facts';
import { type Star, ungrouped } from './rewrite/find-stars';
import type { Statement } from './statement';
import { ParamKind } from './tree/expression-nodes';
import { withoutCasts } from './tree/expressions';
import { Command, EntryKind, type Query, resultEntries } from './tree/query-nodes';
import type { StatementValues } from './values/statement';
import { type Origin, unknownValue } from './values/value';

function tableColumnOf({ relation, attribute }: Origin): TableColumn {
  return { table: relation.name, column: attribute.name };
}

export function parameterFacts(
  catalog: Catalog,
  { description }: Statement,
  values: StatementValues,
): ParameterFacts[] {
  return description.parameterTypes.map((type, index) => ({
    type: sqlTypeOf(catalog, type),
    origins: values.notes
      .originsOf(index + 1)
      .filter(({ attribute }) => areAlike(catalog, attribute.type, type))
      .map(tableColumnOf),
    takesNull: values.takesNull(index + 1),
    suggestedName: values.notes.nameOf(index + 1),
  }));
}

/** A set operation takes its names from its first part, but not its values. */
function referenceOf(query: Query, index: number): ColumnFacts['reference'] {
  if (query.setOperations) {
    const first = query.rtable?.find(({ subquery }) => subquery)?.subquery;
    const reference = first && referenceOf(first, index);
    return reference && { ...reference, key: String(index) };
  }
  const selected = resultEntries(query)[index]?.expr;
  const node = selected && ungrouped(selected, [query]);
  const entry = node?.tag === 'VAR' ? query.rtable?.[node.varnosyn - 1] : undefined;
  if (node?.tag !== 'VAR' || !entry) return undefined;
  const kinds: readonly number[] = [EntryKind.subquery, EntryKind.join, EntryKind.values];
  const ownName = !entry.alias && kinds.includes(entry.rtekind) ? undefined : entry.eref.aliasname;
  return {
    alias: [ownName, query.returningOldAlias, query.returningNewAlias][node.varreturningtype],
    key: [node.varno, node.varreturningtype, node.varattno].join('.'),
  };
}

function viewColumnOf(catalog: Catalog, query: Query, index: number): ColumnFacts['ofView'] {
  const isPlain = query.commandType === Command.select && !query.setOperations && !query.groupingSets;
  const selected = isPlain ? resultEntries(query)[index]?.expr : undefined;
  const node = selected && ungrouped(selected, [query]);
  if (node?.tag !== 'VAR') return undefined;
  const view = catalog.relations.get(query.rtable?.[node.varno - 1]?.relid);
  const column = view?.attributes[node.varattno - 1]?.name;
  if (!view || column === undefined || !['v', 'm'].includes(view.kind)) return undefined;
  return { table: view.name, column, instance: node.varno, isOptional: node.varnullingrels.length > 0 };
}

export function columnFacts(
  catalog: Catalog,
  { description, tree }: Statement,
  values: StatementValues,
  stars: readonly Star[],
): ColumnFacts[] {
  const first = resultEntries(tree.query)[0]?.expr;
  const ownStars = stars.filter(({ list }) => list[0] === first);
  return description.columns.map(({ name, type: oid, modifier }, index) => {
    const value = values.columns[index] ?? unknownValue;
    const type = sqlTypeOf(catalog, oid, modifier);
    // A set operation casts its columns to a common type without a trace in the tree.
    const isKept = !value.isComputed && value.origins.every(({ attribute }) => areAlike(catalog, attribute.type, oid));
    const showsExcess = value.excess === 'months' ? type.name === 'interval' : type.array;
    return {
      name,
      type,
      nullable: value.nullable,
      nullableElements: type.array && value.nullableElements,
      origins: isKept ? value.origins.map(tableColumnOf) : [],
      hasConstants: isKept && value.hasConstants,
      excess: showsExcess ? value.excess : undefined,
      selectedFrom: isKept ? value.selectedFrom : undefined,
      ofView: viewColumnOf(catalog, tree.query, index),
      reference: referenceOf(tree.query, index),
      star: ownStars.find(({ indexes }) => indexes.includes(index))?.start,
    };
  });
}

export function plainInsertOf(catalog: Catalog, { tree, description }: Statement): StatementFacts['plainInsert'] {
  const { commandType, rtable = [], targetList = [], cteList, onConflict, returningList } = tree.query;
  const table = catalog.relations.get(rtable[0]?.relid);
  if (commandType !== Command.insert || !table || rtable.length > 1 || cteList || onConflict || returningList)
    return undefined;
  // COPY does not write through a view.
  if (table.kind === 'v') return undefined;
  const numbers = targetList.map(({ expr }) => {
    const value = withoutCasts(expr);
    return value.tag === 'PARAM' && value.paramkind === ParamKind.external ? value.paramid : 0;
  });
  const entries = description.parameterTypes.flatMap((type, index) => {
    const entry = targetList[numbers.indexOf(index + 1)];
    // COPY casts nothing.
    return entry && areAlike(catalog, type, table.attributes[entry.resno - 1]?.type) ? entry : [];
  });
  const isPlain =
    entries.length > 0 && entries.length === targetList.length && entries.length === description.parameterTypes.length;
  return isPlain ? { table: table.name, columns: entries.map(({ resname = '' }) => resname) } : undefined;
}
