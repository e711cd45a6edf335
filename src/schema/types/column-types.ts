// Resolves a column's type: the word after its name, and any `type [..]`.
import { unknownWord } from '../../syntax/diagnostic';
import type { Text, TypeNode } from '../../syntax/tree';
import { readTypeName } from '../attributes/bracket-values';
import { type ColumnType, displayName, type EnumType, type ValueType } from '../model';
import { quoteQualified } from '../names/quoting';
import { type Resolution, shown } from '../resolution';
import { findScalar, type ScalarName, type ScalarType, scalarTypes } from './scalar-types';
import { readSqlType, type SqlType, storageOf } from './sql-types';
import { storageTypes } from './storage-types';

const plainTypes = new Map<ScalarName, ColumnType>();

/** One shared object for each scalar, since most columns have nothing more to say. */
export function scalarColumnType(scalar: ScalarName): ColumnType {
  let type = plainTypes.get(scalar);
  if (!type) {
    const { sql, storage } = scalarTypes[scalar];
    type = {
      value: { kind: 'scalar', scalar },
      storage: storageOf(storage[0], scalar === 'char' ? [1] : []),
      array: false,
      sql,
    };
    plainTypes.set(scalar, type);
  }
  return type;
}

export function enumScalar({ underlying }: EnumType): ScalarName {
  return underlying === 'byte' ? 'short' : underlying;
}

export function enumColumnType(type: EnumType): ColumnType {
  const value: ValueType = { kind: 'enum', enum: type };
  if (type.stored !== 'native') return { ...scalarColumnType(enumScalar(type)), value };
  const name = quoteQualified(type);
  return { value, storage: { name, modifiers: [] }, array: false, sql: name };
}

export function scalarOf({ value }: ColumnType): ScalarName | undefined {
  return value.kind === 'scalar' ? value.scalar : undefined;
}

/** The type as a template writes it, for messages. */
export function typeLabel({ value, array }: Pick<ColumnType, 'value' | 'array'>): string {
  const element =
    value.kind === 'scalar' ? value.scalar : value.kind === 'enum' ? value.enum.className : `json<${value.typeName}>`;
  return array ? `${element}[]` : element;
}

function unknownTypeHint(written: string): string {
  const lower = written.toLowerCase();
  if (lower === 'byte') return 'PostgreSQL has no one-byte integer: use `short`, or `byte[]` for binary data.';
  if (/^(i?list|ienumerable|icollection|hashset|i?dictionary)$/.test(lower))
    return 'Write an array as `T[]`, and keep any other collection as JSON, as in `json<Dictionary<string, int>>`.';
  const storage = [...storageTypes].find(([name, { aliases }]) => name === lower || aliases?.includes(lower))?.[0];
  if (storage === undefined) return `Use one of ${Object.keys(scalarTypes).join(', ')}, or an enum of this project.`;
  const own = Object.entries(scalarTypes).find(([, row]) => row.storage[0] === storage)?.[0];
  return `That is a SQL type, and templates name C# types: write \`${own ?? `string type [${written}]`}\`.`;
}

function findEnum(node: TypeNode, ownSchema: string, resolution: Resolution): EnumType | undefined {
  const { enums, options } = resolution;
  const near = enums.find(node, [options.defaultSchema, ownSchema]);
  const [found, rival] = near ? [near] : node.schema ? [] : enums.findInAnySchema(node.name.text);
  if (found && rival) {
    const message = `${shown(node.name)} could be ${shown(displayName(found))} or ${shown(displayName(rival))}.`;
    return resolution.refuse(node.span, message, 'Write its schema before it.');
  }
  if (found) return found;
  const written = node.schema ? `${node.schema.text}.${node.name.text}` : node.name.text;
  const hint = unknownTypeHint(written);
  const names = hint.startsWith('Use')
    ? resolution.suggestions(() => [...Object.keys(scalarTypes), ...enums.writtenNames()])
    : [];
  return resolution.reportUndeclared(
    unknownWord(node.name, `Unknown type ${shown(written)}.`, node.schema ? [] : names, hint),
  );
}

/** The type that a column's second word names, before any `type [..]`. */
export function declaredType(node: TypeNode, ownSchema: string, resolution: Resolution): ColumnType | undefined {
  const isBytes = node.rank > 0 && !node.schema && node.name.text.toLowerCase() === 'byte';
  const scalar = isBytes ? 'byte[]' : node.schema ? undefined : findScalar(node.name.text);
  const rank = isBytes ? node.rank - 1 : node.rank;
  const enumType = scalar ? undefined : findEnum(node, ownSchema, resolution);
  let type = scalar ? scalarColumnType(scalar) : enumType && enumColumnType(enumType);
  if (!type) return undefined;
  if (node.argument) {
    if (scalar !== 'json')
      return resolution.refuse(
        node.argument.span,
        'Only `json` takes a type argument.',
        'Write a list as `T[]`, and an optional value as `T?`.',
      );
    const typeName = readTypeName(node.argument, resolution);
    if (typeName === undefined) return undefined;
    type = { ...type, value: { kind: 'json', typeName } };
  }
  if (rank === 0) return type;
  if (rank > 1)
    return resolution.refuse(node.span, 'An array has one dimension here.', 'Use `json<T>` for nested lists.');
  if (enumType?.stored === 'table') {
    return resolution.refuse(
      node.span,
      'A foreign key cannot check the elements of an array.',
      `Write \`${node.name.text} flags\` for a set of members.`,
    );
  }
  return { ...type, array: true, sql: `${type.sql}[]` };
}

function storageChoices(value: ValueType): ScalarType['storage'] | [] {
  if (value.kind === 'scalar') return scalarTypes[value.scalar].storage;
  if (value.kind === 'json') return scalarTypes.json.storage;
  return value.enum.stored === 'integer' ? ['int2', 'int4', 'int8'] : [];
}

export function canHold(type: ColumnType, { storage }: SqlType): boolean {
  if (storage.npgsqlDbType === undefined) return scalarOf(type) === 'string';
  if (!storageChoices(type.value).some((name) => name === storage.name)) return false;
  // A wider CHAR pads its value, and a fraction has no place in an integer.
  if (scalarOf(type) === 'char' && storage.name === 'bpchar') return (storage.modifiers[0] ?? 1) === 1;
  if (/^(short|int|long)$/.test(scalarOf(type) ?? '')) return (storage.modifiers[1] ?? 0) === 0;
  if (type.value.kind !== 'enum') return true;
  const { parseLiteral } = scalarTypes[storage.name === 'int2' ? 'short' : storage.name === 'int4' ? 'int' : 'long'];
  return type.value.enum.members.every(({ value }) => 'kind' in parseLiteral(value));
}

/** A domain's values are read and written as those of `base`. The domain may be over an array, or be an element. */
function domainOver(base: ColumnType, domain: SqlType, value: Text, resolution: Resolution): ColumnType | undefined {
  if (!domain.storage.name.includes('.') || domain.storage.modifiers.length > 0) {
    const hint = 'Name a domain with its schema, as in `type [public.moment AS TIMESTAMPTZ]`.';
    return resolution.refuse(value.span, `${shown(domain.sql)} is not a domain.`, hint);
  }
  if (domain.array && !base.array) {
    const message = `${shown(typeLabel(base))} cannot be read from and written to ${shown(domain.sql)}.`;
    return resolution.refuse(value.span, message, 'Make both types arrays, or neither.');
  }
  return { ...base, sql: domain.sql, isDomain: true };
}

/** Applies `type [..]`: a type, or a domain with any base type after `AS`. */
export function storedAs(type: ColumnType, value: Text, resolution: Resolution): ColumnType | undefined {
  const [, name, base] = /^((?:"[^"]*"|[^"\s])+)\s+as\s+(\S.*)$/is.exec(value.text) ?? [];
  const stored = readSqlType(name ? { ...value, text: name } : value, resolution);
  if (!stored) return undefined;
  const mayBeDomain = type.value.kind !== 'enum';
  if (base && mayBeDomain) {
    const based = storedAs(type, { ...value, text: stored.array ? `${base}[]` : base }, resolution);
    return based && domainOver(based, stored, value, resolution);
  }
  // A `string` holds the text of any type.
  const isText = scalarOf(type) === 'string' && (stored.array || !type.array);
  if (mayBeDomain && !isText && stored.storage.name.includes('.') && !stored.sql.includes('('))
    return domainOver(type, stored, value, resolution);
  const message = `${shown(typeLabel(type))} cannot be read from and written to ${shown(value)}.`;
  if (stored.array !== type.array) return resolution.refuse(value.span, message, 'Make both types arrays, or neither.');
  if (canHold(type, stored)) return { ...stored, value: type.value };
  const choices = storageChoices(type.value).map((name) => (name === 'bpchar' ? 'CHAR' : name.toUpperCase()));
  const hint =
    choices.length === 0
      ? 'Remove `type`: the enum decides how it is stored.'
      : `Store it as ${choices.join(', ')} of a size that suits its values, or change the C# type.`;
  return resolution.refuse(value.span, message, hint);
}
