// The keys by which database objects are known. Records hold them, so they never change.
import type { ObjectKind } from '../database-objects';
import type { QualifiedName } from '../model';
import { quoteName, quoteQualified } from './quoting';

/** The key of what has a name in a schema. A routine's key goes on with its argument types: `function public.f(integer)`. */
export function objectKey(kind: ObjectKind, name: QualifiedName): string {
  return `${kind} ${quoteQualified(name)}`;
}

export function columnObjectKey(table: QualifiedName, column: string): string {
  return `column ${quoteQualified(table)}.${quoteName(column)}`;
}

/** The key of a constraint, trigger, policy or rule. A key's index is a part of its constraint, and no entry itself. */
export function partKey(kind: ObjectKind, name: string, on: QualifiedName): string {
  return `${kind} ${quoteName(name)} on ${quoteQualified(on)}`;
}

export function databaseWideKey(kind: 'schema' | 'extension', name: string): string {
  return `${kind} ${quoteName(name)}`;
}
