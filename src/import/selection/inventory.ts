// All that the database holds, and which of it is left out. What needs something that is left out goes with it.
import type { DatabaseObject } from '../../schema/database-objects';
import type { Omission } from '../attempt';

function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export class Inventory {
  private readonly byKey: ReadonlyMap<string, DatabaseObject>;
  private readonly children = new Map<string, DatabaseObject[]>();
  private readonly dependents = new Map<string, DatabaseObject[]>();
  private readonly reasons = new Map<string, string>();

  /** `held` are the keys of what the project has already, which is neither imported nor left out. */
  constructor(
    readonly objects: readonly DatabaseObject[],
    readonly held: ReadonlySet<string>,
  ) {
    this.byKey = new Map(objects.map((object) => [object.key, object]));
    for (const object of objects) {
      if (object.parent) addTo(this.children, object.parent, object);
      for (const key of object.needs) addTo(this.dependents, key, object);
    }
  }

  get(key: string | undefined): DatabaseObject | undefined {
    return this.byKey.get(key ?? '');
  }

  childrenOf(key: string): readonly DatabaseObject[] {
    return this.children.get(key) ?? [];
  }

  /** What it belongs to in the end, such as the table of a partition's index; or else itself. */
  rootOf(object: DatabaseObject): DatabaseObject {
    const parent = this.get(object.parent);
    return parent ? this.rootOf(parent) : object;
  }

  isLeftOut(key: string): boolean {
    return this.reasons.has(key);
  }

  /** Neither held nor left out. */
  isOpen(key: string): boolean {
    return !this.held.has(key) && !this.reasons.has(key);
  }

  /** Tells whether that is news. A table or column can do without much that it needs, so its template decides. */
  leaveOut(key: string, reason: string): boolean {
    if (!this.byKey.has(key) || !this.isOpen(key)) return false;
    this.reasons.set(key, reason);
    const queue = [key];
    for (const lost of queue) {
      for (const { key: dependent, kind, parent } of this.dependents.get(lost) ?? []) {
        const canDoWithout = (kind === 'table' || kind === 'column') && parent !== lost;
        if (canDoWithout || !this.isOpen(dependent)) continue;
        this.reasons.set(dependent, `it needs the ${lost}`);
        queue.push(dependent);
      }
    }
    return true;
  }

  /** Whether it can be made only once that table is there. */
  comesAfter(key: string, tableKey: string | undefined): boolean {
    const needs = new Set(this.get(key)?.needs);
    for (const each of needs) for (const next of this.get(each)?.needs ?? []) needs.add(next);
    return needs.has(tableKey ?? '');
  }

  /** What belongs to something that is left out is not listed again. */
  omissions(isOfInterest: (object: DatabaseObject) => boolean): Omission[] {
    return this.objects.flatMap((object) => {
      const reason = this.reasons.get(object.key);
      const isListed = reason !== undefined && !this.isLeftOut(object.parent ?? '') && isOfInterest(object);
      const danger = object.facts?.permissive === 'false' ? '; it is restrictive, so a new database allows more' : '';
      return isListed ? [{ subject: object.key, extent: 'whole', reason: reason + danger }] : [];
    });
  }
}
