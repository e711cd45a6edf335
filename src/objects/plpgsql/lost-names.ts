// The names of tables and columns that a migration's changes rename or drop.
import type { Change } from '../../migrations/record-format';
import { keyOf, type QualifiedName } from '../../schema/model';

export interface LostTable {
  readonly name: QualifiedName;
  /** Absent if it is dropped. */
  readonly renamedTo?: QualifiedName;
  /** Another table has the name afterwards. */
  readonly isReused: boolean;
}

export interface LostColumn {
  readonly name: string;
  /** Every name that its table has during the change, in order. */
  readonly table: readonly QualifiedName[];
  /** Absent if it is dropped. */
  readonly renamedTo?: string;
  readonly isReused: boolean;
}

/** Follows names through renames, which may pass through a temporary name. */
class Names {
  /** What each name of before has become: nothing, once it is dropped. */
  private readonly fates = new Map<string, string | undefined>();
  private readonly given = new Set<string>();

  give(name: string): void {
    this.given.add(name);
  }

  take(name: string, to?: string): void {
    for (const [first, current] of this.fates) if (current === name) this.fates.set(first, to);
    if (!this.given.delete(name)) this.fates.set(name, to);
    if (to !== undefined) this.give(to);
  }

  lost(): Omit<LostColumn, 'table'>[] {
    return [...this.fates].flatMap(([name, renamedTo]) =>
      renamedTo === name ? [] : { name, renamedTo, isReused: this.given.has(name) },
    );
  }
}

function nameOfKey(key: string): QualifiedName {
  const [schema = '', name = ''] = key.split('\0');
  return { schema, name };
}

export function lostNames(changes: readonly Change[]): { tables: LostTable[]; columns: LostColumn[] } {
  const tables = new Names();
  const byTable = new Map<string, { names: QualifiedName[]; columns: Names }>();
  for (const change of changes) {
    if (!('table' in change)) continue;
    const key = keyOf(change.table);
    const table = byTable.get(key) ?? { names: [change.table], columns: new Names() };
    byTable.set(key, table);
    if (change.do === 'create table') tables.give(key);
    if (change.do === 'add column') table.columns.give(change.column.name);
    if (change.do === 'drop column') table.columns.take(change.column.name);
    if (change.do === 'rename column') table.columns.take(change.column, change.to);
    if (change.do !== 'drop table' && change.do !== 'rename table') continue;
    byTable.delete(key);
    tables.take(key, 'to' in change ? keyOf(change.to) : undefined);
    if ('to' in change) byTable.set(keyOf(change.to), { ...table, names: [...table.names, change.to] });
  }
  return {
    tables: tables.lost().map(({ name, renamedTo, isReused }) => {
      return { name: nameOfKey(name), renamedTo: renamedTo ? nameOfKey(renamedTo) : undefined, isReused };
    }),
    columns: [...byTable.values()].flatMap(({ names, columns }) =>
      columns.lost().map((column) => ({ ...column, table: names })),
    ),
  };
}
