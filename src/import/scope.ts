// What the imported templates will create, and so what an imported expression may depend on.
import type { Catalog, CatalogExtension, Dependency } from '../database/catalog/catalog';
import type { Attempt } from './attempt';
import type { KnownEnum } from './declarations/enums';
import type { ImportSettings } from './settings';
import { MaskedSql, namePattern } from './sql/masked-sql';

/** One attempt has one scope, which grows as its templates are written. */
export class Scope {
  /** By type id. */
  readonly enums = new Map<number, KnownEnum>();
  /** The ids of the sequences that became an `ag`. */
  readonly sequences = new Set<number>();
  readonly neededExtensions = new Set<string>();
  /** Those that a type or `ag` brings by itself. */
  readonly impliedExtensions = new Set<string>();

  constructor(
    readonly catalog: Catalog,
    readonly settings: ImportSettings,
    readonly attempt: Attempt,
  ) {}

  extension(name: string | null): CatalogExtension | undefined {
    return this.catalog.extensions.find((extension) => extension.name === name);
  }

  need(name: string | null): void {
    if (name === null || this.neededExtensions.has(name)) return;
    this.neededExtensions.add(name);
    for (const required of this.extension(name)?.requires ?? []) this.need(required);
  }

  /** What `expression` needs that is not imported, such as `the function public.next_id()`. */
  missingFrom(expression: string, dependencies: readonly Dependency[]): string | undefined {
    const sql = new MaskedSql(expression);
    const names = sql.text.match(new RegExp(namePattern, 'g'))?.map((name) => sql.valueOf(name)) ?? [];
    const missing = dependencies.find(({ id, kind, name, identity, extension }) => {
      if (extension !== null || this.enums.has(id)) return false;
      // A column's own domain or collation is recorded too, but the text works without it.
      if (kind === 'type') return names.includes(name);
      return kind !== 'collation' || (sql.text.includes(' COLLATE ') && !identity.startsWith('pg_catalog.'));
    });
    if (missing) {
      return `the ${this.catalog.types.get(missing.id)?.kind === 'domain' ? 'domain' : missing.kind} ${missing.identity}`;
    }
    // PostgreSQL records nothing for a sequence that is named by a text.
    return /\b(next|curr|set)val\(/.test(sql.text) ? 'a sequence' : undefined;
  }

  /** The expression for a database in which `schema.sql` has created the extensions that it needs. */
  adopt(expression: string, dependencies: readonly Dependency[]): string {
    for (const { extension } of dependencies) this.need(extension);
    const displaced = dependencies.flatMap(({ extension }) => {
      const found = this.extension(extension);
      return found?.displaced ? [found.schema] : [];
    });
    const sql = new MaskedSql(expression);
    const qualifier = new RegExp(`(?<![\\w.])(${namePattern})\\.(?=(${namePattern})?)`, 'g');
    const isEnum = (schema: string, name: string): boolean =>
      dependencies.some((used) => used.extension === null && used.schema === schema && used.name === name);
    return sql.unmask(
      sql.text.replace(qualifier, (whole, schema: string, name = '') =>
        displaced.includes(sql.valueOf(schema)) && !isEnum(sql.valueOf(schema), sql.valueOf(name)) ? '' : whole,
      ),
    );
  }
}
