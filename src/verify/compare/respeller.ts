// Two definitions may differ only in spelling: each version of PostgreSQL writes SQL back in its own way, and a definition
// that was dumped and read again gains casts. Made once more in an empty engine, they come out alike.

import { inNeedsOrder } from '../../catalog/needs-order';
import type { StartEngine } from '../../engine/engine';
import { refusalOf } from '../../engine/engine';
import { runWithStandIns } from '../../objects/stand-ins';
import type { DatabaseObject } from '../../schema/database-objects';
import { ReplaySession } from '../replay/replay-session';

/** With all that they need, they must fit one transaction. */
const batchSize = 150;

export function groupedBy(
  objects: readonly DatabaseObject[],
  keysOf: (object: DatabaseObject) => readonly (string | undefined)[],
): Map<string | undefined, DatabaseObject[]> {
  const groups = new Map<string | undefined, DatabaseObject[]>();
  for (const object of objects) {
    for (const key of keysOf(object))
      groups
        .set(key, groups.get(key) ?? [])
        .get(key)
        ?.push(object);
  }
  return groups;
}

/** A table comes with all its columns and keys, on which a view's spelling may depend. */
function withNeeds(wanted: readonly DatabaseObject[], catalog: readonly DatabaseObject[]): DatabaseObject[] {
  const byKey = new Map(catalog.map((object) => [object.key, object]));
  const parts = groupedBy(catalog, ({ kind, parent, facts }) =>
    kind === 'column' || facts?.type === 'primary key' || kind === 'sequence' ? [parent] : [],
  );
  const found = new Set(wanted);
  for (const { key, needs } of found) {
    for (const other of [...needs.flatMap((need) => byKey.get(need) ?? []), ...(parts.get(key) ?? [])])
      found.add(other);
  }
  return inNeedsOrder(catalog.filter((object) => found.has(object)));
}

/** It starts its engine when that is first needed. */
export class Respeller {
  private session: ReplaySession | undefined;

  constructor(private readonly start: StartEngine) {}

  /** By key, the engine's own spelling of those of `wanted` that it can make. `catalog` holds them and all they need. */
  async respell(
    wanted: readonly DatabaseObject[],
    catalog: readonly DatabaseObject[],
  ): Promise<Map<string, DatabaseObject>> {
    const respelled = new Map<string, DatabaseObject>();
    for (let at = 0; at < wanted.length; at += batchSize) {
      const batch = wanted.slice(at, at + batchSize);
      const keys = new Set(batch.map(({ key }) => key));
      for (const object of await this.make(withNeeds(batch, catalog))) {
        if (keys.has(object.key)) respelled.set(object.key, object);
      }
    }
    return respelled;
  }

  async close(): Promise<void> {
    await this.session?.close();
    this.session = undefined;
  }

  private async make(objects: readonly DatabaseObject[]): Promise<DatabaseObject[]> {
    this.session ??= new ReplaySession(await this.start());
    const { session } = this;
    let isEmpty = false;
    try {
      await session.begin();
      await session.run(`SET LOCAL check_function_bodies = off; SET LOCAL search_path = ''`);
      for (const { kind, sql } of objects) {
        const ending = kind === 'materialized view' ? '\nWITH NO DATA' : kind === 'extension' ? ' CASCADE' : '';
        await refusalOf(runWithStandIns(session, sql + ending));
      }
      const made = await session.readAndRollBack();
      isEmpty = !session.wasCut;
      return made;
    } finally {
      if (!isEmpty) await this.close();
    }
  }
}
