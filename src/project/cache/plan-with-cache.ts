// Skips a project that was clean before, as long as nothing that its verdict depends on has changed.
import { type Diagnostic, hasErrors, noticesAmong } from '../../syntax/diagnostic';
import type { FileTree } from '../files/file-tree';
import { readSource } from '../files/read-source';
import { readMigrationFiles } from '../migrations/migration-paths';
import { inputsOf, type ListedProject } from '../plan/list-projects';
import type { Cache, PlanRequest, ProjectResult } from '../plan/plan-types';
import { type IdentifyingTree, withIds } from './hashed-tree';

/** A warning as it is cached. The text that its span points into is read again, since the fingerprint covers it. */
interface CachedDiagnostic extends Omit<Diagnostic, 'span'> {
  readonly span?: { readonly start: number; readonly end: number };
}

type Planner = (tree: FileTree, projects: readonly ListedProject[]) => Promise<ProjectResult[]>;

/**
 * Projects are found and their folders listed on every run. So the settings and the names in `project` are today's,
 * and a new template, configuration, orphan or .gitignore needs no rule of its own here.
 */
async function fingerprintOf(tree: IdentifyingTree, project: ListedProject, request: PlanRequest): Promise<string> {
  const ids = await tree.identify([...inputsOf(project), ...project.possibleOutput]);
  return JSON.stringify([project, ids, request.migrationName]);
}

function isClean({ plan, removals, writes, diagnostics }: ProjectResult): boolean {
  return plan !== undefined && removals.length + writes.length === 0 && !hasErrors(diagnostics);
}

function toText({ diagnostics }: ProjectResult): string {
  return JSON.stringify(
    diagnostics.map(
      ({ span, ...rest }): CachedDiagnostic => ({ ...rest, span: span && { start: span.start, end: span.end } }),
    ),
  );
}

/** Output of an earlier release, which its notice tells, is not clean to a run that upgrades it or has a base to heed. */
function lookUp(cache: Cache, fingerprint: string, { upgrade, openBase }: PlanRequest): CachedDiagnostic[] | undefined {
  const text = cache.get(fingerprint);
  const cached: CachedDiagnostic[] | undefined = text === undefined ? undefined : JSON.parse(text);
  return cached && (upgrade || openBase) && noticesAmong(cached).length > 0 ? undefined : cached;
}

async function resultOf(
  tree: FileTree,
  { directory, config, templates, history }: ListedProject,
  request: PlanRequest,
  cached: readonly CachedDiagnostic[],
): Promise<ProjectResult> {
  const quoted = [...new Set(cached.flatMap(({ path, span }) => (span && path !== undefined ? path : [])))];
  const reviewed = request.openBase ? history : [];
  const files = await tree.read([...quoted, ...reviewed]);
  const sources = new Map(quoted.map((path) => [path, readSource(path, files.get(path), [])]));
  const diagnostics = cached.map(({ span, ...rest }): Diagnostic => {
    const source = span && sources.get(rest.path ?? '');
    return source ? { ...rest, span: { ...span, source } } : rest;
  });
  const migrationFiles = readMigrationFiles(config, reviewed, files, []);
  return { plan: { directory, config, templates, migrationFiles }, removals: [], writes: [], diagnostics };
}

/** Gives what `plan` would for all the projects, but hands it only those that the cache does not know. */
export async function planWithCache(
  plainTree: FileTree,
  projects: readonly ListedProject[],
  request: PlanRequest,
  cache: Cache,
  plan: Planner,
): Promise<ProjectResult[]> {
  const tree = withIds(plainTree);
  const results = new Map<ListedProject, ProjectResult>();
  const unknown = new Map<ListedProject, string>();
  for (const project of projects) {
    const fingerprint = await fingerprintOf(tree, project, request);
    const cached = lookUp(cache, fingerprint, request);
    if (cached) results.set(project, await resultOf(tree, project, request, cached));
    else unknown.set(project, fingerprint);
  }
  const planned = unknown.size > 0 ? await plan(tree, [...unknown.keys()]) : [];
  for (const [at, [project, fingerprint]] of [...unknown].entries()) {
    const result = planned[at];
    if (!result) continue;
    results.set(project, result);
    if (isClean(result) && !result.mayHideOrphan && !tree.hasChanged) cache.set(fingerprint, toText(result));
  }
  return projects.flatMap((project) => results.get(project) ?? []);
}
