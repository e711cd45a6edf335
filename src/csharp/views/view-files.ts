// The read-only model and repository of a view.
import type { ViewColumn } from '../../queries/model';
import { displayName } from '../../schema/model';
import { storageTypes } from '../../schema/types/storage-types';
import { docComment, escapeXml } from '../escaping';
import { FileScope } from '../file-scope';
import { selectList } from '../mapping/row-mapping';
import { ValueAccess } from '../mapping/value-access';
import { initialiser } from '../models/initialisers';
import { objectMembers } from '../models/model-members';
import type { ProjectNames } from '../project-names';
import { selected } from '../queries/result-shape';
import { readValue } from '../queries/row-reader';
import { lookupMethods } from '../repositories/lookup-methods';
import { readMethods } from '../repositories/read-methods';
import { expressionBody, type Method, RepositoryContext, runnerCall } from '../repositories/repository-context';
import { repositoryClass } from '../repositories/repository-file';
import type { ViewEntity } from './view-names';

const docsAreOptional = '#pragma warning disable CS1591 // Members have the docs that COMMENT ON gives them.\n';

export function viewModelFile({ table }: ViewEntity, names: ProjectNames): string {
  const file = new FileScope(names, names.modelNamespace);
  const properties = table.columns.map((column) => {
    const { property, comment } = column;
    const initial = initialiser(column, { file, hides: () => false });
    const head = `public ${objectMembers.has(property) ? 'new ' : ''}${new ValueAccess(column, file).declaredType} ${property}`;
    return `${docComment(comment, '    ')}    ${head} { get; init; }${initial && `${initial};`}\n`;
  });
  const declaration = `public partial class ${table.className}\n{\n${properties.join('\n')}}\n`;
  return file.file(docComment(table.comment, '') + declaration, docsAreOptional);
}

function refreshMethods({ table }: ViewEntity, context: RepositoryContext): Method[] {
  const method = (name: string, keyword: string, summary: string): Method => ({
    summary,
    signature: context.signature(context.scope.library('System.Threading.Tasks', 'Task'), name, []),
    body: expressionBody(runnerCall('Execute', [`REFRESH MATERIALIZED VIEW ${keyword}${context.tableSql}`], [])),
  });
  const plain = method('Refresh', '', 'Computes the rows anew. Readers wait until the transaction ends.');
  if (!table.indexes.some(({ unique }) => unique)) return [plain];
  const summary = 'Computes the rows anew without blocking readers. The view must have been filled before.';
  return [plain, method('RefreshConcurrently', 'CONCURRENTLY ', summary)];
}

/** Of other types it is not known whether a parameter can be compared with them. */
function canBeLookedUp({ type }: ViewColumn): boolean {
  return !type.array && (type.value.kind === 'enum' || storageTypes.has(type.storage.name));
}

export function viewMethods(
  entity: ViewEntity,
  names: ProjectNames,
): { context: RepositoryContext; methods: Method[] } {
  const { table } = entity;
  const usable = new Set(table.columns.filter(canBeLookedUp).map(({ name }) => name));
  const indexes = table.indexes.filter(({ parts }) => parts.every(({ column = '' }) => usable.has(column)));
  const context = new RepositoryContext({ ...entity, table: { ...table, indexes } }, names);
  const refreshes = table.isMaterialized ? refreshMethods(entity, context) : [];
  return { context, methods: [...readMethods(context), ...lookupMethods(context), ...refreshes] };
}

export function viewRepositoryFile(entity: ViewEntity, names: ProjectNames): string {
  const { table } = entity;
  const { context, methods } = viewMethods(entity, names);
  const { scope, model } = context;
  const assignments = table.columns.map(
    (column, at) => `        ${column.property} = ${readValue(column, at, scope)},\n`,
  );
  return repositoryClass(entity, scope, {
    summary: `Reads the ${table.isMaterialized ? 'materialized ' : ''}view <c>${escapeXml(displayName(table))}</c>.`,
    columns: selectList(context, ({ sql, column }) => selected(sql, column, false, scope)),
    methods,
    mapping: `    /// <summary>The current row of a query that selects <see cref="Columns"/> first.</summary>
    public static ${model} Read(${scope.library('Npgsql', 'NpgsqlDataReader')} reader) => new()
    {
${assignments.join('')}    };
`,
  });
}
