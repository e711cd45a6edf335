import { randomUUID } from 'node:crypto';
import type { FileTree } from '../../project/files/file-tree';
import { folderOf, joinPath, nameOf } from '../../project/files/paths';
import { folded } from '../../project/files/spelling';
import { migrationFolders } from '../../project/migrations/migration-paths';
import { planProjects } from '../../project/plan/plan';
import type { Plan, PlanRequest, ProjectPlan } from '../../project/plan/plan-types';
import { hasErrors, notice, Refusal } from '../../syntax/diagnostic';

export interface CommitPlan {
  readonly plan: Plan;
  /** Files on disk that make up the migration which the staged templates need. The plan counts on them. */
  readonly unstagedMigrations: readonly string[];
}

const plansFromDisk = notice(
  undefined,
  'This is about the staged templates, but `generate` plans from those on disk.',
  'If they have unstaged changes, stage those too, or take them out until after this commit.',
);

export interface Trees {
  readonly index: FileTree;
  readonly disk: FileTree;
}

/**
 * Plans from the index. An earlier try, or `generate`, may have written the migration already. That one is used, since
 * it may have been named, edited or applied, and a second would clash with it.
 */
export async function planCommit(trees: Trees, request: PlanRequest): Promise<CommitPlan> {
  const preview = (paths: readonly string[]): Promise<Plan> =>
    planProjects(overlay(trees, paths), { ...request, allowDestructive: true, allowFailingMigration: true });
  const plan = await preview([]);
  const waiting = plan.projects.filter((project) => needsMigration(plan, project));
  if (waiting.length === 0) return { plan, unstagedMigrations: [] };
  const unstagedMigrations: string[] = [];
  for (const project of waiting) unstagedMigrations.push(...(await adopt(project, trees.disk, preview)));
  const final = await planProjects(overlay(trees, unstagedMigrations), request);
  // The preview had no error, so any here is about a migration that only `generate` may write.
  const diagnostics = hasErrors(final.diagnostics) ? [...final.diagnostics, plansFromDisk] : final.diagnostics;
  return { plan: { ...final, diagnostics }, unstagedMigrations };
}

function needsMigration({ changes }: Plan, { config }: ProjectPlan): boolean {
  return changes.some(({ role, path }) => role === 'migration' && folderOf(path) === config.migrations);
}

/** The earliest unstaged migrations that lead to the staged templates. Later ones belong to unstaged edits. */
async function adopt(
  project: ProjectPlan,
  disk: FileTree,
  preview: (paths: readonly string[]) => Promise<Plan>,
): Promise<string[]> {
  const folder = project.config.migrations ?? '';
  const staged = project.migrationFiles;
  const stagedNames = new Set([...staged.keys()].map(folded));
  const onDisk = await disk.listFolders(migrationFolders(project.config));
  // A staged migration that the disk spells otherwise is no second one.
  const present = new Set([...staged.keys(), ...onDisk.filter((path) => !stagedNames.has(folded(path)))]);
  const adopted: string[] = [];
  let latest: string | undefined;
  for (const script of [...present].filter((path) => path.endsWith('.sql')).sort()) {
    const pair = [script, joinPath(folder, `meta/${nameOf(script).replace(/\.sql$/, '.json')}`)];
    // A script without a record is hand-written, and says nothing about the templates.
    if (!pair.every((path) => present.has(path)) || pair.every((path) => staged.has(path))) continue;
    latest = script;
    adopted.push(...pair.filter((path) => !staged.has(path)));
    const plan = await preview(adopted);
    if (!hasErrors(plan.diagnostics) && !needsMigration(plan, project)) return adopted;
  }
  if (latest === undefined) return [];
  throw new Refusal(
    latest,
    'This migration is not staged, and does not lead to the staged templates.',
    'If it was generated from template changes that are not staged, stage those too. Otherwise delete it and its record ' +
      'in `meta/` to have it planned again, or stage both to have the next one planned on top.',
  );
}

/** The index as if `paths` were staged. */
function overlay({ index, disk }: Trees, paths: readonly string[]): FileTree {
  if (paths.length === 0) return index;
  const identify = index.identify?.bind(index);
  return {
    findProjectFiles: () => index.findProjectFiles(),
    findSqlFiles: (isWanted) => index.findSqlFiles(isWanted),
    spellingsOf: (folder) => index.spellingsOf?.(folder) ?? [],
    holds: index.holds?.bind(index),
    // The index's ids let the cache answer for the other projects. A file on disk may change, so its id matches nothing.
    identify:
      identify &&
      (async (wanted) =>
        (await identify(wanted)).map((id, at) => (paths.includes(wanted[at] ?? '') ? randomUUID() : id))),
    listFolders: async (folders) => [
      ...(await index.listFolders(folders)),
      ...paths.filter((path) => folders.includes(folderOf(path))),
    ],
    read: async (wanted) =>
      new Map([...(await index.read(wanted)), ...(await disk.read(wanted.filter((path) => paths.includes(path))))]),
  };
}
