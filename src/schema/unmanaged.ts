// Tables and enums that another tool owns: which they are, and the Schema without them or with all that they need.
import { closest, type Diagnostic, warning } from '../syntax/diagnostic';
import { compareText } from '../syntax/source';
import { displayName, type QualifiedName, type Schema } from './model';
import { snakeCase } from './names/casing';
import { shown } from './resolution';

export function matchesPattern(pattern: string, name: string): boolean {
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

/** Reads `schema.table`. Each part is an exact SQL name, which needs quotes only around a dot, a quote or a space. */
export function readTablePattern(written: string, defaultSchema: string): QualifiedName | undefined {
  const unquoted = (part: string): string => part.replace(/^"|"$/g, '').replaceAll('""', '"').normalize('NFC');
  const [, schema, name] = /^(?:([^."\s]+|"(?:[^"]|"")+")\.)?([^."\s]+|"(?:[^"]|"")+")$/.exec(written) ?? [];
  return name ? { schema: schema ? unquoted(schema) : defaultSchema, name: unquoted(name) } : undefined;
}

/** Whether the configuration's `unmanaged` list covers a table or enum. */
export function isListed(patterns: readonly QualifiedName[] | undefined, { schema, name }: QualifiedName): boolean {
  return (
    patterns?.some((pattern) => matchesPattern(pattern.schema, schema) && matchesPattern(pattern.name, name)) ?? false
  );
}

export function isManaged({ unmanaged }: { readonly unmanaged?: boolean }): boolean {
  return !unmanaged;
}

/** The configuration's list, and each table and enum that a template describes as unmanaged. */
export function unmanagedNames({ unmanaged, tables, enums }: Schema): QualifiedName[] {
  if (!unmanaged) return [];
  const described = [...tables, ...enums].filter((each) => each.unmanaged);
  return [...unmanaged.patterns, ...described.map(({ schema, name }) => ({ schema, name }))];
}

/**
 * An entry of the list may name a table that only the database has, so one that matches nothing is reported only if it
 * is close to a name that the templates or `others` have.
 */
export function mistypedEntries(schema: Schema, others: readonly QualifiedName[] = []): Diagnostic[] {
  const patterns = schema.unmanaged?.patterns ?? [];
  if (patterns.length === 0) return [];
  const targets = schema.tables.flatMap(({ foreignKeys }) => foreignKeys.map(({ target }) => target));
  const known = [...schema.tables, ...schema.enums, ...targets, ...others];
  const unlisted = known.filter((name) => !isListed(patterns, name));
  const isNear = (written: string, name: string): boolean =>
    matchesPattern(snakeCase(written), snakeCase(name)) || closest(written, [name]) !== undefined;
  return patterns.flatMap((pattern) => {
    if (known.some((name) => isListed([pattern], name))) return [];
    const near = unlisted.find(({ schema, name }) => isNear(pattern.schema, schema) && isNear(pattern.name, name));
    if (!near) return [];
    const meant = displayName(pattern.name === '*' ? { ...near, name: '*' } : near);
    const message = `The entry ${shown(displayName(pattern))} of \`unmanaged\` matches no table that is known here.`;
    return [warning(undefined, message, `Did you mean ${shown(meant)}? The list takes exact SQL names.`)];
  });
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
