// Objects that leave their files together with a table that is let go of, or that such a table is made of, stay in the
// database with it. Its partitions hold its rows, and its policies and triggers guard them.
import type { SchemaObject } from '../../../schema/database-objects';
import { objectKey } from '../../../schema/names/object-keys';
import type { Change } from '../../record-format';
import type { StoredObject } from '../../record-objects';
import type { MigrationBuilder } from '../migration-builder';
import { TableUses } from '../objects/table-uses';

/** Call it after `releaseUnmanaged`, and before the objects are paired. */
export function releaseObjects(migration: MigrationBuilder, desired: readonly SchemaObject[]): void {
  const { state, steps } = migration;
  if (state.released.size === 0) return;
  const wanted = new Set(desired.map(({ key }) => key));
  const leaving = [...state.objects.values()].filter(({ key }) => !wanted.has(key));
  const uses = new TableUses({ tables: state.released });
  const defaults = [...state.released.values()].flatMap(({ columns }) => columns.flatMap((each) => each.default ?? []));
  const isUsed = (object: StoredObject): boolean =>
    object.kind === 'sequence'
      ? defaults.some((sql) =>
          ["'", '"', '.'].some((before) =>
            [`${object.name}'`, `${object.name}"`].some((rest) => sql.includes(before + rest)),
          ),
        )
      : uses.of(object).length > 0;
  // A trigger that is removed from a table which was unmanaged before is meant to go.
  const staying = new Set([
    ...steps.flatMap(({ changes }) =>
      changes.flatMap((each) => (each.do === 'release table' ? objectKey('table', each.table) : [])),
    ),
    ...leaving.filter(isUsed).map(({ key }) => key),
  ]);
  const byKey = new Map(leaving.map((object) => [object.key, object]));
  for (const key of staying) {
    for (const need of byKey.get(key)?.needs ?? []) if (byKey.has(need)) staying.add(need);
    for (const part of leaving) if (part.parent === key || part.facts?.table === key) staying.add(part.key);
  }
  for (const { key, schema, name, parent, fingerprint } of leaving.filter((object) => staying.has(object.key))) {
    // The note keeps its schema from being dropped.
    const notes: Change[] = parent ? [] : [{ do: 'note unmanaged', table: { schema, name } }];
    migration.add({
      changes: [{ do: 'drop object', key, from: fingerprint }, ...notes],
      sql: [`-- The ${key.replace(/\p{Cc}/gu, ' ')} stays as it is, for the sake of an unmanaged table.`],
    });
  }
}
