// What a database holds, as plain data. Expressions and definitions are SQL as PostgreSQL prints it.
import type { DatabaseObject, ObjectKind } from '../../schema/database-objects';
import type { QualifiedName } from '../../schema/model';

export interface Catalog {
  /** Those to import. All else here is of every schema, since what is imported may need it. */
  readonly schemas: readonly string[];
  readonly objects: readonly DatabaseObject[];
  /** By an object's key: its owner, unless that is the role which owns most tables. */
  readonly owners: ReadonlyMap<string, string>;
  /** The tables among `objects` again, taken apart as their templates need them. */
  readonly tables: readonly CatalogTable[];
  readonly types: ReadonlyMap<number, CatalogType>;
  /** The extensions that a plain CREATE EXTENSION would put in another schema than they are in. */
  readonly displacedExtensions: readonly string[];
  /** What is not among `objects`, such as a language or a type that is written in C. */
  readonly unread: readonly { readonly key: string; readonly schema: string | null }[];
  readonly unreadSettings: readonly (QualifiedName & HasSettings & { readonly kind: ObjectKind })[];
  /** The schemas that were passed over, since an extension made them. */
  readonly extensionSchemas: readonly string[];
}

interface HasSettings {
  /** What neither a template nor an object holds, as SQL: `TABLESPACE fast`, `VIRTUAL`. */
  readonly settings: readonly string[];
}

export interface CatalogTable extends QualifiedName, HasSettings {
  readonly id: number;
  readonly comment: string | null;
  /** What follows PARTITION BY. */
  readonly partitionBy: string | null;
  readonly unlogged: boolean;
  /** It has a column or a check only because a parent table does. */
  readonly inherits: boolean;
  readonly columns: readonly CatalogColumn[];
  readonly constraints: readonly CatalogConstraint[];
  /** Without those that stand behind a constraint. */
  readonly indexes: readonly CatalogIndex[];
}

export interface CatalogColumn extends HasSettings {
  readonly name: string;
  readonly typeId: number;
  /** With its modifiers: `character varying(20)[]`. */
  readonly typeText: string;
  readonly notNull: boolean;
  /** The default, or what a generated column is computed from. */
  readonly expression: string | null;
  /** With all its parentheses. */
  readonly fullExpression: string | null;
  readonly generated: boolean;
  readonly identity: 'identity' | 'identity always' | null;
  /** Only where it is not the type's own. */
  readonly collation: QualifiedName | null;
  readonly comment: string | null;
}

export interface CatalogConstraint extends HasSettings {
  readonly name: string;
  readonly kind: 'primary key' | 'unique constraint' | 'foreign key' | 'check';
  readonly columns: readonly string[];
  readonly deferral: 'deferrable' | 'deferred' | null;
  readonly nullsNotDistinct: boolean;
  readonly expression: string | null;
  /** With all its parentheses, as `fullWhere` is. */
  readonly fullExpression: string | null;
  readonly target: QualifiedName | null;
  readonly targetColumns: readonly string[];
  readonly targetTypeIds: readonly number[];
  /** The letters of `pg_constraint`. */
  readonly onDelete: string;
  readonly onUpdate: string;
  /** What SQL can say of it and a template cannot, such as `NOT VALID`. */
  readonly clauses: readonly string[];
}

export interface CatalogIndex extends HasSettings {
  readonly name: string;
  readonly unique: boolean;
  readonly nullsNotDistinct: boolean;
  readonly method: string;
  /** The whole CREATE INDEX statement. */
  readonly definition: string;
  /** `text` is the column or expression as it stands in the definition. */
  readonly parts: readonly { readonly column: string | null; readonly text: string }[];
  readonly include: readonly string[];
  readonly where: string | null;
  readonly fullWhere: string | null;
  /** Of storage or of an operator class. A template has no words for them. */
  readonly hasParameters: boolean;
}

export interface CatalogType extends QualifiedName {
  readonly id: number;
  readonly kind: 'array' | 'domain' | 'enum' | 'other';
  /** An array's element type, or a domain's base type. */
  readonly innerId: number;
  /** A domain's base type with its modifiers. */
  readonly baseText: string | null;
  readonly isBuiltIn: boolean;
  readonly extension: string | null;
  readonly labels: readonly string[];
  readonly comment: string | null;
}
