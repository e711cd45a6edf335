// From a column's PostgreSQL type to the ways that a template can write it.
import type { Catalog, CatalogColumn, CatalogTable, CatalogType } from '../../database/catalog/catalog';
import { quoteQualified } from '../../schema/names/quoting';
import { type ScalarName, scalarStoredAs, scalarTypes } from '../../schema/types/scalar-types';
import { storageTypes } from '../../schema/types/storage-types';
import type { Scope } from '../scope';

/** A column's type with its domains and its array taken off. */
export interface BaseType {
  readonly type: CatalogType;
  /** As PostgreSQL prints it, with its modifiers. */
  readonly text: string;
  readonly array: boolean;
  /** Outermost first; without the domains of an array's elements. */
  readonly domains: readonly CatalogType[];
  readonly lostDomain?: CatalogType;
}

export interface TypeForm {
  /** What stands after the column's name, such as `string[]`. */
  readonly word: string;
  readonly scalar?: ScalarName;
  /** What goes in `type [..]`, where the word does not imply it. */
  readonly sql?: string;
  readonly loses?: string;
}

export function baseTypeOf(
  column: Pick<CatalogColumn, 'typeId' | 'typeText'>,
  types: Catalog['types'],
): BaseType | undefined {
  const domains: CatalogType[] = [];
  let lostDomain: CatalogType | undefined;
  let text = column.typeText;
  let array = false;
  let type = types.get(column.typeId);
  for (; type?.kind === 'array' || type?.kind === 'domain'; type = types.get(type.innerId)) {
    if (type.kind === 'array') array = true;
    else {
      if (!array) domains.push(type);
      lostDomain ??= type;
      text = type.baseText ?? text;
    }
  }
  return type && { type, text: text.replace(/\[\]$/, ''), array, domains, lostDomain };
}

function scalarFor(storage: string, modifiers: string): ScalarName {
  return storage === 'bpchar' && modifiers === '(1)' ? 'char' : scalarStoredAs(storage);
}

/** A foreign key may join two different types only where one of them is spelt out, as VARCHAR always is. */
export function mustSpellOut(scope: Scope, table: CatalogTable, column: string, { type }: BaseType): boolean {
  return table.constraints.some(({ columns, targetTypeIds }) => {
    const typeId = targetTypeIds[columns.indexOf(column)];
    const target = typeId === undefined ? undefined : baseTypeOf({ typeId, typeText: '' }, scope.catalog.types)?.type;
    return target !== undefined && target !== type && target.name !== 'varchar';
  });
}

/** The ways to write a type, best first. None, when `schema.sql` could not create it. */
export function typeForms(scope: Scope, { type, text, array }: BaseType, spellOut: boolean): TypeForm[] {
  const suffix = array ? '[]' : '';
  const known = scope.enums.get(type.id);
  if (known) return [{ word: known.reference + suffix }];
  const isBuiltIn = type.schema === 'pg_catalog';
  if (!isBuiltIn && type.extension === null) return [];
  scope.need(type.extension);
  const storage = storageTypes.get(type.name);
  const isListed = storage !== undefined && (storage.extension ?? null) === type.extension;
  if (isListed && storage.extension) scope.impliedExtensions.add(storage.extension);
  const home = scope.extension(type.extension)?.displaced ? 'public' : type.schema;
  const [modifiers = ''] = /\(.*\)/.exec(text) ?? [];
  const scalar = isListed ? scalarFor(type.name, modifiers) : 'string';
  const listedName = type.name === 'bpchar' && modifiers ? 'CHARACTER' : type.name.toUpperCase();
  const name = isListed ? listedName : quoteQualified({ schema: home, name: type.name });
  const form = (sql: string): TypeForm => ({
    word: scalar + suffix,
    scalar,
    sql: sql === scalarTypes[scalar].sql && !spellOut ? undefined : sql + suffix,
  });
  const plain = { ...form(name), loses: `as ${name}, not as ${text}` };
  const hasIntervalFields = /^interval [a-z]/.test(text);
  return hasIntervalFields ? [plain] : [form(name + modifiers), ...(modifiers ? [plain] : [])];
}
