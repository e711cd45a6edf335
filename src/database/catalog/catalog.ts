// What a database holds, as plain data. Expressions and definitions are SQL as PostgreSQL prints it.
import type { QualifiedName } from '../../schema/model';

export interface Catalog {
  /** Those that were read. */
  readonly schemas: readonly string[];
  readonly tables: readonly CatalogTable[];
  /** Of every schema, because a column may have a type from another. */
  readonly types: ReadonlyMap<number, CatalogType>;
  readonly extensions: readonly CatalogExtension[];
  /** Sequences, and all that no template can hold. */
  readonly others: readonly CatalogObject[];
}

/** Something that an expression, column or index needs, and that PostgreSQL does not come with. */
export interface Dependency extends QualifiedName {
  readonly id: number;
  /** Such as `function`, `type` or `operator class`. */
  readonly kind: string;
  readonly identity: string;
  readonly extension: string | null;
}

interface HasSettings {
  /** Settings that no template can hold, as SQL: `UNLOGGED`, `WITH (fillfactor=70)`, `NOT VALID`. */
  readonly settings: readonly string[];
}

export interface CatalogTable extends QualifiedName, HasSettings {
  readonly id: number;
  readonly comment: string | null;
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
  readonly dependencies: readonly Dependency[];
  readonly generated: boolean;
  readonly identity: 'identity' | 'identity always' | null;
  /** The sequence of an identity, or the one that the default takes its values from. */
  readonly sequence: CatalogSequence | null;
  /** Only where it is not the base type's own. */
  readonly collation: (QualifiedName & { readonly sql: string }) | null;
  readonly comment: string | null;
}

export interface CatalogSequence extends QualifiedName, HasSettings {
  readonly id: number;
  readonly owner: 'this column' | 'another column' | 'none';
}

export interface CatalogConstraint extends HasSettings {
  readonly name: string;
  readonly kind: 'primary key' | 'unique constraint' | 'foreign key' | 'check';
  readonly columns: readonly string[];
  readonly deferral: 'deferrable' | 'deferred' | null;
  readonly nullsNotDistinct: boolean;
  readonly expression: string | null;
  readonly dependencies: readonly Dependency[];
  readonly target: QualifiedName | null;
  readonly targetColumns: readonly string[];
  readonly targetTypeIds: readonly number[];
  /** The letters of `pg_constraint`. */
  readonly onDelete: string;
  readonly onUpdate: string;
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
  readonly dependencies: readonly Dependency[];
}

export interface CatalogType extends QualifiedName {
  readonly id: number;
  readonly kind: 'array' | 'domain' | 'enum' | 'other';
  /** An array's element type, or a domain's base type. */
  readonly innerId: number;
  /** A domain's base type with its modifiers. */
  readonly baseText: string | null;
  readonly notNull: boolean;
  /** A domain's default. */
  readonly expression: string | null;
  readonly dependencies: readonly Dependency[];
  readonly extension: string | null;
  readonly labels: readonly string[];
  readonly comment: string | null;
  /** Lives in one of the schemas that were read. */
  readonly selected: boolean;
}

export interface CatalogExtension {
  readonly name: string;
  readonly schema: string;
  /** A plain CREATE EXTENSION would put it in another schema than it is in. */
  readonly displaced: boolean;
  readonly requires: readonly string[];
}

export interface CatalogObject {
  readonly id: number;
  readonly kind: string;
  readonly name: string;
}
