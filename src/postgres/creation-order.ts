import { keyOf, type Table } from '../schema/model';

/** Each table after those it points at, but for cycles. Depth first, with a stack of its own, since chains can be long. */
export function creationOrder(tables: readonly Table[]): Table[] {
  const byKey = new Map(tables.map((table) => [keyOf(table), table]));
  const seen = new Set<Table>();
  const ordered: Table[] = [];
  const stack: { table: Table; nextKey: number }[] = [];
  const open = (table: Table | undefined): void => {
    if (!table || seen.has(table)) return;
    seen.add(table);
    stack.push({ table, nextKey: 0 });
  };
  for (const root of tables) {
    open(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const key = top.table.foreignKeys[top.nextKey++];
      if (key) open(byKey.get(keyOf(key.target)));
      else {
        ordered.push(top.table);
        stack.pop();
      }
    }
  }
  return ordered;
}
