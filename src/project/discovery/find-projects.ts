// Finds the projects that a run is about.
import { type Diagnostic, hasErrors, warning } from '../../syntax/diagnostic';
import { hasNoSources } from '../config/config';
import { configFileName, type FileTree, schemaFileName, type TreeFile } from '../files/file-tree';
import { isInside, joinPath, nameOf } from '../files/paths';
import type { Cache } from '../plan/plan-types';
import { type Candidate, configuredProject, implicitProject } from './load-projects';
import { type OutputPlaces, schemaPath } from './output-locations';
import { searchedPlaces, sharedPlaceError } from './output-ownership';
import { ownerOf, type ProjectFiles, readProjectFiles } from './project-files';
import { leftOutputError, strayOutputWarnings } from './stray-output';

export interface Project extends Omit<Candidate, 'diagnostics' | 'isUnread'> {
  /** Where its generated files are or once were. */
  readonly searched: OutputPlaces;
}

export interface FoundProjects {
  readonly projects: Project[];
  /** The templates that no configuration covers, in a tree that has configurations. */
  readonly strays: readonly string[];
  readonly diagnostics: Diagnostic[];
}

const nowhere: OutputPlaces = { folders: [], diagrams: [] };

/**
 * Each configuration file at or below `directory` is a project. So is the nearest above, if there is none or it has
 * templates here. Templates that no configuration covers make up one more.
 */
function chooseProjects(directory: string, projectFiles: ProjectFiles, configured: readonly Candidate[]): Candidate[] {
  const below = configured.filter((project) => isInside(project.directory, directory));
  const enclosing = ownerOf(directory, projectFiles.configured);
  const nearest = configured.find((project) => project.directory === enclosing);
  if (!nearest) return [implicitProject(directory, projectFiles, configured), ...below];
  if (enclosing === directory) return below;
  const isHere = (path: string): boolean => projectFiles.owners.get(path) === enclosing && isInside(path, directory);
  const hasOwn = below.some(({ config }) => !hasNoSources(config));
  return !hasOwn || nearest.templates.some(isHere) ? [nearest, ...below] : below;
}

function ignoredConfigWarning(path: string, file: TreeFile | undefined): Diagnostic[] {
  if (file?.kind !== 'file') return [];
  const message = 'This file is git-ignored, so its settings are not used.';
  return [warning(path, message, `Add \`!${configFileName}\` to .gitignore.`)];
}

/** A project whose configuration has errors is left out. */
export async function findProjects(tree: FileTree, directory: string, cache?: Cache): Promise<FoundProjects> {
  const projectFiles = await readProjectFiles(tree, directory);
  const configured: Candidate[] = [];
  for (const folder of projectFiles.configured) configured.push(await configuredProject(folder, projectFiles, cache));
  const chosen = chooseProjects(directory, projectFiles, configured);
  const implicit = chosen.filter((project) => !project.configured && project.templates.length > 0);
  // A project that is sure to write nothing takes no place from another.
  const all = [...configured.filter(({ config }) => !hasNoSources(config)), ...implicit];

  // These count although git ignores them, which keeps them out of the project files.
  const ownConfig = joinPath(directory, configFileName);
  const ignored = await tree.read(
    [ownConfig, ...chosen.map(({ config }) => schemaPath(config))].filter((path) => !projectFiles.files.has(path)),
  );
  const schemaFiles = [...projectFiles.files, ...ignored].filter(([path]) => nameOf(path) === schemaFileName);

  const diagnostics = ignoredConfigWarning(ownConfig, ignored.get(ownConfig));
  const running: Candidate[] = [];
  for (const project of chosen) {
    const own = [...project.diagnostics, ...(all.includes(project) ? sharedPlaceError(project, all) : [])];
    if (hasNoSources(project.config)) own.push(...leftOutputError(project, all, schemaFiles));
    diagnostics.push(...own);
    if (!hasErrors(own)) running.push(project);
  }
  return {
    projects: running.map((project) => ({
      ...project,
      searched: hasNoSources(project.config) ? nowhere : searchedPlaces(project, all, schemaFiles),
    })),
    strays: configured.length > 0 ? implicit.flatMap(({ templates }) => templates) : [],
    diagnostics: [...diagnostics, ...strayOutputWarnings(running, all, schemaFiles, projectFiles)],
  };
}
