// The keys of all that templates make in a database, which objects then need not say.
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

export function templateKeys({ tables, enums, schemas, extensions, unmanaged }: Schema): Set<string> {
  return new Set([
    ...['public', ...schemas, ...(unmanaged?.schemas ?? [])].map((name) => databaseWideKey('schema', name)),
    ...[...extensions, ...(unmanaged?.extensions ?? [])].map((name) => databaseWideKey('extension', name)),
    ...enums.filter(({ stored }) => stored === 'native').flatMap((type) => withComment(objectKey('enum', type), type)),
    ...tables.flatMap(keysOfTable),
  ]);
}
