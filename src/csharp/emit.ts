// From the Schema to all C# files of a project: models, repositories, queries and their plumbing.
import type { QueryFile, View } from '../queries/model';
import { keyOf, type Schema } from '../schema/model';
import type { Diagnostic } from '../syntax/diagnostic';
import type { Span } from '../syntax/source';
import { domainBaseErrors } from './mapping/domain-bases';
import { enumFile, modelFile } from './models/model-file';
import { modelMembers } from './models/model-members';
import { plumbingFiles } from './plumbing/files';
import { type CSharpOptions, nameProject } from './project-names';
import { querySources } from './queries/query-files';
import { buildersFile, lostShortcut } from './repositories/builders-file';
import { repositoryFile } from './repositories/repository-file';
import { viewModelFile, viewRepositoryFile } from './views/view-files';

export interface CSharpFile {
  readonly folder: 'models' | 'repositories';
  /** With its extension. */
  readonly name: string;
  /** On demand, so that a caller need not hold all files at once. */
  body(): string;
  /** Absent for the plumbing, which serves the whole project. */
  readonly declaration?: Span;
}

export interface CSharpOutput {
  readonly files: readonly CSharpFile[];
  readonly diagnostics: readonly Diagnostic[];
}

const writtenIndent = '    ';

/** A raw string from its opening line to its closing one, or else the margin of a line. */
const rawStringOrMargin = /^( +)("{3,})\n.*?^\1\2|^(?: {4})+/gms;

/** In a raw string only the margin changes, and the SQL keeps the layout that its author gave it. */
function reindent(body: string, indent: string): string {
  if (indent === writtenIndent) return body;
  const changed = (margin: string): string => indent.repeat(margin.length / writtenIndent.length);
  return body.replace(rawStringOrMargin, (found, margin?: string) =>
    margin ? `\n${found}`.replaceAll(`\n${margin}`, `\n${changed(margin)}`).slice(1) : changed(found),
  );
}

/** `queries` is undefined for a project whose configuration has no `queries` key. */
export function emitCSharp(
  schema: Schema,
  options: CSharpOptions,
  queries?: readonly QueryFile[],
  views: readonly View[] = [],
): CSharpOutput {
  const names = nameProject(schema, options, queries, views);
  const diagnostics = [...names.diagnostics, ...domainBaseErrors(schema, options)];
  const files: CSharpFile[] = [];
  const add = (folder: CSharpFile['folder'], stem: string, write: () => string, declaration?: Span): void => {
    files.push({ folder, name: `${stem}.cs`, body: () => reindent(write(), options.indent), declaration });
  };

  const junctions = new Map(
    schema.tables.filter(({ role }) => role.kind === 'junction').map((table) => [keyOf(table), table]),
  );

  for (const type of schema.enums) add('models', type.className, () => enumFile(type, names), type.span);
  for (const entity of names.entities) {
    const { table } = entity;
    const members = modelMembers(table);
    add('models', table.className, () => modelFile(table, members, names), table.span);
    add('repositories', entity.repository, () => repositoryFile(entity, members, junctions, names), table.span);
    if (!options.builders) continue;
    add('repositories', `${table.className}.Builders`, () => buildersFile(entity, members, names), table.span);
    const lost = lostShortcut(entity, members);
    if (lost) diagnostics.push(lost);
  }
  for (const entity of names.views.values()) {
    const { className, span } = entity.table;
    add('models', className, () => viewModelFile(entity, names), span);
    add('repositories', entity.repository, () => viewRepositoryFile(entity, names), span);
  }
  if (queries && names.queries) {
    const written = querySources(schema, queries, names, names.queries);
    for (const { stem, write, declaration } of written.sources) add('repositories', stem, write, declaration);
    for (const diagnostic of written.diagnostics) diagnostics.push(diagnostic);
  }
  for (const [stem, body] of plumbingFiles(schema, options, names, queries)) add('repositories', stem, () => body);
  return { files, diagnostics };
}
