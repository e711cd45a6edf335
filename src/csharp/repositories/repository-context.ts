// What the writers of one repository's methods share.
import type { Table } from '../../schema/model';
import { quoteQualified } from '../../schema/names/quoting';
import { identifier, lowerFirst } from '../escaping';
import { FileScope } from '../file-scope';
import { ColumnAccess } from '../mapping/column-access';
import { NamePool } from '../name-pool';
import type { Entity, ProjectNames } from '../project-names';
import { sqlString, sqlText } from '../sql-string';

/** A public method of a repository, and so a member of its interface. */
export interface Method {
  /** XML. */
  readonly summary: string;
  /** From the return type to the closing parenthesis. */
  readonly signature: string;
  /** What follows the signature, with its last line end. */
  readonly body: string;
  /** Of a `GetBy..`: the columns that it compares. */
  readonly by?: readonly string[];
}

/** A method's parameters for some columns, and the Npgsql parameters that send them. */
export interface Arguments {
  readonly declared: readonly string[];
  readonly sent: readonly string[];
}

const lineWidth = 120;

export const argumentMargin = ' '.repeat(12);

/** The fixed members that a name made from the template could be equal to. */
const fixedMembers = ['Get', 'GetAll', 'GetMany', 'GetPage', 'GetHashCode', 'GetType'];

/** What every method of one repository is written from. */
export class RepositoryContext {
  readonly table: Table;
  readonly scope: FileScope;
  readonly model: string;
  /** The table's name in SQL, ready for `sqlString`. */
  readonly tableSql: string;
  readonly columns: readonly ColumnAccess[];
  /** In key order. Empty for a table with no key. */
  readonly key: readonly ColumnAccess[];
  readonly methodNames: NamePool;
  private readonly columnsByName: ReadonlyMap<string, ColumnAccess>;
  private readonly cancellation: string;

  constructor({ table, repository }: Entity, names: ProjectNames) {
    this.table = table;
    this.scope = new FileScope(names, names.repositoryNamespace);
    this.model = this.scope.model(table.className);
    this.tableSql = sqlText(quoteQualified(table));
    this.columns = table.columns.map((column) => new ColumnAccess(column, this.scope));
    this.columnsByName = new Map(this.columns.map((access) => [access.column.name, access]));
    this.key = this.named(table.primaryKey?.columns ?? []);
    this.methodNames = new NamePool([repository, ...fixedMembers]);
    this.cancellation = `${this.scope.library('System.Threading', 'CancellationToken')} cancellationToken = default`;
  }

  named(columnNames: readonly string[]): ColumnAccess[] {
    return columnNames.flatMap((name) => this.columnsByName.get(name) ?? []);
  }

  task(result: string): string {
    return this.scope.generic('System.Threading.Tasks', 'Task', result);
  }

  collection(name: 'List' | 'IEnumerable' | 'IAsyncEnumerable', element = this.model): string {
    return this.scope.generic('System.Collections.Generic', name, element);
  }

  signature(result: string, name: string, parameters: readonly string[]): string {
    const list = parameters.length > 0 ? `${parameters.join(', ')}, ${this.cancellation}` : this.cancellation;
    const fits = '    public  () =>'.length + result.length + name.length + list.length <= lineWidth;
    return `${result} ${name}(${fits ? '' : '\n        '}${list})`;
  }

  /** `taken` are the method's other parameters. */
  arguments(columns: readonly ColumnAccess[], taken: readonly string[] = []): Arguments {
    const pool = new NamePool(['cancellationToken', ...taken]);
    const names = columns.map(({ column }) => pool.claim(lowerFirst(column.property)));
    return {
      declared: columns.map(
        ({ type, column }, at) => `${type}${column.nullable ? '?' : ''} ${identifier(names[at] ?? '')}`,
      ),
      sent: columns.map((access, at) => access.parameter(identifier(names[at] ?? ''), pool.claim(`${names[at]}Value`))),
    };
  }
}

/** A call of the repository's SqlRunner: the SQL, its parameters, and what reads a row, if any comes back. */
export function runnerCall(
  method: string,
  clauses: readonly string[],
  parameters: readonly string[],
  read?: string,
  margin = argumentMargin,
): string {
  const line = `\n${margin}`;
  const flat = `[${parameters.join(', ')}],`;
  const list =
    line.length + flat.length <= lineWidth
      ? flat
      : `[${parameters.map((sent) => `${line}    ${sent},`).join('')}${line}],`;
  const rest = read ? `${read}, cancellationToken)` : 'cancellationToken)';
  const gap = line.length + list.length + rest.length <= lineWidth ? ' ' : line;
  return `_db.${method}(${line}${sqlString(clauses, margin)},${line}${list}${gap}${rest}`;
}

export function expressionBody(expression: string): string {
  return ` =>\n        ${expression};\n`;
}

export function listOf(columns: readonly ColumnAccess[]): string {
  return columns.map(({ sql }) => sql).join(', ');
}

/** `a = $1 AND b = $2`, numbered from `first`. */
export function pairsOf(
  columns: readonly Pick<ColumnAccess, 'sql' | 'comparedAs'>[],
  separator: ' AND ' | ', ',
  first = 1,
): string {
  const cast = (comparedAs: string): string => (separator === ' AND ' ? sqlText(comparedAs) : '');
  return columns.map(({ sql, comparedAs }, at) => `${sql} = $${first + at}${cast(comparedAs)}`).join(separator);
}

export function placeholders(count: number, first = 1): string {
  let list = '';
  for (let at = 0; at < count; at++) list += `${at > 0 ? ', ' : ''}$${first + at}`;
  return list;
}
