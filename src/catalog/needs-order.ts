// Puts objects in an order in which their SQL can run.
import type { DatabaseObject } from '../schema/database-objects';

type Needing = Pick<DatabaseObject, 'key' | 'kind' | 'parent' | 'needs'>;

const storing: readonly string[] = ['table', 'column', 'type', 'materialized view'];

/**
 * Each after all that it needs, and otherwise as given. A table's columns keep their order. Needs that are not among
 * the objects are passed over. The bodies of routines are no needs, so run the SQL with `check_function_bodies` off.
 */
export function inNeedsOrder<Item extends Needing>(objects: readonly Item[]): Item[] {
  const byKey = new Map(objects.map((object) => [object.key, object]));
  const lastColumns = new Map<string | undefined, string>();
  const waits = new Map<Item, string[]>();
  const checks = new Map<string, string[]>();
  for (const { key, kind, parent } of objects)
    if (kind === 'constraint' && parent?.startsWith('domain '))
      checks.set(parent, [...(checks.get(parent) ?? []), key]);
  for (const object of objects) {
    const previous = object.kind === 'column' ? lastColumns.get(object.parent) : undefined;
    if (object.kind === 'column') lastColumns.set(object.parent, object.key);
    // A domain takes no new check once an array of it is stored.
    const ofDomains = storing.includes(object.kind) ? object.needs.flatMap((key) => checks.get(key) ?? []) : [];
    waits.set(object, [...(previous ? [previous] : []), ...object.needs, ...ofDomains].reverse());
  }
  const ordered: Item[] = [];
  const seen = new Set<Item>();
  for (const root of objects) {
    // Depth first, with a stack of its own, since chains can be long.
    const stack = seen.has(root) ? [] : [root];
    seen.add(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const key = waits.get(top)?.pop();
      const next = key === undefined ? undefined : byKey.get(key);
      if (key === undefined) ordered.push(...stack.splice(-1));
      if (!next || seen.has(next)) continue;
      seen.add(next);
      stack.push(next);
    }
  }
  return ordered;
}
