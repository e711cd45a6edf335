import type { Project } from '../project/discovery/find-projects';
import type { FileTree } from '../project/files/file-tree';
import { readSources } from '../project/files/read-sources';
import { buildSchema } from '../schema/build';
import type { Schema } from '../schema/model';
import { type Diagnostic, hasErrors } from '../syntax/diagnostic';
import type { Source } from '../syntax/source';
import { printDiagnostics } from './terminal';

/** A project's templates and Schema, for a command that generates nothing. After an error, prints it and gives none. */
export async function loadProject(
  tree: FileTree,
  { templates, config }: Project,
  showPath: (path: string) => string,
): Promise<{ sources: Source[]; schema: Schema } | undefined> {
  const unreadable: Diagnostic[] = [];
  const sources = readSources(templates, await tree.read(templates), 'template', unreadable);
  const { schema, diagnostics } = buildSchema(sources, config);
  const faults = unreadable.length > 0 ? unreadable : diagnostics;
  if (!hasErrors(faults)) return { sources, schema };
  printDiagnostics(faults, showPath);
  return undefined;
}
