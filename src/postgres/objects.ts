// The objects' share of schema.sql: their statements, and their order among the tables.
import type { SchemaObject, SchemaObjects } from '../schema/database-objects';
import { keyOf, type Table } from '../schema/model';
import { objectKey } from '../schema/names/object-keys';
import { dollarQuoted } from '../schema/names/quoting';
import type { SqlStyle } from './table';

/** In the files, a name without a schema means `public`, whatever the role that runs them has first. */
export function publicFirstOnPath(scope: 'transaction' | 'session'): string {
  const path = "concat_ws(', ', 'public', nullif(current_setting('search_path'), ''))";
  return `DO $$ BEGIN PERFORM set_config('search_path', ${path}, ${scope === 'transaction'}); END $$;`;
}

export function objectSql({ kind, sql, replace }: SchemaObject, { ifNotExists, indent }: SqlStyle): string {
  if (!ifNotExists || /^(grant|comment|setting|extension)$/.test(kind)) return `${sql};`;
  if (replace && /^create\b/i.test(replace)) return `${replace};`;
  const exists = 'duplicate_object OR duplicate_table OR duplicate_function OR invalid_table_definition';
  return `DO ${dollarQuoted(` BEGIN\n${indent}${sql};\nEXCEPTION WHEN ${exists} THEN NULL;\nEND `)};`;
}

/** The tables in their order, but each after the objects that it needs, and those after what they need. */
export function amongTables(
  tables: readonly Table[],
  { list, neededByTables }: SchemaObjects,
): (Table | SchemaObject)[] {
  const items = new Map<string, Table | SchemaObject>([
    ...tables.map((table) => [objectKey('table', table), table] as const),
    ...list.map((object) => [object.key, object] as const),
  ]);
  const partitions = new Map(list.flatMap((each) => (each.kind === 'partition' ? [[keyOf(each), each.key]] : [])));
  const domainRules = list.filter(({ kind, parent }) => kind === 'constraint' && parent?.startsWith('domain '));
  const ordered: (Table | SchemaObject)[] = [];
  const place = (key: string): void => {
    const item = items.get(key);
    if (!item) return;
    items.delete(key);
    for (const needed of 'key' in item ? item.needs : (neededByTables.get(key) ?? [])) place(needed);
    ordered.push(item);
    // PostgreSQL adds no check to a domain once a column holds an array of it.
    if (key.startsWith('domain ')) for (const rule of domainRules) if (rule.parent === key) place(rule.key);
  };
  for (const table of tables) place(objectKey('table', table));
  for (const { target } of tables.flatMap(({ foreignKeys }) => foreignKeys)) place(partitions.get(keyOf(target)) ?? '');
  return ordered;
}
