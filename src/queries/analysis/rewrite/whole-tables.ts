// Names the columns where SQL takes all of a table's by position without writing a `*`.
import { quoteNames } from '../../../schema/names/quoting';
import type { Edit } from '../../sql/edits';
import { isToken, nameOfToken, type Token } from '../../sql/tokens';
import type { Catalog } from '../catalog/catalog';
import type { Relation } from '../catalog/entries';
import type { Statement } from '../statement';

function columnList({ attributes }: Relation): string {
  return quoteNames(attributes.flatMap((attribute) => attribute?.name ?? []));
}

/** Whether the name that ends at `last`, with or without a schema, is the relation's. */
function isNameOf({ name }: Relation, tokens: readonly Token[], last: number): boolean {
  const spells = (token: Token | undefined, part: string): boolean =>
    token !== undefined && nameOfToken(token) === part;
  return spells(tokens[last], name.name) && (!isToken(tokens[last - 1], '.') || spells(tokens[last - 2], name.schema));
}

/** `TABLE post` is short for `SELECT * FROM post`. */
function tableCommandEdits(relations: readonly Relation[], tokens: readonly Token[]): Edit[] {
  return tokens.flatMap((token, at) => {
    if (!isToken(token, 'table') || isToken(tokens[at - 1], '.', 'as')) return [];
    let last = at + 1;
    while (isToken(tokens[last], 'only', '(')) last++;
    while (isToken(tokens[last + 1], '.')) last += 2;
    const relation = relations.find((each) => isNameOf(each, tokens, last));
    return relation ? { start: token.start, end: token.end, text: `SELECT ${columnList(relation)} FROM` } : [];
  });
}

/** `FROM post AS p (a, b)` renames the first two columns, so it is made to read from a subquery. */
function renamedColumnEdits(relation: Relation, alias: string, tokens: readonly Token[]): Edit[] {
  return tokens.flatMap((token, at) => {
    const last = at - (isToken(tokens[at - 1], 'as') ? 2 : 1);
    if (!isToken(tokens[at + 1], '(') || nameOfToken(token) !== alias || !isNameOf(relation, tokens, last)) return [];
    let first = last;
    while (isToken(tokens[first - 1], '.')) first -= 2;
    if (isToken(tokens[first - 1], 'only')) first--;
    // In `INSERT INTO post AS p (a, b)` they are the columns' own names.
    if (isToken(tokens[first - 1], 'into')) return [];
    const [start = 0, end = 0] = [tokens[first]?.start, tokens[last]?.end];
    return [
      { start, end: start, text: `(SELECT ${columnList(relation)} FROM ` },
      { start: end, end, text: ')' },
    ];
  });
}

export function wholeTableEdits(catalog: Catalog, { tree, tokens }: Statement): Edit[] {
  const entries = tree.nodes.flatMap((node) => {
    const relation = node.tag === 'RANGETBLENTRY' ? catalog.relations.get(node.relid) : undefined;
    return node.tag === 'RANGETBLENTRY' && relation ? { relation, node } : [];
  });
  const renamings = entries.flatMap(({ relation, node: { alias, eref } }) =>
    alias?.colnames ? renamedColumnEdits(relation, eref.aliasname, tokens) : [],
  );
  const relations = entries.map(({ relation }) => relation);
  // Two subqueries may give one table the same alias, and each then finds both places.
  return [...tableCommandEdits(relations, tokens), ...new Map(renamings.map((edit) => [edit.start, edit])).values()];
}
