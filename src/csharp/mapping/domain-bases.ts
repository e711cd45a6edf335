// A column of a domain is read and written as the base type that its template implies. The objects know the true one.
import type { SchemaObject } from '../../schema/database-objects';
import type { Column, ColumnType, Schema } from '../../schema/model';
import { Resolution, type SchemaOptions, shown } from '../../schema/resolution';
import { canHold, typeLabel } from '../../schema/types/column-types';
import { readSqlType } from '../../schema/types/sql-types';
import { type Diagnostic, error } from '../../syntax/diagnostic';

type Objects = ReadonlyMap<string, SchemaObject>;

/** What is left of a type without the domains among the objects, with `[]` if any step is an array. */
function baseOf(sql: string, objects: Objects): string {
  const element = sql.replace(/\[\]$/, '');
  const base = objects.get(`domain ${element}`)?.facts?.type;
  return base === undefined ? sql : baseOf(base, objects) + sql.slice(element.length);
}

function isSameStorage(left: ColumnType, right: Omit<ColumnType, 'value'>): boolean {
  // The objects name an extension's type with its schema.
  return left.array === right.array && left.storage.name === right.storage.name.replace(/^.*\./, '');
}

function faultOf({ type, span }: Column, objects: Objects, resolution: Resolution): Diagnostic[] {
  const name = type.sql.replace(/\[\]$/, '');
  const asText = `Declare it as a \`string\`, which holds the text of any type.`;
  if (objects.has(`type ${name}`)) return [error(span, `${shown(name)} is not a domain.`, asText)];
  if (!objects.has(`domain ${name}`)) return [];
  const stored = readSqlType({ text: baseOf(type.sql, objects), span }, resolution);
  if (stored && isSameStorage(type, stored)) return [];
  const base = baseOf(name, objects);
  const message = `The domain ${shown(name)} is over ${shown(base)}, but this ${shown(typeLabel(type))} is read and written as ${shown(type.storage.name)}.`;
  const fits = stored?.array === type.array && canHold(type, stored);
  return [
    error(
      span,
      message,
      fits ? `Write ${shown(`type [${type.sql} AS ${base}]`)}.` : `Give it a C# type that suits ${shown(base)}.`,
    ),
  ];
}

export function domainBaseErrors(schema: Schema, options: SchemaOptions): Diagnostic[] {
  if (!schema.objects) return [];
  const objects = new Map(schema.objects.list.map((object) => [object.key, object]));
  // Its diagnostics are dropped: a base type that cannot be read is one that does not fit.
  const resolution = new Resolution(options, false);
  const columns = schema.tables.flatMap((table) => table.columns).filter(({ type }) => type.isDomain);
  return columns.flatMap((column) => faultOf(column, objects, resolution));
}
