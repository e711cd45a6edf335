import { buildSchema } from '../../schema/build';
import { type Diagnostic, error, hasErrors } from '../../syntax/diagnostic';
import { findProjects, type Project } from '../discovery/find-projects';
import { outputLocations } from '../discovery/output-locations';
import { configFileName, type FileTree, type TreeFile } from '../files/file-tree';
import { folderOf } from '../files/paths';
import { readTemplates } from '../files/read-templates';
import { historyPaths, migrationFolders, readMigrationFiles } from '../migrations/migration-paths';
import { surveyMigrations } from '../migrations/migration-survey';
import { orphans, staleOutputs } from './compare';
import { type Generation, type GenerationRequest, generate } from './outputs';
import type { FileChange, Plan, PlanRequest, ProjectPlan } from './plan-types';

/** Generates one project's files in memory. */
export function generateProject(
  project: Pick<Project, 'directory' | 'config' | 'templates'>,
  files: ReadonlyMap<string, TreeFile>,
  locations?: readonly string[],
  isInPlace?: GenerationRequest['isInPlace'],
): Generation {
  const unreadable: Diagnostic[] = [];
  const sources = readTemplates(project.templates, files, unreadable);
  if (unreadable.length === 0) return generate(sources, { ...project, locations, isInPlace });
  const { diagnostics } = buildSchema(sources, project.config, { lacksSources: true });
  return { outputs: new Map(), paths: new Set(), diagnostics: [...unreadable, ...diagnostics] };
}

export function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((item) => [`${item.path}\0${item.span?.start}\0${item.message}`, item])).values()];
}

/** Reads a tree and says what it takes to bring its generated files up to date. It writes nothing. */
export async function planProjects(tree: FileTree, request: PlanRequest): Promise<Plan> {
  const { projects, diagnostics } = await findProjects(tree, request.directory);
  const folders = projects.flatMap(({ searched, config }) => [...searched.folders, ...migrationFolders(config)]);
  const listed = await tree.listFolders([...new Set(folders)]);
  const inputs = await tree.read(
    projects.flatMap(({ templates, config }) => [...templates, ...historyPaths(config, listed)]),
  );

  const work: { project: Project; generation: Generation; strays: string[] }[] = [];
  for (const project of projects) {
    const { directory, config, searched } = project;
    const locations = outputLocations(directory, config);
    const generation = generateProject(project, inputs, locations, tree.holds?.bind(tree));
    const neighbours = listed.filter((path) => /\.(cs|sql)$/.test(path) && searched.folders.includes(folderOf(path)));
    const strays = [...neighbours, ...searched.diagrams].filter((path) => !generation.paths.has(path));
    work.push({ project, generation, strays });
  }
  const files = await tree.read(work.flatMap(({ generation, strays }) => [...generation.outputs.keys(), ...strays]));

  const plans: ProjectPlan[] = [];
  const removals: FileChange[][] = [];
  const writes: (readonly FileChange[])[] = [];
  for (const { project, generation, strays } of work) {
    const { directory, config, templates } = project;
    const { schema, outputs } = generation;
    for (const diagnostic of generation.diagnostics) diagnostics.push(diagnostic);
    const orphaned = schema ? orphans(strays, files, directory, diagnostics) : [];
    if (!project.configured && templates.length === 0 && orphaned.length === 0) continue;
    const migrationFiles = readMigrationFiles(config, historyPaths(config, listed), inputs, diagnostics);
    plans.push({ directory, config, templates, schema, migrationFiles });
    if (!schema) continue;
    removals.push(orphaned);
    writes.push(staleOutputs(outputs, files, diagnostics));
    if (config.migrations === undefined) continue;
    const survey = surveyMigrations({ schema, config, files: migrationFiles, request });
    const migrations =
      'changes' in survey ? survey : (await import('../migrations/migration-plan')).planMigrations(survey);
    for (const diagnostic of migrations.diagnostics) diagnostics.push(diagnostic);
    writes.push(migrations.changes);
  }
  if (writes.some((each) => each.some(({ kind }) => kind === 'missing'))) {
    const { misplacedFileErrors } = await import('../discovery/misplaced-files');
    diagnostics.push(...(await misplacedFileErrors(tree, plans, [...removals, ...writes].flat())));
  }
  // Removals come first: where file names ignore case, the old `Id.cs` and the new `ID.cs` are one file.
  const changes = hasErrors(diagnostics) ? [] : [...removals, ...writes].flat();
  return { projects: plans, changes, diagnostics: withoutRepeats(diagnostics) };
}

/** A run that finds nothing to check must not pass, or a wrong folder would stay green for ever. */
export function nothingFound({ projects, changes, diagnostics }: Plan, directory: string): Diagnostic | undefined {
  if (changes.length > 0 || hasErrors(diagnostics) || projects.some(({ templates }) => templates.length > 0))
    return undefined;
  return error(
    undefined,
    `Found no \`*.elephant\` template and no generated file in ${directory === '' ? 'this folder' : `\`${directory}\``}.`,
    `Check the folder and any \`sources\` in ${configFileName}, or start a project with \`lazy-elephant init\`.`,
  );
}
