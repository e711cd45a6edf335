// The way from a tree to its Plan: find the projects, and plan those that are not known to be clean.

import { type Diagnostic, error, hasErrors } from '../../syntax/diagnostic';
import { planWithCache } from '../cache/plan-with-cache';
import { hasNoSources } from '../config/config';
import { findProjects } from '../discovery/find-projects';
import { newStrayWarning, withStrayAdvice } from '../discovery/stray-templates';
import { configFileName, type FileTree } from '../files/file-tree';
import { type ListedProject, listProjects } from './list-projects';
import type { Plan, PlanRequest, ProjectPlan, ProjectResult } from './plan-types';

export function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((item) => [`${item.path}\0${item.span?.start}\0${item.message}`, item])).values()];
}

/** Reads a tree and says what it takes to bring its generated files up to date. It writes nothing to the tree. */
export async function planProjects(tree: FileTree, request: PlanRequest): Promise<Plan> {
  const found = await findProjects(tree, request.directory, request.cache);
  const projects = await listProjects(tree, found.projects);
  // Loaded on demand, so that a run which the cache answers loads neither the parser nor the emitters.
  const plan = async (from: FileTree, chosen: readonly ListedProject[]): Promise<ProjectResult[]> =>
    (await import('./plan-each')).planEach(from, chosen, request);
  const results = await (request.cache
    ? planWithCache(tree, projects, request, request.cache, plan)
    : plan(tree, projects));

  const plans = results.flatMap((result) => result.plan ?? []);
  // Removals come first: where file names ignore case, the old `Id.cs` and the new `ID.cs` are one file.
  const changes = [...results.flatMap(({ removals }) => removals), ...results.flatMap(({ writes }) => writes)];
  const misplaced = changes.some(({ kind }) => kind === 'missing')
    ? await (await import('../discovery/misplaced-files')).misplacedFileErrors(tree, plans, changes)
    : [];
  const diagnostics = [
    ...found.diagnostics,
    ...results.flatMap((result) => result.diagnostics),
    ...misplaced,
    ...newStrayWarning(found.strays, results),
  ];
  return {
    projects: plans,
    changes: hasErrors(diagnostics) ? [] : changes,
    diagnostics: withStrayAdvice(withoutRepeats(diagnostics), found.strays),
  };
}

/** The cache knows only projects that were clean, and gives no Schema for them. */
function hasSources({ templates, schema, config }: ProjectPlan): boolean {
  return templates.length > 0 || (schema ? schema.objects : config.objects) !== undefined;
}

/** A run that finds nothing to check must not pass, or a wrong folder would stay green for ever. */
export function nothingFound({ projects, changes, diagnostics }: Plan, directory: string): Diagnostic | undefined {
  if (changes.length > 0 || hasErrors(diagnostics) || projects.some(hasSources)) return undefined;
  if (projects.some((project) => project.directory === directory && hasNoSources(project.config))) return undefined;
  return error(
    undefined,
    `Found no \`*.elephant\` template and no generated file in ${directory === '' ? 'this folder' : `\`${directory}\``}.`,
    `Check the folder and any \`sources\` in ${configFileName}, or start a project with \`lazy-elephant init\`.`,
  );
}
