// The C# expressions that send one column as a parameter and read it from a row.
import type { Column, Storage } from '../../schema/model';
import { quoteName } from '../../schema/names/quoting';
import type { FileScope } from '../file-scope';
import { nonNullType } from '../models/property-types';
import { sqlText } from '../sql-string';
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
function padsPastDecimal({ name, modifiers: [precision = 0, scale = 0] }: Storage): boolean {
  return name === 'numeric' && scale > 0 && Math.max(precision, scale) > decimalDigits;
}

/** The C# that sends and reads one column. */
export class ColumnAccess {
  /** The name in SQL, ready for `sqlString`. */
  readonly sql: string;
  private readonly form: WireForm;

  constructor(
    readonly column: Column,
    private readonly scope: FileScope,
  ) {
    this.sql = sqlText(quoteName(column.name));
    this.form = wireForm(column.type, scope);
  }

  /** The property's type without its `?`. */
  get type(): string {
    return nonNullType(this.column.type, this.scope);
  }

  get travelsAsText(): boolean {
    return this.form.npgsqlDbType === undefined;
  }

  get isConverted(): boolean {
    return this.form.toWire !== undefined || this.column.converter !== undefined || this.isBoxArray;
  }

  get sentType(): string {
    const { type, nullable } = this.column;
    return `${this.form.sent}${type.array && !this.isBoxArray ? '[]' : ''}${nullable ? '?' : ''}`;
  }

  get dbType(): string {
    const name = this.scope.library('NpgsqlTypes', 'NpgsqlDbType');
    if (!this.form.npgsqlDbType) return `${name}.Unknown`;
    return `${this.column.type.array ? `${name}.Array | ` : ''}${name}.${this.form.npgsqlDbType}`;
  }

  /** The expression to select, where the bare column will not do. */
  get cast(): string | undefined {
    const { selectedAs } = this.form;
    const { array, storage } = this.column.type;
    if (!selectedAs) return padsPastDecimal(storage) ? this.trimmed : undefined;
    // A cast of inet to text adds a mask to a plain address.
    if (storage.name === 'inet') return array ? `${this.sql}::text::text[]` : `abbrev(${this.sql})`;
    return `${this.sql}::${selectedAs}${array ? '[]' : ''}`;
  }

  /** `present` is a free name, for the value of a nullable column once it is known not to be null. */
  send(value: string, present: string): string {
    if (!this.isConverted) return value;
    return this.column.nullable
      ? `${value} is { } ${present} ? ${this.sendPresent(present)} : null`
      : this.sendPresent(value);
  }

  parameter(value: string, present = 'present'): string {
    const typeArgument = this.isConverted && this.column.nullable ? `<${this.sentType}>` : '';
    return `${this.scope.plumbing('PgValue')}.Parameter${typeArgument}(${this.send(value, present)}, ${this.dbType})`;
  }

  /** An array parameter with this column's value for each of `keys`. `member` picks it out of a composite key. */
  arrayParameter(keys: string, member: string): string {
    const { column, scope } = this;
    const array = new ColumnAccess({ ...column, type: { ...column.type, array: true } }, scope);
    const converted = this.toDatabase(`key${member}`);
    const sent = array.form.toWire?.(converted) ?? converted;
    scope.use('System.Linq');
    const values = sent === 'key' ? keys : `${keys}.Select(key => ${sent})`;
    return `${scope.plumbing('PgValue')}.Parameter(${values}.ToArray(), ${array.dbType})`;
  }

  read(ordinal: number): string {
    const { type, nullable, converter } = this.column;
    const received = (this.form.received ?? this.form.sent) + (type.array ? '[]' : '');
    const raw = `reader.${getters.get(received) ?? `GetFieldValue<${received}>`}(${ordinal})`;
    const held = this.apply(this.form.fromWire, raw);
    const value = converter ? `${this.scope.userType(converter)}.FromDatabase(${held})` : held;
    return nullable ? `reader.IsDBNull(${ordinal}) ? null : ${value}` : value;
  }

  private get trimmed(): string {
    return this.column.type.array
      ? `CASE WHEN ${this.sql} IS NOT NULL THEN ARRAY(SELECT trim_scale(unnest(${this.sql}))) END`
      : `trim_scale(${this.sql})`;
  }

  /** The one built-in type whose arrays are not written with commas. */
  private get isBoxArray(): boolean {
    return this.column.type.array && this.column.type.storage.name === 'box';
  }

  private toDatabase(value: string): string {
    const { converter } = this.column;
    return converter ? `${this.scope.userType(converter)}.ToDatabase(${value})` : value;
  }

  private sendPresent(value: string): string {
    const sent = this.apply(this.form.toWire, this.toDatabase(value));
    return this.isBoxArray ? `${this.scope.plumbing('PgValue')}.ArrayText(${sent}, ';')` : sent;
  }

  private apply(conversion: Conversion | undefined, value: string): string {
    if (!conversion) return value;
    if (!this.column.type.array) return conversion(value);
    this.scope.use('System.Linq');
    return `${value}.Select(item => ${conversion('item')}).ToArray()`;
  }
}
