// The files of the class `Queries`: one with its constructors, and one for each query file.
import type { Query, QueryFile } from '../../queries/model';
import { keyOf, type Schema } from '../../schema/model';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import { docComment } from '../escaping';
import { FileScope } from '../file-scope';
import type { ProjectNames } from '../project-names';
import { runnerMembers } from '../repositories/repository-file';
import { type QueryContext, queryMethod } from './query-method';
import type { QueryNames } from './query-names';
import { queryTypes } from './query-types';
import { canBeWrapped, paddedColumns, partsOf, reshaping } from './result-shape';

export interface QuerySource {
  readonly stem: string;
  write(): string;
  readonly declaration?: Span;
}

const docsAreOptional = '#pragma warning disable CS1591 // A sort order has no docs of its own.\n';

function constructorsFile({ className, interfaceName }: QueryNames, scope: FileScope): string {
  const summary = "/// <summary>Runs the queries of the project's .sql files.</summary>\n";
  return scope.file(`${interfaceName ? `${summary}public partial interface ${interfaceName}\n{\n}\n\n` : ''}\
${summary}public partial class ${className}${interfaceName ? ` : ${interfaceName}` : ''}
{
${runnerMembers(className, scope)}}
`);
}

function queriesFile(file: QueryFile, names: QueryNames, context: QueryContext, scope: FileScope): string {
  const { className, interfaceName, types } = names;
  const methods = file.queries.map((query) => queryMethod(query, types.get(query) ?? {}, context, scope));
  const declared = methods.map(({ summary, signature }) => `${docComment(summary, '    ')}    ${signature};\n`);
  const defined = methods.map(
    ({ summary, signature, body }) =>
      `${interfaceName ? '    /// <inheritdoc/>\n' : docComment(summary, '    ')}    public ${signature}${body}`,
  );
  // The class comes last, since a whole file is known by its closing brace.
  const declarations = [
    ...file.queries.flatMap((query) => queryTypes(query, types.get(query) ?? {}, scope)),
    ...(interfaceName ? [`public partial interface ${interfaceName}\n{\n${declared.join('\n')}}\n`] : []),
    `public partial class ${className}\n{\n${defined.join('\n')}}\n`,
  ];
  return scope.file(declarations.join('\n'), file.queries.some(({ sort }) => sort) ? docsAreOptional : '');
}

/** `Shop` for `Shop.Secret`: what C# looks up first, and would find a method or parameter for. */
function converterRootsOf({ parameters, columns, result }: Query): string[] {
  const modelColumns = partsOf(result).flatMap((part) => (part.kind === 'value' ? [] : part.table.columns));
  return [...parameters, ...columns, ...modelColumns].flatMap(
    ({ converter }) => converter?.match(/^[\p{L}\p{N}_]+(?=\.|$)/u) ?? [],
  );
}

function faultsOf(query: Query, className: string, context: QueryContext, scope: FileScope): Diagnostic[] {
  const { name, span } = query;
  const rename = 'Give the query another name.';
  if (name === className) {
    return [error(span, `A query cannot be named \`${name}\`, like the class that it is a method of.`, rename)];
  }
  if (context.converterRoots.has(name)) {
    const message = `The method \`${name}\` would hide the \`${name}\` that a column's \`convert [..]\` names.`;
    return [error(span, message, 'Give the query another name, or write the converter with `global::`.')];
  }
  if (canBeWrapped(query) || !reshaping(query, context.paddedColumns, scope)) return [];
  const message = `\`${name}\` gives a value that must be cast for C# to read it, and the result of a CALL cannot be.`;
  return [error(span, message, 'Give text from the procedure, or make it a function and SELECT from that.')];
}

export function querySources(
  schema: Schema,
  files: readonly QueryFile[],
  names: ProjectNames,
  queryNames: QueryNames,
): { sources: QuerySource[]; diagnostics: Diagnostic[] } {
  const { className } = queryNames;
  const queries = files.flatMap((file) => file.queries);
  const context: QueryContext = {
    tables: new Map(schema.tables.map((table) => [keyOf(table), table])),
    paddedColumns: paddedColumns(schema.tables),
    converterRoots: new Set(queries.flatMap(converterRootsOf)),
  };
  const methodNames = new Set(queries.map(({ name }) => name));
  const newScope = (): FileScope => new FileScope(names, names.repositoryNamespace, methodNames);
  return {
    sources: [
      { stem: className, write: () => constructorsFile(queryNames, newScope()) },
      ...files.map((file) => ({
        stem: `${className}.${file.stem}`,
        write: () => queriesFile(file, queryNames, context, newScope()),
        declaration: file.span,
      })),
    ],
    diagnostics: queries.flatMap((query) => faultsOf(query, className, context, newScope())),
  };
}
