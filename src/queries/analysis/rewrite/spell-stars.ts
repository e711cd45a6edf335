// Writes out the columns of a `*`, since a migrated table has them in another order, and during a deploy has more.
import { quoteName, quoteQualified } from '../../../schema/names/quoting';
import { applyEdits, type Edit } from '../../sql/edits';
import type { Catalog } from '../catalog/catalog';
import { baseType } from '../catalog/types';
import type { Statement } from '../statement';
import type { Expression, Var } from '../tree/expression-nodes';
import { typeOf } from '../tree/expressions';
import { Command, EntryKind, type Query, type RangeEntry } from '../tree/query-nodes';
import { type Star, ungrouped } from './find-stars';

function entryOf(star: Star, node: Var, index = node.varnosyn): RangeEntry | undefined {
  return star.queries[node.varlevelsup]?.rtable?.[index - 1];
}

/** Whether the statement itself fixes the columns of a FROM item, once the stars inside it are spelled out. */
function hasFixedColumns(catalog: Catalog, entry: RangeEntry | undefined): boolean {
  if (!entry || entry.rtekind === EntryKind.relation || entry.rtekind === EntryKind.join) return false;
  return !entry.functions?.some(({ funcexpr }) => baseType(catalog, typeOf(funcexpr))?.kind === 't');
}

/** A `*` has the columns of SEARCH and CYCLE only beside their WITH, and the generated code may move it from there. */
function hasAddedColumns({ queries }: Star): boolean {
  return queries[0]?.cteList?.some((table) => table.search_clause || table.cycle_clause) ?? false;
}

function nameOf(catalog: Catalog, star: Star, node: Expression): string {
  if (node.tag === 'VAR') {
    const { relid, alias, eref } = entryOf(star, node) ?? {};
    // The printed tree may break a long name in the middle of a character.
    const stored = alias?.colnames ? undefined : catalog.relations.get(relid)?.attributes[node.varattnosyn - 1];
    return stored?.name ?? eref?.colnames?.[node.varattnosyn - 1] ?? '';
  }
  if (node.tag !== 'FIELDSELECT') return '';
  const relation = catalog.relations.get(baseType(catalog, typeOf(node.arg))?.relation);
  return relation?.attributes[node.fieldnum - 1]?.name ?? '';
}

function readsOneItem({ commandType, jointree }: Query): boolean {
  const items = jointree?.fromlist ?? [];
  if (commandType === Command.insert || commandType === Command.merge) return commandType === Command.insert;
  return items.length === 1 && items[0]?.tag === 'RANGETBLREF';
}

/** What to write before a column of a bare `*`. A join or subquery without an alias has no name to write. */
function qualifierOf(catalog: Catalog, star: Star, entry: RangeEntry | undefined): string {
  const [query] = star.queries;
  if (!entry || !query || readsOneItem(query)) return '';
  if (!entry.alias && (entry.rtekind === EntryKind.join || entry.rtekind === EntryKind.subquery)) return '';
  const { aliasname } = entry.eref;
  const relation = entry.alias ? undefined : catalog.relations.get(entry.relid);
  const isShared = query.rtable?.some((other) => other !== entry && other.eref.aliasname === aliasname);
  return `${relation && isShared ? quoteQualified(relation.name) : quoteName(aliasname)}.`;
}

function spellBareStar(catalog: Catalog, star: Star, columns: readonly Var[]): string[] {
  return columns.flatMap((node) => {
    const entry = entryOf(star, node);
    const qualifier = qualifierOf(catalog, star, entry);
    const names = entry?.eref.colnames ?? [];
    // Only a star can select a subquery's columns that share a name.
    const isWhole = columns.filter(({ varnosyn }) => varnosyn === node.varnosyn).length === names.length;
    if (qualifier && isWhole && hasFixedColumns(catalog, entry) && new Set(names).size < names.length)
      return node.varattnosyn === 1 ? `${qualifier}*` : [];
    return qualifier + quoteName(nameOf(catalog, star, node));
  });
}

/** `edits` with those for the stars. An edit inside a `(value).*` is taken into each copy of the value. */
export function withStarEdits(
  catalog: Catalog,
  statement: Statement,
  stars: readonly Star[],
  edits: readonly Edit[],
): Edit[] {
  let all = [...edits];
  for (const star of [...stars].sort((left, right) => left.end - right.end)) {
    const { start, end, dot } = star;
    const nodes = star.indexes.flatMap((index) => star.list[index] ?? []).map((node) => ungrouped(node, star.queries));
    const columns = nodes.filter((node) => node.tag === 'VAR');
    const isFixed =
      !hasAddedColumns(star) &&
      nodes.every((node) => node.tag === 'VAR' && hasFixedColumns(catalog, entryOf(star, node, node.varno)));
    const names = nodes.map((node) => nameOf(catalog, star, node));
    // A record that is no table's row has its fields in the order of the function or ROW that made it.
    if (isFixed || names.includes('') || all.some((edit) => edit.start === start && edit.end === end)) continue;
    const inner = all.filter((edit) => edit.start >= start && edit.start < end);
    const prefix = dot === undefined ? undefined : applyEdits(statement.sql, inner, start, dot).text;
    const items = prefix ? names.map((name) => `${prefix}.${quoteName(name)}`) : spellBareStar(catalog, star, columns);
    // `SELECT*FROM` has no spaces to keep the names apart from its words.
    const [before, after] = [statement.sql[start - 1], statement.sql[end]].map((beside) =>
      /[\w"]/.test(beside ?? '') ? ' ' : '',
    );
    all = [
      ...all.filter((edit) => !inner.includes(edit)),
      { start, end, text: `${before}${items.join(', ')}${after}` },
    ];
  }
  return all;
}
