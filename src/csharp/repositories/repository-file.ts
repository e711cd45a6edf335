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

export function repositoryFile(
  entity: Entity,
  members: ModelMembers,
  junctions: ReadonlyMap<string, Table>,
  names: ProjectNames,
): string {
  const { repository, repositoryInterface } = entity;
  const context = new RepositoryContext(entity, names);
  const { scope } = context;
  const methods = [
    ...writeMethods(context),
    ...readMethods(context),
    ...lookupMethods(context),
    ...flagMethods(context, junctions),
  ];
  let definitions = '';
  for (const method of methods)
    definitions += `${repositoryInterface ? '    /// <inheritdoc/>\n' : summaryOf(method)}    public ${method.signature}${method.body}\n`;
  const summary = `/// <summary>Reads and writes <c>${escapeXml(displayName(entity.table))}</c>.</summary>`;

  return scope.file(`${repositoryInterface ? interfaceDeclaration(repositoryInterface, summary, methods) : ''}\
${summary}
public partial class ${repository}${repositoryInterface ? ` : ${repositoryInterface}` : ''}
{
    /// <summary>The select list that <see cref="Read"/> expects.</summary>
    public const string Columns =
        ${selectList(context)};

${runnerMembers(repository, scope)}
${definitions}${rowMapping(context, members)}}
`);
}
