// The keys of all that templates make in a database, which objects then need not say.
import type { Catalog } from '../database/catalog/catalog';
import type { Schema, Table } from '../schema/model';
import { columnObjectKey, databaseWideKey, objectKey, partKey } from '../schema/names/object-keys';

function withComment(key: string, { comment }: { readonly comment?: string }): string[] {
  return comment === undefined ? [key] : [key, `comment on ${key}`];
}

function keysOfTable(table: Table): string[] {
  const { schema, columns, primaryKey, uniques, foreignKeys, checks, indexes } = table;
  const constraints = [...(primaryKey ? [primaryKey] : []), ...uniques, ...foreignKeys, ...checks];
  return [
    ...withComment(objectKey('table', table), table),
    ...columns.flatMap((column) => withComment(columnObjectKey(table, column.name), column)),
    ...columns.flatMap(({ sequence }) => (sequence ? objectKey('sequence', { schema, name: sequence.name }) : [])),
    ...constraints.map(({ name }) => partKey('constraint', name, table)),
    ...indexes.map(({ name }) => objectKey('index', { schema, name })),
  ];
}

/** A template may bring an extension with it, but cannot say in which schema. */
export function saidBy({ tables, enums, schemas, extensions, unmanaged }: Schema, catalog: Catalog): Set<string> {
  const usual = [...extensions, ...(unmanaged?.extensions ?? [])].filter(
    (name) => !catalog.displacedExtensions.includes(name),
  );
  return new Set([
    ...['public', ...schemas, ...(unmanaged?.schemas ?? [])].map((name) => databaseWideKey('schema', name)),
    ...usual.map((name) => databaseWideKey('extension', name)),
    ...enums.filter(({ stored }) => stored === 'native').flatMap((type) => withComment(objectKey('enum', type), type)),
    ...tables.flatMap(keysOfTable),
  ]);
}
