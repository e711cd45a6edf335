// Questions about types that the catalog has read.
import { quoteQualified } from '../../../schema/names/quoting';
import type { SqlType } from '../facts';
import { type Expression, SubLinkType } from '../tree/expression-nodes';
import { typedNode, typeOf } from '../tree/expressions';
import type { Catalog } from './catalog';
import type { Type } from './entries';

/** A domain's base type, or else the type itself. */
export function baseType(catalog: Catalog, oid: number | undefined): Type | undefined {
  const type = catalog.types.get(oid);
  return type?.base ? baseType(catalog, type.base) : type;
}

export function isArrayType(catalog: Catalog, oid: number | undefined): boolean {
  return Boolean(baseType(catalog, oid)?.element);
}

/** The tree states no type for `ARRAY(subquery)`, so that is told by its form. */
export function isArrayExpression(catalog: Catalog, node: Expression | undefined): boolean {
  const typed = typedNode(node);
  return typed?.tag === 'SUBLINK' ? typed.subLinkType === SubLinkType.array : isArrayType(catalog, typeOf(typed));
}

/** The type that is left without domains and arrays. */
export function scalarOid(catalog: Catalog, oid: number): number {
  const { base, element } = catalog.types.get(oid) ?? {};
  const inner = base || element;
  return inner ? scalarOid(catalog, inner) : oid;
}

function scalarType(catalog: Catalog, oid: number | undefined): Type | undefined {
  return oid === undefined ? undefined : catalog.types.get(scalarOid(catalog, oid));
}

const families: ReadonlyMap<string, string> = new Map([
  ['int2', 'int8'],
  ['int4', 'int8'],
  ['varchar', 'text'],
  ['bpchar', 'text'],
  ['citext', 'text'],
]);

/** Whether two types, or their elements, differ at most in width, so that a cast between them keeps the values. */
export function areAlike(catalog: Catalog, left: number | undefined, right: number | undefined): boolean {
  const [one, other] = [scalarType(catalog, left), scalarType(catalog, right)];
  if (!one || !other || one === other) return one !== undefined && one === other;
  const family = ({ name: { name }, kind }: Type): string | undefined =>
    kind === 'b' ? (families.get(name) ?? name) : undefined;
  return family(one) !== undefined && family(one) === family(other);
}

/** Unpacks a type modifier, which each type encodes in its own way. */
function modifiersOf(name: string, modifier: number): number[] {
  if (modifier < 0) return [];
  if (name === 'varchar' || name === 'bpchar') return [modifier - 4];
  if (name === 'numeric') return [(modifier - 4) >> 16, (((modifier - 4) & 0x7ff) ^ 1024) - 1024];
  if (name === 'interval') return (modifier & 0xffff) === 0xffff ? [] : [modifier & 0xffff];
  return [modifier];
}

const kinds: Readonly<Record<string, SqlType['kind'] | undefined>> = { b: 'base', e: 'enum', t: 'table' };

export function sqlTypeOf(catalog: Catalog, oid: number, modifier = -1): SqlType {
  const type = catalog.types.get(oid);
  if (!type) throw new Error(`The type with OID ${oid} has not been read from the catalog.`);
  if (type.base) return sqlTypeOf(catalog, type.base, type.baseModifier);
  if (type.element) {
    const isDomainArray = catalog.types.get(type.element)?.base ? { isDomainArray: true } : {};
    return { ...sqlTypeOf(catalog, type.element, modifier), array: true, ...isDomainArray };
  }
  const kind = kinds[type.kind] ?? 'other';
  return { ...type.name, array: false, kind, modifiers: modifiersOf(type.name.name, modifier) };
}

/** How to write a type in a cast. Bare, `char` and `bit` would mean a length of one. */
export function typeInCast(catalog: Catalog, oid: number): string {
  const type = catalog.types.get(oid);
  if (!type) throw new Error(`The type with OID ${oid} has not been read from the catalog.`);
  if (type.element) return `${typeInCast(catalog, type.element)}[]`;
  const { schema, name } = type.name;
  if (name === 'char' || name === 'bit') return quoteQualified(type.name);
  // A base type in `public` is an extension's, which a server may have installed in another schema.
  return schema === 'pg_catalog' || (schema === 'public' && type.kind === 'b') ? name : quoteQualified(type.name);
}
