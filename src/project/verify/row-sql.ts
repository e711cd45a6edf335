// The SQL of `fill sql [..]` and `using [..]`, which only a new migration holds, and only a replay can check.
import type { Column, Schema, Table } from '../../schema/model';
import type { ReplayFile } from '../../verify/replay/history-replay';

export interface RowSql {
  readonly attribute: 'fill sql' | 'using';
  readonly sql: string;
  readonly table: Table;
  readonly column: Column;
}

export function rowSqlOf({ tables }: Schema): RowSql[] {
  return tables.flatMap((table) =>
    table.columns.flatMap((column): RowSql[] => {
      const { fill, using, span } = column;
      const isRaw = fill !== undefined && /\bfill\s+sql\b/i.test(span.source.text.slice(span.start, span.end));
      return [
        ...(using === undefined ? [] : [{ attribute: 'using' as const, sql: using, table, column }]),
        ...(isRaw ? [{ attribute: 'fill sql' as const, sql: fill, table, column }] : []),
      ];
    }),
  );
}

/** It goes by the column's name, since the planner writes the SQL with the names of renamed columns replaced. */
export function holdsRowSql(schema: Schema, planned: readonly ReplayFile[]): boolean {
  if (planned.length === 0) return false;
  const text = planned.map((file) => file.text).join('\n');
  return rowSqlOf(schema).some(
    ({ attribute, column }) =>
      text.includes(column.name.replaceAll('"', '""')) &&
      (attribute === 'using' ? / USING / : /^UPDATE |ADD COLUMN .* DEFAULT /m).test(text),
  );
}
