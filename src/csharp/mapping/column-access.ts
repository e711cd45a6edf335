// A table's column as a repository's SQL names it, selects it and sends many of it.
import type { Column } from '../../schema/model';
import { quoteName } from '../../schema/names/quoting';
import type { FileScope } from '../file-scope';
import type { ProjectNames } from '../project-names';
import { sqlText } from '../sql-string';
import { isDomainArray, ValueAccess } from './value-access';

/** The `=` of rows and of arrays takes any such type, and so converts no parameter to the column's. */
export function comparisonCast({ type }: Column, { compositeTypes }: ProjectNames): string {
  return isDomainArray(type) || compositeTypes.has(type.sql) ? `::${type.sql}` : '';
}

export class ColumnAccess extends ValueAccess {
  /** The name in SQL, ready for `sqlString`. */
  readonly sql: string;
  /** The cast, if any, of a parameter that is compared with it. */
  readonly comparedAs: string;

  constructor(
    readonly column: Column,
    scope: FileScope,
  ) {
    super(column, scope);
    this.sql = sqlText(quoteName(column.name));
    this.comparedAs = comparisonCast(column, scope.names);
  }

  /** The expression to select, where the bare column will not do. */
  get cast(): string | undefined {
    return this.castOf(this.sql);
  }

  /** An array parameter with this column's value for each of `keys`. `member` picks it out of a composite key. */
  arrayParameter(keys: string, member: string): string {
    const { column, scope } = this;
    const array = new ColumnAccess({ ...column, type: { ...column.type, array: true } }, scope);
    const [toDatabase] = this.converters('ToDatabase');
    const converted = toDatabase?.(`key${member}`) ?? `key${member}`;
    const sent = array.form.toWire?.(converted) ?? converted;
    scope.use('System.Linq');
    const values = sent === 'key' ? keys : `${keys}.Select(key => ${sent})`;
    return `${scope.plumbing('PgValue')}.Parameter(${values}.ToArray(), ${array.dbType})`;
  }
}
