// From the Schema to all C# files of a project: models, repositories and their plumbing.
import type { QueryFile } from '../queries/model';
import { keyOf, type Schema } from '../schema/model';
import type { Diagnostic } from '../syntax/diagnostic';
import type { Span } from '../syntax/source';
import { enumFile, modelFile } from './models/model-file';
import { modelMembers } from './models/model-members';
import { plumbingFiles } from './plumbing/files';
import { type CSharpOptions, nameProject } from './project-names';
import { buildersFile, lostShortcut } from './repositories/builders-file';
import { repositoryFile } from './repositories/repository-file';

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

/** Safe because no generated string literal spans lines. */
function reindent(body: string, indent: string): string {
  if (indent === writtenIndent) return body;
  return body.replace(/^(?: {4})+/gm, (margin) => indent.repeat(margin.length / writtenIndent.length));
}

/** `queries` is undefined for a project whose configuration has no `queries` key. */
export function emitCSharp(schema: Schema, options: CSharpOptions, _queries?: readonly QueryFile[]): CSharpOutput {
  const names = nameProject(schema, options);
  const diagnostics = [...names.diagnostics];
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
  for (const [stem, body] of plumbingFiles(schema, options, names)) add('repositories', stem, () => body);
  return { files, diagnostics };
}
