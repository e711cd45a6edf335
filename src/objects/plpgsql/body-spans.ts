// Finds the place in an objects file of something in a routine's body.
import type { DatabaseObject, SchemaObject } from '../../schema/database-objects';
import type { Span } from '../../syntax/source';

/** Offsets into a routine's body; `end` is exclusive. */
export interface BodyRange {
  readonly start: number;
  readonly end: number;
}

export function isSchemaObject(object: DatabaseObject): object is SchemaObject {
  return 'span' in object;
}

/** The whole statement, if the file spells the body with escapes other than doubled quotes. */
export function spanInBody({ span, facts }: SchemaObject, range: BodyRange): Span {
  const body = facts?.body ?? '';
  const statement = span.source.text.slice(span.start, span.end);
  for (const written of [(text: string): string => text, (text: string): string => text.replaceAll("'", "''")]) {
    const at = statement.lastIndexOf(written(body));
    const offsetOf = (offset: number): number => span.start + at + written(body.slice(0, offset)).length;
    if (at >= 0) return { source: span.source, start: offsetOf(range.start), end: offsetOf(range.end) };
  }
  return span;
}

/** Counts from 1, as PostgreSQL's own messages about a body do. */
export function lineInBody({ facts }: DatabaseObject, { start }: BodyRange): number {
  return (facts?.body ?? '').slice(0, start).split('\n').length;
}
