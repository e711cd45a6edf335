import { shown } from '../resolution';

export function schemaNameFault(schema: string): string | undefined {
  if (schema.startsWith('pg_') || schema === 'information_schema')
    return `The schema ${shown(schema)} is PostgreSQL's own.`;
  return schema === 'lazy_elephant' ? 'The schema `lazy_elephant` holds the history of applied migrations.' : undefined;
}
