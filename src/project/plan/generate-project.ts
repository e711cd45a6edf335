// Generates one project's files in memory, asking the engine about whatever SQL it holds.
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

interface ProjectRequest extends Omit<GenerationRequest, 'directory' | 'config'> {
  /** Given for a project that has queries. */
  checkQueries?(schema: Schema): Promise<CheckedQueries>;
}

/** Generates one project's files in memory. */
export async function generateProject(
  project: Pick<Project, 'directory' | 'config' | 'templates'>,
  files: ReadonlyMap<string, TreeFile>,
  { checkQueries, ...given }: ProjectRequest,
): Promise<Generation> {
  const unreadable: Diagnostic[] = [];
  const sources = readSources(project.templates, files, 'template', unreadable);
  if (unreadable.length > 0) {
    const { diagnostics } = buildSchema(sources, project.config, { lacksSources: true });
    return { outputs: new Map(), kinds: new Map(), diagnostics: [...unreadable, ...diagnostics] };
  }
  const request = { ...project, ...given };
  const resolved = resolveTemplates(sources, request);
  const checked = hasErrors(resolved.diagnostics) ? undefined : await checkQueries?.(resolved.schema);
  const diagnostics = [...resolved.diagnostics, ...(checked?.diagnostics ?? [])];
  return generateFrom({ ...resolved, queries: checked?.files, diagnostics }, request);
}

/** Loaded on demand, so that a project without queries pays nothing for them. */
export function queryChecker(inputs: ProjectInputs, request: PlanRequest): ProjectRequest['checkQueries'] {
  const paths = request.skipQueries ? undefined : inputs.project.sqlPaths;
  return (
    paths?.queries &&
    (async (schema) => (await import('../queries/project-queries')).checkProjectQueries(inputs, paths, schema, request))
  );
}
