// Finds the objects that the tables' own steps need, and tells when each can be made.
import type { SchemaObjects } from '../../../schema/database-objects';
import { keyOf } from '../../../schema/model';
import { objectKey } from '../../../schema/names/object-keys';
import { same } from '../../definitions';
import { subjectOfKey } from '../../objects/stored-objects';
import { columnNamed } from '../../state';
import type { MigrationBuilder } from '../migration-builder';
import type { ObjectPair } from './object-pairs';

/** Whether the steps so far have left this table, column or enum as it is going to stay. */
export function isSettled({ state, desired }: MigrationBuilder, key: string): boolean {
  const subject = subjectOfKey(key);
  if (!subject) return true;
  const owner = keyOf(subject.owner);
  if (key.startsWith('enum ')) return state.enums.has(owner);
  const [table, wanted] = [state.tables.get(owner), desired.tables.get(owner)];
  if (!table || !wanted || subject.column === undefined) return !!table;
  const [now, then] = [columnNamed(table, subject.column), columnNamed(wanted, subject.column)];
  return !!now && same([now.type, now.enum, now.collation], [then?.type, then?.enum, then?.collation]);
}

/**
 * `required` must precede a step of a table. `helpful` may be called by one of those, or by a `fill` or `using`, which
 * no catalog tells; they need no table, so nothing speaks against making them first.
 */
export function earlyObjects(
  migration: MigrationBuilder,
  pairs: readonly ObjectPair[],
  { neededByTables }: SchemaObjects,
): { required: Set<ObjectPair>; helpful: Set<ObjectPair> } {
  const byKey = new Map(pairs.map((pair) => [pair.desired?.key, pair]));
  const tables = [...migration.desired.tables.values()].map(({ declared }) => declared);
  const targets = tables.flatMap(({ foreignKeys }) => foreignKeys.map(({ target }) => objectKey('partition', target)));
  const required = new Set([...neededByTables.values(), targets].flat().flatMap((key) => byKey.get(key) ?? []));
  const rules = pairs.filter(({ desired }) => desired?.kind === 'constraint' && desired.parent?.startsWith('domain '));
  for (const { desired, former } of required) {
    for (const needed of (desired?.needs ?? []).flatMap((key) => byKey.get(key) ?? [])) required.add(needed);
    // PostgreSQL adds no check to a domain once a column holds an array of it.
    if (desired?.kind === 'domain' && !former)
      for (const rule of rules) if (rule.desired?.parent === desired.key) required.add(rule);
  }
  const helpful = new Set<ObjectPair>();
  const convertsRows = tables.some(({ columns }) => columns.some(({ fill, using }) => fill ?? using));
  for (const pair of required.size > 0 || convertsRows ? pairs : []) {
    const { kind = '', needs = [] } = pair.desired ?? {};
    const standsAlone = needs.every((key) => key.startsWith('enum ') || helpful.has(byKey.get(key) ?? pair));
    if (/^(function|aggregate|sequence|type|extension)$/.test(kind) && standsAlone) helpful.add(pair);
  }
  return { required, helpful };
}
