import { type ForeignKey, keyOf, type Table } from '../schema/model';

export interface CreationStep {
  readonly table: Table;
  /** The keys that close a cycle: their targets come later. */
  readonly closing: readonly ForeignKey[];
}

/** Each table after those it points at. Depth first, with a stack of its own, since chains can be long. */
export function creationOrder(tables: readonly Table[]): CreationStep[] {
  const byKey = new Map(tables.map((table) => [keyOf(table), table]));
  const states = new Map<Table, 'open' | 'created'>();
  const steps: CreationStep[] = [];
  const stack: { table: Table; closing: ForeignKey[]; nextKey: number }[] = [];
  const open = (table: Table): void => {
    states.set(table, 'open');
    stack.push({ table, closing: [], nextKey: 0 });
  };
  for (const root of tables) {
    if (!states.has(root)) open(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const key = top.table.foreignKeys[top.nextKey++];
      if (!key) {
        states.set(top.table, 'created');
        steps.push({ table: top.table, closing: top.closing });
        stack.pop();
        continue;
      }
      const target = byKey.get(keyOf(key.target));
      if (!target || target === top.table) continue;
      if (!states.has(target)) open(target);
      else if (states.get(target) === 'open') top.closing.push(key);
    }
  }
  return steps;
}
