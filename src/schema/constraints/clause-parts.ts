// What keys, indexes and foreign keys share: finding their columns and asking for a name.
import { unknownWord } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Text } from '../../syntax/tree';
import { placeFor, readAttributes } from '../attributes/attributes';
import type { Clause } from '../attributes/clauses';
import { type Column, type Deferral, displayName } from '../model';
import { exactName } from '../names/declared-names';
import type { NameRequest } from '../names/object-names';
import { type Resolution, shown } from '../resolution';
import type { TableBuilder } from '../tables/table-builder';
import { storageTypes } from '../types/storage-types';
import { mostKeyColumns } from './index-methods';

/** A clause with the table it stands in. */
export interface PlacedClause extends Clause {
  readonly builder: TableBuilder;
  /** The column on whose line it is written. */
  readonly column?: Column;
}

export function findColumn(name: Text, builder: TableBuilder, resolution: Resolution): Column | undefined {
  const column = builder.columns.find(name.text);
  if (column || !builder.complete) return column;
  const names = builder.columns.writtenNames();
  const hint = names.length > 0 ? `Its columns are ${names.slice(0, 20).join(', ')}.` : 'Add the column first.';
  return resolution.report(
    unknownWord(name, `${shown(displayName(builder.table))} has no column ${shown(name)}.`, names, hint),
  );
}

export function checkColumnCount(count: number, span: Span, resolution: Resolution): void {
  if (count > mostKeyColumns)
    resolution.refuse(span, `PostgreSQL allows ${mostKeyColumns} columns in a key or index.`, 'List fewer.');
}

/** Each named once, or nothing after an error. */
export function findColumns(
  names: readonly Text[],
  builder: TableBuilder,
  resolution: Resolution,
): Column[] | undefined {
  const columns = new Set<Column>();
  for (const name of names) {
    const column = findColumn(name, builder, resolution);
    if (column && columns.has(column))
      resolution.refuse(name.span, `${shown(name)} is listed twice.`, 'Remove one of them.');
    if (column) columns.add(column);
  }
  return columns.size === names.length ? [...columns] : undefined;
}

const onKeyColumn = placeFor("a key's column", []);

/** The columns of a `pk`, `uq` or `fk`. */
export function keyColumns(
  { parts, builder, column, span }: PlacedClause,
  resolution: Resolution,
): Column[] | undefined {
  if (column) return [column];
  checkColumnCount(parts.length, span, resolution);
  for (const { attributes } of parts) readAttributes(attributes, onKeyColumn, resolution);
  const expression = parts.find(({ isExpression }) => isExpression);
  if (expression)
    return resolution.refuse(
      expression.subject.span,
      'A key holds columns, not expressions.',
      'Write `ix ([..]) unique` for a unique expression.',
    );
  return findColumns(
    parts.map(({ subject }) => subject),
    builder,
    resolution,
  );
}

/** The built-in index methods that work on a column; undefined for a type made elsewhere. */
export function methodsFor({ type }: Column): readonly string[] | undefined {
  const isNativeEnum = type.value.kind === 'enum' && type.value.enum.stored === 'native';
  const methods = isNativeEnum ? ['btree', 'hash'] : storageTypes.get(type.storage.name)?.indexMethods;
  if (!type.array || !methods) return methods;
  return methods.includes('btree')
    ? [...methods.filter((method) => method === 'btree' || method === 'hash'), 'gin']
    : [];
}

export function deferralOf({ options }: Clause): Deferral | undefined {
  if (options.has('deferred')) return 'deferred';
  return options.has('deferrable') ? 'immediate' : undefined;
}

/** Queues `object` for its name. */
export function requestName(
  object: { name: string },
  { builder, options, span }: Pick<PlacedClause, 'builder' | 'options' | 'span'>,
  { columns, suffix, definition, style }: Omit<NameRequest, 'table' | 'given'>,
  resolution: Resolution,
): void {
  const given = options.get('name')?.value;
  const request = {
    columns,
    suffix,
    definition,
    style,
    table: builder.table.name,
    given: exactName(given, resolution),
  };
  builder.unnamed.push({ request, span: given?.span ?? span, object });
}
