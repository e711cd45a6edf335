// A `*` takes a table's columns in the order that the database has them, and a migration puts a new column last.
import { meaningOf } from '../../migrations/object-fingerprint';
import type { DatabaseObject } from '../../schema/database-objects';
import type { Catalogs, Difference } from './differences';

function columnOrder(objects: readonly DatabaseObject[], table: string): string {
  return objects.flatMap(({ kind, parent, name }) => (kind === 'column' && parent === table ? name : [])).join('\0');
}

/** Its SQL with the items of each select list sorted. */
function withSortedLists(object: DatabaseObject): string {
  const tokens = meaningOf(object);
  let at = 0;
  const read = (): string => {
    const clauses: string[][] = [['']];
    for (let token = tokens[at++]; token !== undefined && token !== ')'; token = tokens[at++]) {
      const items = clauses.at(-1) ?? [];
      if (/^(select|from|returning|where|group|order|;)$/.test(token)) clauses.push([token], ['']);
      else if (token === ',') items.push('');
      else items.push(`${items.pop()} ${token === '(' ? `(${read()})` : token}`);
    }
    const isSelectList = (index: number): boolean => /^(select|returning)$/.test(clauses[index - 1]?.[0] ?? '');
    return clauses.map((items, index) => (isSelectList(index) ? items.toSorted() : items).join(',')).join(' ');
  };
  return read();
}

/** Whether it differs only in the order of a select list, over a table whose columns stand in another order. */
export function differsByColumnOrder({ expected, actual }: Difference, catalogs: Catalogs): boolean {
  if (!expected || !actual) return false;
  const isReordered = (key: string): boolean =>
    key.startsWith('table ') && columnOrder(catalogs.expected, key) !== columnOrder(catalogs.actual, key);
  return expected.needs.some(isReordered) && withSortedLists(expected) === withSortedLists(actual);
}
