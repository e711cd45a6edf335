// What the methods of a view's repository run, as queries, so that the engine can judge them like any other.
import type { ProjectNames } from '../../csharp/project-names';
import { viewMethods } from '../../csharp/views/view-files';
import type { ViewEntity } from '../../csharp/views/view-names';
import type { Query } from '../../queries/model';
import { quoteName, quoteNames, quoteQualified } from '../../schema/names/quoting';
import type { MethodName } from './marks';
import { nameOfMethod } from './table-uses';

/** A statement of the base's code, and the methods that fail if it does. */
export interface RunningStatement {
  readonly query: Query;
  readonly methods: readonly MethodName[];
}

export function viewStatements(entity: ViewEntity, names: ProjectNames): RunningStatement[] {
  const { table: view, repository } = entity;
  const from = quoteQualified(view);
  const { methods } = viewMethods(entity, names);
  const statement = (users: readonly string[], sql: string, values: Partial<Query> = {}): RunningStatement => ({
    query: { name: repository, command: 'many', span: view.span, sql, parameters: [], columns: [], ...values },
    methods: users.map((name) => ({ class: repository, name })),
  });
  const withoutRows = new Map([
    ['Count', `SELECT count(*) FROM ${from}`],
    ['Refresh', `REFRESH MATERIALIZED VIEW ${from}`],
    ['RefreshConcurrently', `REFRESH MATERIALIZED VIEW CONCURRENTLY ${from}`],
  ]);
  const all = methods.map(nameOfMethod);
  const members = view.columns.map(({ property }, ordinal) => ({
    property,
    part: { kind: 'value', ordinal } as const,
  }));
  const lookups = methods.flatMap((method) => {
    const parameters = view.columns.filter(({ name }) => method.by?.includes(name));
    const conditions = parameters.map(({ name }, at) => `${quoteName(name)} = $${at + 1}`).join(' AND ');
    const values = { parameters: parameters.map((column) => ({ ...column, nullable: false })) };
    return method.by ? statement([nameOfMethod(method)], `SELECT FROM ${from} WHERE ${conditions}`, values) : [];
  });
  return [
    statement(
      all.filter((name) => !withoutRows.has(name)),
      `SELECT ${quoteNames(view.columns.map(({ name }) => name))} FROM ${from}`,
      { columns: view.columns, result: { kind: 'record', members } },
    ),
    ...lookups,
    ...[...withoutRows].flatMap(([name, sql]) => (all.includes(name) ? statement([name], sql) : [])),
  ];
}
