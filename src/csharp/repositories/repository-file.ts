import { displayName, type Table } from '../../schema/model';
import { escapeXml } from '../escaping';
import type { FileScope } from '../file-scope';
import { rowMapping, selectList } from '../mapping/row-mapping';
import type { ModelMembers } from '../models/model-members';
import type { Entity, ProjectNames } from '../project-names';
import { flagMethods } from './flag-methods';
import { lookupMethods } from './lookup-methods';
import { readMethods } from './read-methods';
import { type Method, RepositoryContext } from './repository-context';
import { writeMethods } from './write-methods';

function summaryOf(method: Method): string {
  return `    /// <summary>${method.summary}</summary>\n`;
}

function interfaceDeclaration(name: string, summary: string, methods: readonly Method[]): string {
  const members = methods.map((method) => `${summaryOf(method)}    ${method.signature};\n`);
  return `${summary}\npublic partial interface ${name}\n{\n${members.join('\n')}}\n\n`;
}

/** The SqlRunner of a repository or of the queries, and the constructors that make it. */
export function runnerMembers(className: string, scope: FileScope): string {
  const common = (name: string): string => scope.library('System.Data.Common', name);
  return `    private readonly ${scope.plumbing('SqlRunner')} _db;

    /// <summary>Takes a pooled connection for each call.</summary>
    public ${className}(string connectionString) => _db = new(connectionString);

    /// <summary>Takes a connection from the data source for each call.</summary>
    public ${className}(${scope.library('Npgsql', 'NpgsqlDataSource')} dataSource) => _db = new(dataSource);

    /// <summary>Works on the caller's connection, and never closes it once the caller has opened it.</summary>
    public ${className}(${common('DbConnection')} connection, ${common('DbTransaction')}? transaction = null) =>
        _db = new(connection, transaction);
`;
}

interface RepositoryParts {
  /** XML. */
  readonly summary: string;
  /** The select list, as a C# string. */
  readonly columns: string;
  readonly methods: readonly Method[];
  /** `Read`, and whatever else maps rows. */
  readonly mapping: string;
}

/** The whole file of a table's or a view's repository. */
export function repositoryClass(
  { repository, repositoryInterface }: Entity,
  scope: FileScope,
  { summary: about, columns, methods, mapping }: RepositoryParts,
): string {
  let definitions = '';
  for (const method of methods)
    definitions += `${repositoryInterface ? '    /// <inheritdoc/>\n' : summaryOf(method)}    public ${method.signature}${method.body}\n`;
  const summary = `/// <summary>${about}</summary>`;

  return scope.file(`${repositoryInterface ? interfaceDeclaration(repositoryInterface, summary, methods) : ''}\
${summary}
public partial class ${repository}${repositoryInterface ? ` : ${repositoryInterface}` : ''}
{
    /// <summary>The select list that <see cref="Read"/> expects.</summary>
    public const string Columns =
        ${columns};

${runnerMembers(repository, scope)}
${definitions}${mapping}}
`);
}

export function repositoryFile(
  entity: Entity,
  members: ModelMembers,
  junctions: ReadonlyMap<string, Table>,
  names: ProjectNames,
): string {
  const context = new RepositoryContext(entity, names);
  return repositoryClass(entity, context.scope, {
    summary: `Reads and writes <c>${escapeXml(displayName(entity.table))}</c>.`,
    methods: [
      ...writeMethods(context),
      ...readMethods(context),
      ...lookupMethods(context),
      ...flagMethods(context, junctions),
    ],
    columns: selectList(context),
    mapping: rowMapping(context, members),
  });
}
