import type { SchemaObject } from '../schema/database-objects';
import { type EnumType, keyOf, type Schema, type Table } from '../schema/model';
import { quoteQualified } from '../schema/names/quoting';
import { creationOrder } from './creation-order';
import { amongTables, objectSql, publicFirstOnPath } from './objects';
import { commentOn, createEnum, createExtension, createSchema, unlessItExists } from './statements';
import { addForeignKey, awaitsOwnIndex, type SqlStyle, tableStatements } from './table';

function enumStatements(type: EnumType, style: SqlStyle): string {
  const create = createEnum(
    type,
    type.members.map(({ label }) => label),
  );
  const comment = type.comment === undefined ? '' : `\n${commentOn(`TYPE ${quoteQualified(type)}`, type.comment)}`;
  return (style.ifNotExists ? unlessItExists(create, style.indent) : create) + comment;
}

/** Short statements about one thing stand together. */
function paragraphsOf(objects: readonly SchemaObject[], style: SqlStyle): string[] {
  const paragraphs: string[] = [];
  let last: { parent?: string; isShort: boolean } | undefined;
  for (const object of objects) {
    const sql = objectSql(object, style);
    const isShort = !sql.includes('\n');
    const joins = isShort && last?.isShort && last.parent === object.parent;
    paragraphs.push(joins ? `${paragraphs.pop()}\n${sql}` : sql);
    last = { parent: object.parent, isShort };
  }
  return paragraphs;
}

/** The whole schema, for an empty database. */
export function schemaSql(schema: Schema, style: SqlStyle): string {
  const { list = [], neededByTables = new Map() } = schema.objects ?? {};
  const tables = creationOrder(schema.tables.filter(({ unmanaged }) => !unmanaged));
  const extensions = list.filter(({ kind }) => kind === 'extension');
  const others = list.filter(({ kind }) => kind !== 'extension');
  const ordered = amongTables(tables, { list: others, neededByTables });
  const toCome = new Set([...tables, ...others.filter(({ kind }) => kind === 'partition')].map(keyOf));
  const postponed: string[] = [];
  const statementsOf = (item: Table | SchemaObject): string => {
    if (!('key' in item) || item.kind === 'partition') toCome.delete(keyOf(item));
    if ('key' in item) return objectSql(item, style);
    const later = item.foreignKeys.filter((key) => toCome.has(keyOf(key.target)) || awaitsOwnIndex(item, key));
    for (const key of later) postponed.push(addForeignKey(item, key, style));
    return tableStatements(item, later, style);
  };
  const placed = new Set(ordered);
  const settings = [
    ...(list.some(({ sql, definition }) => sql !== definition) ? [publicFirstOnPath('session')] : []),
    ...(list.some(({ facts }) => facts?.body) ? ['SET check_function_bodies = off;'] : []),
  ];
  const paragraphs = [
    settings.join('\n'),
    schema.schemas.map(createSchema).join('\n'),
    [...extensions.map((each) => objectSql(each, style)), ...schema.extensions.map(createExtension)].join('\n'),
    ...schema.enums
      .filter(({ stored, unmanaged }) => stored === 'native' && !unmanaged)
      .map((type) => enumStatements(type, style)),
    ...ordered.map(statementsOf),
    postponed.join('\n'),
    ...paragraphsOf(
      others.filter((object) => !placed.has(object)),
      style,
    ),
  ];
  return paragraphs
    .filter(Boolean)
    .map((paragraph) => `${paragraph}\n`)
    .join('\n');
}
