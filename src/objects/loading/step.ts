// One transaction of a load.
import type { Token } from '../../queries/sql/tokens';
import type { Table } from '../../schema/model';
import type { Span } from '../../syntax/source';
import { Cursor } from '../statements/cursor';
import type { Meaning } from '../statements/meaning';
import type { ObjectStatement } from '../statements/read-statements';

/** The order in which steps are first tried. One that misses something has that made first. */
export const stages = [
  'schema',
  'extension',
  'type',
  'routine',
  'other',
  'table',
  'stub',
  'partition',
  'key',
  'key of partition',
  'view',
  'part',
  'setting',
  'foreign key',
  'comment',
  /** A stub with the name of an object. It counts only where it turns out to be something else, such as an overload. */
  'shadowed stub',
  'grant',
  'default privileges',
] as const;

export type Stage = (typeof stages)[number];

export interface Step {
  readonly stage: Stage;
  readonly origin: 'template' | 'unmanaged' | 'stub' | 'object';
  readonly sql: string;
  /** The names of what it makes, without their schemas. */
  readonly makes: readonly string[];
  /** For an object or a stub, it starts where `sql` does, but for the first `shift` characters of that. */
  readonly span?: Span;
  readonly shift?: number;
  /** Its failure is no error, unless an object misses what it makes. */
  readonly mayFail?: boolean;
  readonly statement?: ObjectStatement;
  readonly table?: Table;
  /** It makes this extension, for which the engine may need a stand-in. */
  readonly extension?: { readonly name: string; readonly schema: string };
}

export function extensionOf({ creation }: Meaning, tokens: readonly Token[]): Step['extension'] {
  if (creation?.kind !== 'extension') return undefined;
  const cursor = new Cursor(tokens);
  return { name: creation.name.name, schema: cursor.skipPast('schema') ? cursor.name() : 'public' };
}
