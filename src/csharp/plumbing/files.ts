// The C# that all of a project's repositories share. The `.cs` files here reach users as they stand, comments included,
// but for their namespace and `#if NATIVE_ENUMS` and `#if KEY_CASTS`. Plumbing.csproj compiles them.
import type { QueryFile } from '../../queries/model';
import type { ColumnType, Schema } from '../../schema/model';
import { comparisonCast } from '../mapping/column-access';
import type { CSharpOptions, ProjectNames } from '../project-names';
import columnMap from './ColumnMap.cs';
import { enumLabelsFile } from './enum-labels';
import jsonColumns from './JsonColumns.cs';
import pgRow from './PgRow.cs';
import pgText from './PgText.cs';
import pgValue from './PgValue.cs';
import rowBuilder from './RowBuilder.cs';
import sqlFilter from './SqlFilter.cs';
import sqlRunnerBulk from './SqlRunner.Bulk.cs';
import sqlRunner from './SqlRunner.cs';
import sqlRunnerQueries from './SqlRunner.Queries.cs';
import sqlRunnerRows from './SqlRunner.Rows.cs';
import sqlRunnerTextCopy from './SqlRunner.TextCopy.cs';
import statementBuilders from './StatementBuilders.cs';
import tableMap from './TableMap.cs';

/** Keeps one side of each `#if` of this symbol. Other directives are for the user's compiler. */
function chooseBranch(code: string, symbol: string, isDefined: boolean): string {
  const branches = new RegExp(`^#if ${symbol}\\n(.*?)^(?:#else\\n(.*?)^)?#endif\\n`, 'gms');
  return code.replace(branches, isDefined ? '$1' : '$2');
}

function inNamespace(code: string, namespace: string): string {
  return code.replace('namespace LazyElephant.Plumbing;', () => `namespace ${namespace};`);
}

/** The bodies by file stem. Each stem has a dot, so that it is no class's. */
export function plumbingFiles(
  schema: Schema,
  options: CSharpOptions,
  names: ProjectNames,
  queries?: readonly QueryFile[],
): Map<string, string> {
  const entities = [...names.entities, ...names.views.values()];
  if (entities.length === 0 && !queries) return new Map();
  const nativeEnums = schema.enums.filter((type) => type.stored === 'native');
  const isJson = ({ type }: { readonly type: ColumnType }): boolean => type.value.kind === 'json';
  const hasJson =
    entities.some(({ table }) => table.columns.some(isJson)) ||
    queries?.some((file) =>
      file.queries.some(({ parameters, columns }) => parameters.some(isJson) || columns.some(isJson)),
    );
  const castsKeys = names.entities.some(({ table: { columns, primaryKey } }) =>
    columns.some((column) => comparisonCast(column, names) && primaryKey?.columns.includes(column.name)),
  );
  const parts = {
    // Each of its methods opens and reads for itself: a shared async step would allocate on every call.
    SqlRunner: sqlRunner,
    'SqlRunner.Rows': sqlRunnerRows,
    'SqlRunner.Bulk': sqlRunnerBulk,
    'SqlRunner.TextCopy': sqlRunnerTextCopy,
    TableMap: chooseBranch(tableMap, 'KEY_CASTS', castsKeys),
    ColumnMap: chooseBranch(columnMap, 'KEY_CASTS', castsKeys),
    PgValue: pgValue,
    PgText: pgText,
    SqlFilter: chooseBranch(sqlFilter, 'NATIVE_ENUMS', nativeEnums.length > 0),
    ...(queries && { 'SqlRunner.Queries': sqlRunnerQueries }),
    ...((queries || names.views.size > 0) && { PgRow: pgRow }),
    ...(hasJson && { JsonColumns: jsonColumns }),
    ...(options.builders && { RowBuilder: rowBuilder, StatementBuilders: statementBuilders }),
  };
  const files = new Map(
    Object.entries(parts).map(([name, code]) => [`Plumbing.${name}`, inNamespace(code, names.plumbingNamespace)]),
  );
  if (nativeEnums.length > 0) {
    const siblings = [...Object.keys(parts), 'EnumLabels'];
    files.set('Plumbing.EnumLabels', enumLabelsFile(nativeEnums, siblings, names));
  }
  return files;
}
