import { hasErrors } from '../../syntax/diagnostic';
import type { TreeFile } from '../files/file-tree';
import { readMigrationFiles } from '../migrations/migration-paths';
import { verifiedMigrations } from '../verify/verified-migrations';
import { orphans, staleOutputs } from './compare';
import { judgeEarlierOutput } from './earlier-output';
import type { ListedProject } from './list-projects';
import type { Generation } from './outputs';
import type { PlanRequest, ProjectResult } from './plan-types';

export interface Generated {
  readonly project: ListedProject;
  readonly generation: Generation;
  /** The files in its output places that it does not generate. */
  readonly others: readonly string[];
}

export async function compareProject(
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
  const plan = { directory, config, templates, schema, queries: generation.queries, migrationFiles };
  if (!schema) return { ...nothing, plan };

  const stale = staleOutputs(generation.outputs, comparison);
  const compared = { project, kinds: generation.kinds, changes: [...orphaned, ...stale] };
  const earlier = hasErrors(diagnostics) ? undefined : await judgeEarlierOutput(compared, request);
  diagnostics.push(...(earlier?.diagnostics ?? []));
  const [removals, writes] = earlier?.isAccepted ? [[], []] : [orphaned, stale];
  if (config.migrations === undefined || request.skipMigrations) return { plan, removals, writes, diagnostics };
  const migrations = await verifiedMigrations({ schema, config, files: migrationFiles, request }, project, inputs);
  return {
    plan,
    removals,
    writes: [...writes, ...migrations.changes],
    diagnostics: [...diagnostics, ...migrations.diagnostics],
  };
}
