// The C# expressions that send one value as a parameter and read it from a row.
import type { Value } from '../../queries/model';
import type { ColumnType, Storage } from '../../schema/model';
import type { FileScope } from '../file-scope';
import { elementType } from '../models/property-types';
import { type Conversion, type WireForm, wireForm } from './wire-forms';

const getters: ReadonlyMap<string, string> = new Map([
  ['bool', 'GetBoolean'],
  ['char', 'GetChar'],
  ['DateTime', 'GetDateTime'],
  ['decimal', 'GetDecimal'],
  ['double', 'GetDouble'],
  ['float', 'GetFloat'],
  ['Guid', 'GetGuid'],
  ['int', 'GetInt32'],
  ['long', 'GetInt64'],
  ['short', 'GetInt16'],
  ['string', 'GetString'],
]);

const decimalDigits = 28;

/** PostgreSQL pads each value to the scale, so Npgsql cannot read even 1.5 from a NUMERIC(65,30). */
export function padsPastDecimal({ name, modifiers: [precision = 0, scale = 0] }: Storage): boolean {
  return name === 'numeric' && scale > 0 && Math.max(precision, scale) > decimalDigits;
}

/** As opposed to a domain over an array. */
export function isDomainArray({ isDomain, array, sql }: ColumnType): boolean {
  return !!isDomain && array && sql.endsWith('[]');
}

function composed(first: Conversion | undefined, second: Conversion | undefined): Conversion | undefined {
  return first && second ? (value) => second(first(value)) : (first ?? second);
}

/** A column, or a query's parameter or result. */
export type Accessed = Omit<Value, 'nullableElements'> & Partial<Value>;

/** The C# that sends and reads one value. */
export class ValueAccess {
  protected readonly form: WireForm;

  constructor(
    readonly value: Accessed,
    protected readonly scope: FileScope,
  ) {
    this.form = wireForm(value.type, scope);
  }

  /** The C# type without its `?`. */
  get type(): string {
    return this.withRank(elementType(this.value.type.value, this.scope));
  }

  get declaredType(): string {
    return this.value.nullable ? `${this.type}?` : this.type;
  }

  get travelsAsText(): boolean {
    return this.form.npgsqlDbType === undefined;
  }

  get isConverted(): boolean {
    return this.form.toWire !== undefined || this.value.converter !== undefined || this.isBoxArray;
  }

  get sentType(): string {
    return `${this.isBoxArray ? this.form.sent : this.withRank(this.form.sent)}${this.value.nullable ? '?' : ''}`;
  }

  /** The C# type that Npgsql is asked for. */
  get receivedType(): string {
    return this.withRank(this.form.received ?? this.form.sent);
  }

  get dbType(): string {
    const name = this.scope.library('NpgsqlTypes', 'NpgsqlDbType');
    if (!this.form.npgsqlDbType) return `${name}.Unknown`;
    return `${this.value.type.array ? `${name}.Array | ` : ''}${name}.${this.form.npgsqlDbType}`;
  }

  /** The expression to select in place of `sql`, where the bare value will not do. */
  castOf(sql: string, isPadded = padsPastDecimal(this.value.type.storage)): string | undefined {
    const { selectedAs } = this.form;
    const { array, storage } = this.value.type;
    if (!selectedAs) {
      // Npgsql knows an array of a domain only if that existed when the data source first connected.
      if (!isPadded) return isDomainArray(this.value.type) ? `${sql}::${storage.name}[]` : undefined;
      return array
        ? `CASE WHEN ${sql} IS NOT NULL THEN ARRAY(SELECT trim_scale(unnest(${sql}))) END`
        : `trim_scale(${sql})`;
    }
    // A cast of inet to text adds a mask to a plain address.
    if (storage.name === 'inet') return array ? `${sql}::text::text[]` : `abbrev(${sql})`;
    return `${sql}::${selectedAs}${array ? '[]' : ''}`;
  }

  /** `present` is a free name, for a nullable value once it is known not to be null. */
  send(value: string, present: string): string {
    if (!this.isConverted) return value;
    return this.value.nullable
      ? `${value} is { } ${present} ? ${this.sendPresent(present)} : null`
      : this.sendPresent(value);
  }

  parameter(value: string, present = 'present'): string {
    const typeArgument = this.isConverted && this.value.nullable ? `<${this.sentType}>` : '';
    return `${this.scope.plumbing('PgValue')}.Parameter${typeArgument}(${this.send(value, present)}, ${this.dbType})`;
  }

  /** The call that takes it from `reader`, before any conversion. */
  getter(ordinal: number): string {
    return `reader.${getters.get(this.receivedType) ?? `GetFieldValue<${this.receivedType}>`}(${ordinal})`;
  }

  read(ordinal: number, raw = this.getter(ordinal)): string {
    const [whole, each] = this.converters('FromDatabase');
    const element = (): string => elementType(this.value.type.value, this.scope);
    const held = this.apply(composed(this.form.fromWire, each), raw, element);
    const value = whole?.(held) ?? held;
    return this.value.nullable ? `reader.IsDBNull(${ordinal}) ? null : ${value}` : value;
  }

  /** The user's converter, for the whole value or else for each element. */
  protected converters(method: 'ToDatabase' | 'FromDatabase'): [whole?: Conversion, each?: Conversion] {
    const { converter, convertsElements } = this.value;
    if (!converter) return [];
    const call: Conversion = (value) => `${this.scope.userType(converter)}.${method}(${value})`;
    return convertsElements ? [undefined, call] : [call];
  }

  /** A converter of whole arrays takes and gives the property's type, whose elements are not nullable. */
  private get hasNullableElements(): boolean {
    const { nullableElements = false, converter, convertsElements = false } = this.value;
    return nullableElements && (converter === undefined || convertsElements);
  }

  private withRank(element: string): string {
    return this.value.type.array ? `${element}${this.hasNullableElements ? '?' : ''}[]` : element;
  }

  /** The one built-in type whose arrays are not written with commas. */
  private get isBoxArray(): boolean {
    return this.value.type.array && this.value.type.storage.name === 'box';
  }

  private sendPresent(value: string): string {
    const [whole, each] = this.converters('ToDatabase');
    const sent = this.apply(composed(each, this.form.toWire), whole?.(value) ?? value, () => this.form.sent);
    return this.isBoxArray ? `${this.scope.plumbing('PgValue')}.ArrayText(${sent}, ';')` : sent;
  }

  /** `converted` names the type that the conversion gives. */
  private apply(conversion: Conversion | undefined, value: string, converted: () => string): string {
    if (!conversion) return value;
    if (!this.value.type.array) return conversion(value);
    this.scope.use('System.Linq');
    const item = this.hasNullableElements
      ? `item is { } element ? ${conversion('element')} : (${converted()}?)null`
      : conversion('item');
    return `${value}.Select(item => ${item}).ToArray()`;
  }
}
