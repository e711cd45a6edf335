// What is known of a relation and its columns before they become entries.
import type { QualifiedName } from '../../schema/model';
import { quoteName, quoteText } from '../../schema/names/quoting';
import type { Address } from '../reading';

export interface Relation extends QualifiedName {
  readonly oid: string;
  readonly key: string;
  readonly kind: 'table' | 'partition' | 'foreign table' | 'view' | 'materialized view' | 'type';
  /** Its qualified name as SQL. */
  readonly sql: string;
  /** As ALTER and DROP name it, such as `TABLE public.task`. */
  readonly subject: string;
  readonly owner: string;
  readonly isUnlogged: boolean;
  /** Such as `RANGE (paid_at)`. This and the other texts are empty where they do not apply. */
  readonly partitionKey: string;
  readonly bound: string;
  /** The oids of what it inherits from, or is a partition of. */
  readonly parents: readonly string[];
  /** Each as `name=value`. */
  readonly options: readonly string[];
  readonly query: string;
  /** The oid of a view's `_RETURN` rule. */
  readonly rule: string;
  /** A foreign table's SERVER and OPTIONS. */
  readonly server: string;
  readonly hasRowSecurity: boolean;
  readonly forcesRowSecurity: boolean;
  /** pg_class's `relreplident`. */
  readonly replicaIdentity: string;
  readonly columns: RelationColumn[];
}

export interface RelationColumn {
  readonly name: string;
  readonly address: Address;
  readonly type: string;
  /** As SQL, if it is not the type's own. */
  readonly collation: string;
  readonly notNull: boolean;
  /** Its default, or what it is generated from. */
  readonly expression: string;
  readonly expressionAddress: Address;
  readonly generated: '' | 'STORED' | 'VIRTUAL';
  readonly identity: '' | 'ALWAYS' | 'BY DEFAULT';
  /** Such as `EXTERNAL`. */
  readonly storage: string;
  readonly storageOfType: string;
  readonly statistics: string;
  readonly compression: string;
  readonly options: readonly string[];
  /** A foreign table's column may have an OPTIONS clause. */
  readonly foreignOptions: string;
  /** Its default comes with the entry of its sequence. */
  isSerial?: boolean;
}

/** By oid. */
export type Relations = ReadonlyMap<string, Relation>;

export function typeWithCollation({ type, collation }: Pick<RelationColumn, 'type' | 'collation'>): string {
  return collation ? `${type} COLLATE ${collation}` : type;
}

function splitOption(option: string): [name: string, value: string] {
  const equals = option.indexOf('=');
  return [option.slice(0, equals), option.slice(equals + 1)];
}

/** `(fillfactor = '70')`, in the order that the catalog has. */
export function optionList(options: readonly string[]): string {
  const pairs = options.map(splitOption).map(([name, value]) => `${name} = ${quoteText(value)}`);
  return `(${pairs.join(', ')})`;
}

/** What sets the options by way of `alter`, and what takes them back. */
export function optionChanges(alter: string, options: readonly string[]): { sql: string; drop: string } {
  const names = options.map((option) => splitOption(option)[0]);
  return { sql: `${alter} SET ${optionList(options)}`, drop: `${alter} RESET (${names.join(', ')})` };
}

/** The OPTIONS clause of what is foreign, or nothing. */
export function foreignOptionList(options: readonly string[]): string {
  const pairs = options.map(splitOption).map(([name, value]) => `${quoteName(name)} ${quoteText(value)}`);
  return pairs.length > 0 ? `OPTIONS (${pairs.join(', ')})` : '';
}
