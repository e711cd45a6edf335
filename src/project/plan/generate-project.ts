// Generates one project's files in memory, asking the engine about whatever SQL it holds.
import type { LoadedObjects } from '../../objects/load-objects';
import type { CheckedQueries } from '../../queries/check-queries';
import { buildSchema } from '../../schema/build';
import type { Schema } from '../../schema/model';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import type { Project } from '../discovery/find-projects';
import type { TreeFile } from '../files/file-tree';
import { readSources } from '../files/read-sources';
import type { ProjectInputs } from '../queries/project-queries';
import { type Generation, type GenerationRequest, generateFrom, resolveTemplates } from './outputs';
import type { PlanRequest } from './plan-types';

interface SqlCheckers {
  /** About the patterns of `queries`, `objects` and `stubs`. */
  readonly aboutPaths?: readonly Diagnostic[];
  /** Given for a project that has object files. */
  loadObjects?(schema: Schema): Promise<LoadedObjects>;
  /** Given for a project that has queries, or objects whose views need their types. */
  checkQueries?(schema: Schema): Promise<CheckedQueries>;
}

/** Generates one project's files in memory. */
export async function generateProject(
  project: Pick<Project, 'directory' | 'config' | 'templates'>,
  files: ReadonlyMap<string, TreeFile>,
  {
    aboutPaths = [],
    loadObjects,
    checkQueries,
    ...given
  }: SqlCheckers & Omit<GenerationRequest, 'directory' | 'config'>,
): Promise<Generation> {
  const unreadable: Diagnostic[] = [];
  const sources = readSources(project.templates, files, 'template', unreadable);
  if (unreadable.length > 0) {
    const { diagnostics } = buildSchema(sources, project.config, { lacksSources: true });
    return { outputs: new Map(), kinds: new Map(), diagnostics: [...unreadable, ...diagnostics] };
  }
  const request = { ...project, ...given };
  const resolved = resolveTemplates(sources, request);
  const diagnostics = [...resolved.diagnostics, ...aboutPaths];
  const loaded = hasErrors(diagnostics) ? undefined : await loadObjects?.(resolved.schema);
  const schema = loaded?.schema ?? resolved.schema;
  diagnostics.push(...(loaded?.diagnostics ?? []));
  const checked = hasErrors(diagnostics) ? undefined : await checkQueries?.(schema);
  diagnostics.push(...(checked?.diagnostics ?? []));
  const queries = project.config.queries && checked?.files;
  return generateFrom({ ...resolved, schema, queries, views: checked?.views, diagnostics }, request);
}

/** Their code is loaded on demand, so that a project without objects or queries pays nothing for them. */
export function sqlCheckers(inputs: ProjectInputs, request: PlanRequest): SqlCheckers {
  const paths = inputs.project.sqlPaths;
  const loadObjects = async (schema: Schema): Promise<LoadedObjects> =>
    (await import('../objects/project-objects')).loadProjectObjects(inputs, schema, request);
  return {
    aboutPaths: paths?.diagnostics,
    loadObjects: paths?.objects?.length ? loadObjects : undefined,
    checkQueries:
      (paths?.queries || paths?.objects?.length) && !request.skipQueries
        ? async (schema) =>
            (await import('../queries/project-queries')).checkProjectQueries(inputs, paths, schema, request)
        : undefined,
  };
}
