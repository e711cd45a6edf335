// Tables and enums that another tool owns: which they are, and the Schema without them or with all that they need.
import { compareText } from '../syntax/source';
import type { QualifiedName, Schema } from './model';

function matches(pattern: string, name: string): boolean {
  const [first = '', ...others] = pattern.split('*');
  const last = others.pop();
  if (last === undefined || !name.startsWith(first)) return pattern === name;
  let at = first.length;
  for (const piece of others) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.slice(at).endsWith(last);
}

/** Whether the configuration's `unmanaged` list covers a table or enum. */
export function isListed(patterns: readonly QualifiedName[] | undefined, { schema, name }: QualifiedName): boolean {
  return patterns?.some((pattern) => matches(pattern.schema, schema) && matches(pattern.name, name)) ?? false;
}

export function isManaged({ unmanaged }: { readonly unmanaged?: boolean }): boolean {
  return !unmanaged;
}

/** What DDL is written for. */
export function managedPart(schema: Schema): Schema {
  if (!schema.unmanaged) return schema;
  return { ...schema, tables: schema.tables.filter(isManaged), enums: schema.enums.filter(isManaged) };
}

/** For the engine, where no other tool makes the unmanaged tables: the Schema as if all of it were managed. */
export function asAllManaged(schema: Schema): Schema {
  if (!schema.unmanaged) return schema;
  const joined = (left: readonly string[], right: readonly string[]): string[] =>
    [...new Set([...left, ...right])].sort(compareText);
  return {
    ...schema,
    schemas: joined(schema.schemas, schema.unmanaged.schemas),
    extensions: joined(schema.extensions, schema.unmanaged.extensions),
    unmanaged: undefined,
  };
}
