// What the project will create, and so what an imported template may use.
import type { Catalog, CatalogType } from '../database/catalog/catalog';
import { databaseWideKey, objectKey } from '../schema/names/object-keys';
import type { Attempt } from './attempt';
import type { KnownEnum } from './declarations/enums';
import type { Inventory } from './selection/inventory';
import type { Selection } from './selection/selection';
import type { ImportSettings } from './settings';

/** One attempt has one scope, which grows as its templates are written. */
export class Scope {
  /** By type id. */
  readonly enums = new Map<number, KnownEnum>();
  /** Those that a type or `ag` brings by itself. */
  readonly impliedExtensions = new Set<string>();

  constructor(
    readonly catalog: Catalog,
    readonly settings: ImportSettings,
    readonly inventory: Inventory,
    readonly selection: Selection,
    readonly attempt: Attempt,
  ) {}

  /** A column keeps the type of an extension that is left out: the server that has the rows has the type too. */
  hasType(type: CatalogType): boolean {
    if (type.isBuiltIn || type.extension !== null) return true;
    const key = objectKey(type.kind === 'domain' || type.kind === 'enum' ? type.kind : 'type', type);
    return this.inventory.get(key) !== undefined && !this.isMissing(key);
  }

  private isMissing(key: string): boolean {
    return this.inventory.isLeftOut(key) || this.attempt.lacks(key);
  }

  /** CREATE TABLE cannot use a function that takes the table's rows, say. */
  private comesTooLate(key: string, tableKey: string | undefined): boolean {
    return !/^(table|column|constraint|index|sequence) /.test(key) && this.inventory.comesAfter(key, tableKey);
  }

  /** Whether a constraint or an index is wanted, and has all that it needs when its table is made. */
  canHold(key: string): boolean {
    const { needs = [], parent } = this.inventory.get(key) ?? {};
    return (
      this.selection.isWanted(key) && !needs.some((need) => this.isMissing(need) || this.comesTooLate(need, parent))
    );
  }

  /** The key of something that a column's default or generating expression uses, and that a new table cannot count on. */
  missingFromExpression(columnKey: string): string | undefined {
    const { needs = [], facts, parent } = this.inventory.get(columnKey) ?? {};
    const expression = facts?.default ?? facts?.generated ?? '';
    return needs.find((key) => {
      const { kind, schema, name = '', parent: holder } = this.inventory.get(key) ?? {};
      // Only foreign keys decide which table is made first.
      if ((kind === 'table' && key !== parent) || (kind === 'sequence' && holder)) return true;
      if (this.comesTooLate(key, parent)) return true;
      // The column needs its own type and collation too, which the expression may well do without.
      const isOwn = kind === 'domain' || kind === 'extension' || key.startsWith('collation ');
      return this.isMissing(key) && (!isOwn || expression.includes(kind === 'extension' ? `${schema}.` : name));
    });
  }

  /** Whether `extension [..]` is to declare it. One that stands in an unusual schema is an object. */
  declaresExtension(name: string): boolean {
    const isUsual = !this.catalog.displacedExtensions.includes(name);
    return isUsual && !this.impliedExtensions.has(name) && this.selection.isWanted(databaseWideKey('extension', name));
  }
}
