// The full work for a project: generate its files in memory, compare them with the tree, and plan its migration.
import type { CheckedQueries } from '../../queries/check-queries';
import { buildSchema } from '../../schema/build';
import type { Schema } from '../../schema/model';
import { type Diagnostic, hasErrors } from '../../syntax/diagnostic';
import type { Project } from '../discovery/find-projects';
import { outputLocations } from '../discovery/output-locations';
import type { FileTree, TreeFile } from '../files/file-tree';
import { lfsHashIn } from '../files/lfs-pointer';
import { readSources } from '../files/read-sources';
import { readMigrationFiles } from '../migrations/migration-paths';
import { surveyMigrations } from '../migrations/migration-survey';
import type { ProjectInputs } from '../queries/project-queries';
import { orphans, staleOutputs } from './compare';
import { judgeEarlierOutput } from './earlier-output';
import { inputsOf, type ListedProject } from './list-projects';
import { type Generation, type GenerationRequest, generateFrom, resolveTemplates } from './outputs';
import type { PlanRequest, ProjectResult } from './plan-types';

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

interface Generated {
  readonly project: ListedProject;
  readonly generation: Generation;
  /** The files in its output places that it does not generate. */
  readonly others: readonly string[];
}

function isLfsPointer(file: TreeFile | undefined): boolean {
  return file?.kind === 'file' && lfsHashIn(file.bytes) !== undefined;
}

/** Loaded on demand, so that a project without queries pays nothing for them. */
function queryChecker(inputs: ProjectInputs, request: PlanRequest): ProjectRequest['checkQueries'] {
  const paths = request.skipQueries ? undefined : inputs.project.queryPaths;
  return (
    paths &&
    (async (schema) => (await import('../queries/project-queries')).checkProjectQueries(inputs, paths, schema, request))
  );
}

/** A result for each project, in order. All of them share two reads of the tree, and so two calls of git at most. */
export async function planEach(
  tree: FileTree,
  projects: readonly ListedProject[],
  request: PlanRequest,
): Promise<ProjectResult[]> {
  const inputs = await tree.read(projects.flatMap(inputsOf));
  const generated: Generated[] = [];
  for (const project of projects) {
    const generation = await generateProject(project, inputs, {
      locations: outputLocations(project.directory, project.config),
      isInPlace: tree.holds?.bind(tree),
      checkQueries: queryChecker({ tree, files: inputs, project }, request),
    });
    generated.push({
      project,
      generation,
      others: project.possibleOutput.filter((path) => !generation.kinds.has(path)),
    });
  }
  const files = await tree.read(
    generated.flatMap(({ generation, others }) => [...generation.outputs.keys(), ...others]),
  );
  const results: ProjectResult[] = [];
  for (const each of generated) {
    const mayHideOrphan = each.others.some((path) => isLfsPointer(files.get(path)));
    results.push({ ...(await compareProject(each, inputs, files, request)), mayHideOrphan });
  }
  return results;
}

async function compareProject(
  { project, generation, others }: Generated,
  inputs: ReadonlyMap<string, TreeFile>,
  files: ReadonlyMap<string, TreeFile>,
  request: PlanRequest,
): Promise<ProjectResult> {
  const { directory, config, templates } = project;
  const { schema } = generation;
  const diagnostics = [...generation.diagnostics];
  const comparison = { files, diagnostics, allowDowngrade: request.allowDowngrade };
  const orphaned = schema ? orphans(others, directory, comparison) : [];
  const nothing = { removals: [], writes: [], diagnostics };
  if (!project.configured && templates.length === 0 && orphaned.length === 0) return nothing;
  const migrationFiles = readMigrationFiles(config, project.history, inputs, diagnostics);
  const plan = { directory, config, templates, schema, migrationFiles };
  if (!schema) return { ...nothing, plan };

  const stale = staleOutputs(generation.outputs, comparison);
  const compared = { project, kinds: generation.kinds, changes: [...orphaned, ...stale] };
  const earlier = hasErrors(diagnostics) ? undefined : await judgeEarlierOutput(compared, request);
  diagnostics.push(...(earlier?.diagnostics ?? []));
  const [removals, writes] = earlier?.isAccepted ? [[], []] : [orphaned, stale];
  if (config.migrations === undefined) return { plan, removals, writes, diagnostics };
  const survey = surveyMigrations({ schema, config, files: migrationFiles, request });
  const migrations =
    'changes' in survey ? survey : (await import('../migrations/migration-plan')).planMigrations(survey);
  return {
    plan,
    removals,
    writes: [...writes, ...migrations.changes],
    diagnostics: [...diagnostics, ...migrations.diagnostics],
  };
}
