// What a database holds, one entry for each thing that can be made or undone by itself. The same entries describe a
// project's `objects`, a replayed history and a live database. Their SQL has no closing semicolon.
import type { Span } from '../syntax/source';

export const objectKinds = [
  'schema',
  'extension',
  'enum',
  'table',
  'column',
  'constraint',
  'index',
  'sequence',
  'partition',
  'view',
  'materialized view',
  'function',
  'procedure',
  'aggregate',
  'trigger',
  'policy',
  'rule',
  'domain',
  'type',
  'grant',
  'comment',
  /** What an ALTER sets on something else, such as row security, a storage parameter or a sequence's owning column. */
  'setting',
  /** Anything else with a CREATE and a DROP, such as a collation, an operator, a cast or a statistics object. */
  'other',
] as const;

export type ObjectKind = (typeof objectKinds)[number];

export interface ObjectColumn {
  readonly name: string;
  /** As a column definition has it, with any sizes and COLLATE. */
  readonly type: string;
}

export interface DatabaseObject {
  /** Unique in a database, and fit for a message: `view public.open_orders`, `trigger touch on public.task`. */
  readonly key: string;
  readonly kind: ObjectKind;
  /** Unquoted. A part, grant, comment or setting has its parent's schema; the last three have its name too. */
  readonly schema: string;
  readonly name: string;
  /** The key of what it belongs to or is set on. PostgreSQL drops it together with that. */
  readonly parent?: string;
  /** Makes it. Read from a catalog, this is PostgreSQL's own spelling, with every name qualified. */
  readonly sql: string;
  /** Undoes `sql`, without CASCADE. */
  readonly drop: string;
  /** Turns an existing object of this key into this one. That works if both have the same `fixed`. */
  readonly replace?: string;
  /** What `replace` cannot change, such as a function's result type or a domain's base type. */
  readonly fixed?: string;
  /** The keys of all that must exist first, `parent` among them, sorted. Of a table it names each column that it uses too. */
  readonly needs: readonly string[];
  /** Of a view, a materialized view or a composite type. */
  readonly columns?: readonly ObjectColumn[];
  /**
   * By kind. A policy: `permissive` (`true` or `false`), `command`, `roles`, and any `using` and `check`. A partition:
   * `table`, the key of what it is a partition of, and `bound`. A routine: `language`, `body` and any `security`.
   * A view: any `protections`. A trigger: `function`, as a key. A setting: `setting`, such as `row level security`. A
   * grant: `grantee`.
   */
  readonly facts?: Readonly<Record<string, string>>;
}

/** An object that a file of the `objects` folders states. `sql` and `replace` are in the file's words where they can be. */
export interface SchemaObject extends DatabaseObject {
  /** The `sql` that the catalog gives for it. */
  readonly definition: string;
  /** The statement that makes it. */
  readonly span: Span;
}

export interface SchemaObjects {
  /** Each after those that it needs, also by way of a table. Their `needs` name only what the Schema holds. */
  readonly list: readonly SchemaObject[];
  /** By a table's key: the objects that its columns, defaults, checks and indexes need. Most tables have no entry. */
  readonly neededByTables: ReadonlyMap<string, readonly string[]>;
}

export function isSchemaGrant({ kind, parent }: DatabaseObject): boolean {
  return kind === 'grant' && !!parent?.startsWith('schema ');
}
