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
  /** The column's own type, or that of its elements, if that is a domain. */
  readonly domain?: CatalogType & { readonly isElement: boolean };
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
  let domain: BaseType['domain'];
  let text = column.typeText;
  let array = false;
  let type = types.get(column.typeId);
  for (; type?.kind === 'array' || type?.kind === 'domain'; type = types.get(type.innerId)) {
    if (type.kind === 'array') array = true;
    else {
      domain ??= { ...type, isElement: array };
      text = type.baseText ?? text;
    }
  }
  return type && { type, text: text.replace(/\[\]$/, ''), array, domain };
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

function plainForms(scope: Scope, { type, text, array }: BaseType, spellOut: boolean): TypeForm[] {
  const suffix = array ? '[]' : '';
  const known = scope.enums.get(type.id);
  if (known) return [{ word: known.reference + suffix }];
  if (!scope.hasType(type)) return [];
  const storage = storageTypes.get(type.name);
  // A listed type brings its extension, in `public`.
  const isUsual = type.extension === null ? type.schema === 'pg_catalog' : type.schema === 'public';
  const isListed = isUsual && storage !== undefined && (storage.extension ?? null) === type.extension;
  if (isListed && storage.extension) scope.impliedExtensions.add(storage.extension);
  const [modifiers = ''] = /\(.*\)/.exec(text) ?? [];
  const scalar = isListed ? scalarFor(type.name, modifiers) : 'string';
  const listedName = type.name === 'bpchar' && modifiers ? 'CHARACTER' : type.name.toUpperCase();
  const name = isListed ? listedName : quoteQualified(type);
  const form = (sql: string): TypeForm => ({
    word: scalar + suffix,
    scalar,
    sql: sql === scalarTypes[scalar].sql && !spellOut ? undefined : sql + suffix,
  });
  const plain = { ...form(name), loses: `as ${name}, not as ${text}` };
  const hasIntervalFields = /^interval [a-z]/.test(text);
  return hasIntervalFields ? [plain] : [form(name + modifiers), ...(modifiers ? [plain] : [])];
}

/** With the C# type of its base, or else as text, which every type has. */
function domainForms(domain: NonNullable<BaseType['domain']>, bases: readonly TypeForm[]): TypeForm[] {
  const suffix = domain.isElement ? '[]' : '';
  const name = quoteQualified(domain) + suffix;
  const typed = bases.flatMap(({ word, scalar, sql }) => {
    if (!scalar) return [];
    // Without a base, a `string` would travel as the text of an unknown type.
    const base = sql ?? (scalar === 'string' ? word.replace('string', 'TEXT') : undefined);
    return [{ word, scalar, sql: base ? `${name} AS ${suffix ? base.replace(/\[\]$/, '') : base}` : name }];
  });
  return [...typed, { word: `string${suffix}`, sql: name }];
}

/** The ways to write a type, best first. None, when `schema.sql` could not create it. */
export function typeForms(scope: Scope, base: BaseType, spellOut: boolean): TypeForm[] {
  const { domain } = base;
  const forms = plainForms(scope, base, spellOut);
  if (!domain) return forms;
  const without = forms.map((form) => ({ ...form, loses: `without its domain ${quoteQualified(domain)}` }));
  return [...(scope.hasType(domain) ? domainForms(domain, forms) : []), ...without];
}
