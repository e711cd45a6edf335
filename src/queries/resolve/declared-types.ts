// Reads the type of a `@type` comment, which is written as in a template, and fits it to what PostgreSQL gives.

import { placeFor, readAttributes } from '../../schema/attributes/attributes';
import { readTypeName } from '../../schema/attributes/bracket-values';
import type { ColumnType, Schema } from '../../schema/model';
import { Resolution, type SchemaOptions, shown } from '../../schema/resolution';
import { canHold, declaredType, scalarOf, storedAs, typeLabel } from '../../schema/types/column-types';
import { scalarStoredAs } from '../../schema/types/scalar-types';
import { readSqlType } from '../../schema/types/sql-types';
import { storageTypes } from '../../schema/types/storage-types';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { parseTemplate } from '../../syntax/parse';
import type { Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';
import type { Value } from '../model';

export interface DeclaredValue extends Value {
  readonly span: Span;
}

const onValue = placeFor('a type in a query', ['type', 'convert']);
const opening = 'query { value ';

export class TypeReader {
  private readonly resolution: Resolution;

  constructor({ enums }: Schema, options: SchemaOptions) {
    this.resolution = new Resolution(options, false);
    for (const type of enums) this.resolution.enums.add({ name: type.className }, type, type);
  }

  /** The usual C# type for a type as SQL writes it. */
  ofSqlType(sql: Text): ColumnType | undefined {
    const stored = readSqlType(sql, this.resolution);
    this.resolution.diagnostics.length = 0;
    return stored && { ...stored, value: { kind: 'scalar', scalar: scalarStoredAs(stored.storage.name) } };
  }

  read({ text, span }: Text, diagnostics: Diagnostic[]): DeclaredValue | undefined {
    const { resolution } = this;
    // A column cannot have NULL elements, so the grammar does not know `int?[]`.
    const plain = text.replace(/^([^[?]*(?:<.*>)?)\?\[\]/, '$1[] ').replace('[] ?', '[]? ');
    const [table, other] = parseTemplate({ path: '', text: `${opening}${plain}\n}` }, resolution.diagnostics);
    const [node, extra] = table?.kind === 'table' ? table.members : [];
    const isColumn = node?.kind === 'column' && !extra && !other && resolution.diagnostics.length === 0;
    const own = isColumn ? readAttributes(node.attributes, onValue, resolution) : undefined;
    const declared = isColumn ? declaredType(node.type, resolution.options.defaultSchema, resolution) : undefined;
    const [sqlType, convert] = [own?.get('type')?.value, own?.get('convert')?.value];
    const type = declared && sqlType ? storedAs(declared, sqlType, resolution) : declared;
    const converter = convert && readTypeName(convert, resolution);
    const [fault] = resolution.diagnostics.splice(0);
    if (isColumn && type && !fault) {
      return { type, converter, nullable: node.type.optional, nullableElements: plain !== text, span };
    }
    const hint = 'Write it as in a template, such as `long?`, `State[]` or `json<Settings>`.';
    diagnostics.push(
      isColumn && fault ? error(span, fault.message, fault.hint) : error(span, 'This is not a type.', hint),
    );
    return undefined;
  }
}

function fittedType(declared: ColumnType, actual: ColumnType): ColumnType | undefined {
  const { value, array, storage } = declared;
  const family = storageTypes.get(actual.storage.name)?.family;
  if (array === actual.array) {
    if (storage.name === actual.storage.name || canHold(declared, actual)) return { ...actual, value };
    if (value.kind === 'json' && family === 'text') return { ...actual, value };
    // An enum is also known by its label or its number.
    if (value.kind === 'enum' && family === (value.enum.stored === 'native' ? 'text' : 'integer'))
      return value.enum.stored === 'native' ? declared : { ...actual, value };
  }
  // Anything can travel as its text.
  const isText = scalarOf(declared) === 'string' && (actual.array || !array);
  return isText ? { ...actual, value, array, storage: { name: actual.storage.name, modifiers: [] } } : undefined;
}

export function misfitError(declared: DeclaredValue, actual: ColumnType): Diagnostic {
  const message = `This value is of the SQL type ${shown(actual.sql)}, which does not fit ${shown(typeLabel(declared.type))}.`;
  return error(declared.span, message, `Cast it in the query, as with \`::${declared.type.sql}\`.`);
}

/** The declared C# type on PostgreSQL's SQL type, if the one can be read from the other. */
export function fitDeclared(declared: DeclaredValue, actual: ColumnType, diagnostics: Diagnostic[]): Value {
  const type = fittedType(declared.type, actual);
  if (!type) diagnostics.push(misfitError(declared, actual));
  return { ...declared, type: type ?? actual };
}
