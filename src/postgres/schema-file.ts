import type { EnumType, Schema } from '../schema/model';
import { quoteQualified } from '../schema/names/quoting';
import { creationOrder } from './creation-order';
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

/** The whole schema, for an empty database. */
export function schemaSql(schema: Schema, style: SqlStyle): string {
  const postponed: string[] = [];
  const tables = creationOrder(schema.tables).map(({ table, closing }) => {
    const later = table.foreignKeys.filter((key) => closing.includes(key) || awaitsOwnIndex(table, key));
    for (const key of later) postponed.push(addForeignKey(table, key, style));
    return tableStatements(table, later, style);
  });
  const paragraphs = [
    schema.schemas.map(createSchema).join('\n'),
    schema.extensions.map(createExtension).join('\n'),
    ...schema.enums.filter(({ stored }) => stored === 'native').map((type) => enumStatements(type, style)),
    ...tables,
    postponed.join('\n'),
  ];
  return paragraphs
    .filter(Boolean)
    .map((paragraph) => `${paragraph}\n`)
    .join('\n');
}
