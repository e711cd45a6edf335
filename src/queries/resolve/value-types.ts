// Gives a parameter or result column its type: that of the column which it comes from, or else PostgreSQL's.
import { type Column, type ColumnType, type EnumType, keyOf, type Schema, type Table } from '../../schema/model';
import { quoteQualified } from '../../schema/names/quoting';
import { enumColumnType, typeLabel } from '../../schema/types/column-types';
import { scalarStoredAs } from '../../schema/types/scalar-types';
import { storageOf } from '../../schema/types/sql-types';
import { storageTypes } from '../../schema/types/storage-types';
import type { SqlType, TableColumn, ValueFacts } from '../analysis/facts';
import { isMadeElsewhere } from '../database/definitions';
import type { Value, View } from '../model';

export type TypedValue = Pick<Value, 'type' | 'converter' | 'convertsElements'>;

export function withRank(type: ColumnType, array: boolean): ColumnType {
  return type.array === array ? type : { ...type, array, sql: `${type.sql.replace(/\[\]$/, '')}${array ? '[]' : ''}` };
}

function isOfFamily(family: string, ...types: readonly ColumnType[]): boolean {
  return types.every(({ storage }) => storageTypes.get(storage.name)?.family === family);
}

function isSame(left: TypedValue, right: TypedValue): boolean {
  return typeLabel(left.type) === typeLabel(right.type) && left.converter === right.converter;
}

/** The column's C# type for a value that PostgreSQL gives as `plain`, unless a cast has made it something else. */
function asColumn(column: Column, plain: ColumnType): TypedValue | undefined {
  const own = withRank(column.type, plain.array);
  let type: ColumnType | undefined;
  if (isMadeElsewhere(column) || own.storage.name === plain.storage.name)
    type = plain.isDomain && !isMadeElsewhere(column) ? { ...own, isDomain: true, sql: plain.sql } : own;
  // Text is widened when it is compared, and an enum's number when it meets a constant.
  else if (isOfFamily('text', own, plain) || (own.value.kind === 'enum' && isOfFamily('integer', own, plain)))
    type = { ...plain, value: own.value };
  if (!type) return undefined;
  // A converter of whole arrays cannot take one element.
  const converter = column.type.array && !plain.array ? undefined : column.converter;
  return { type, converter, convertsElements: converter !== undefined && plain.array && !column.type.array };
}

export class ValueTypes {
  private readonly tables: ReadonlyMap<string, Table>;
  private readonly enums: ReadonlyMap<string, EnumType>;

  private readonly views = new Map<string, Table>();
  private readonly hasObjects: boolean;

  constructor({ tables, enums, objects }: Schema) {
    this.hasObjects = objects !== undefined;
    this.tables = new Map(tables.map((table) => [keyOf(table), table]));
    this.enums = new Map(enums.filter(({ stored }) => stored === 'native').map((type) => [keyOf(type), type]));
  }

  /** The table of this name, if it has a class. */
  entity(name: TableColumn['table']): Table | undefined {
    const table = this.tables.get(keyOf(name));
    return table?.role.kind === 'entity' ? table : undefined;
  }

  /** From now on, a query that gives all of the view's columns gives its model. */
  addView(view: View): void {
    this.views.set(keyOf(view), view);
  }

  view(name: TableColumn['table']): Table | undefined {
    return this.views.get(keyOf(name));
  }

  /** The `id` of a lookup table counts as its enum. */
  column({ table, column }: TableColumn): Column | undefined {
    const { columns, role } = this.tables.get(keyOf(table)) ?? {};
    const found = columns?.find(({ name }) => name === column);
    return found && role?.kind === 'lookup' && column === 'id' ? { ...found, type: enumColumnType(role.enum) } : found;
  }

  /** What has no C# type of its own is a string of its text form, as with `type [..]`. */
  plain(type: SqlType): ColumnType {
    const known = type.kind === 'enum' ? this.enums.get(keyOf(type)) : undefined;
    if (known) return withRank(enumColumnType(known), type.array);
    const listed = storageTypes.get(type.name);
    const isListed = type.kind === 'base' && listed && (type.schema === 'pg_catalog' || listed.extension);
    const name = isListed ? type.name : quoteQualified(type);
    const scalar = isListed ? scalarStoredAs(name) : 'string';
    const storage = storageOf(name, type.modifiers);
    const domain = type.isDomainArray && this.hasObjects ? { isDomain: true } : {};
    return {
      value: { kind: 'scalar', scalar },
      storage,
      array: type.array,
      sql: `${name}${type.array ? '[]' : ''}`,
      ...domain,
    };
  }

  private ofOrigins({ origins }: ValueFacts, plain: ColumnType): (TypedValue | undefined)[] {
    return origins.map((origin) => {
      const column = this.column(origin);
      return column && asColumn(column, plain);
    });
  }

  /** A converter that belongs to some of the values and not to others, so that neither using it nor leaving it is right. */
  partialConverter(facts: ValueFacts, hasConstants = false): string | undefined {
    const converters = this.ofOrigins(facts, this.plain(facts.type)).map((value) => value?.converter);
    const converter = converters.find((each) => each !== undefined);
    return hasConstants || converters.some((each) => each !== converter) ? converter : undefined;
  }

  /** `hasConstants`: some of the values are literals. */
  of(facts: ValueFacts, hasConstants = false): TypedValue {
    const plain = this.plain(facts.type);
    const [first, ...others] = this.ofOrigins(facts, plain);
    if (!first || !others.every((other) => other && isSame(first, other))) return { type: plain };
    const { value, storage } = first.type;
    // A literal may be longer than the column allows.
    const isOneCharacter = value.kind === 'scalar' && value.scalar === 'char';
    if (hasConstants && isOneCharacter) return { type: plain };
    return others.length > 0 && storage.name === 'numeric' && value.kind === 'scalar' && value.scalar === 'decimal'
      ? { ...first, type: { ...first.type, storage: plain.storage } }
      : first;
  }
}
