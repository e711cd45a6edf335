// The migrations of the one project that a command with a database works on.
import type { MigrationFile } from '../database/apply/migration-file';
import type { WorkTree } from '../git/trees/work-tree';
import { type RecordedMigration, replay } from '../migrations/replay/history';
import { findProjects, type Project } from '../project/discovery/find-projects';
import { configFileName } from '../project/files/file-tree';
import { relativePath } from '../project/files/paths';
import { clashError, openMigrationFolder } from '../project/migrations/migration-folder';
import { missingPartErrors } from '../project/migrations/migration-parts';
import { type Diagnostic, errorsAmong, hasErrors, Refusal } from '../syntax/diagnostic';

export interface History {
  readonly project: Project;
  readonly files: readonly MigrationFile[];
  readonly recorded: readonly RecordedMigration[];
}

async function projectOf({ tree, directory }: WorkTree, diagnostics: Diagnostic[]): Promise<Project | undefined> {
  const found = await findProjects(tree, directory);
  diagnostics.push(...errorsAmong(found.diagnostics));
  if (hasErrors(diagnostics)) return undefined;
  const migrating = found.projects.filter(({ config }) => config.migrations !== undefined);
  const chosen = migrating.length === 1 ? migrating[0] : migrating.find((project) => project.directory === directory);
  if (chosen) return chosen;
  if (migrating.length === 0) {
    const hint = `Add \`"migrations": "migrations"\` to ${configFileName} and run \`generate\`.`;
    throw new Refusal(undefined, 'No project here has migrations.', hint);
  }
  const folders = migrating.map((project) => relativePath(directory, project.directory)).join(', ');
  throw new Refusal(undefined, `Several projects have migrations: ${folders}.`, 'Choose one with `-C <folder>`.');
}

/** It reads no template, so a deployment needs only the configuration and the migrations folder. */
export async function readHistory(workTree: WorkTree, diagnostics: Diagnostic[]): Promise<History | undefined> {
  const project = await projectOf(workTree, diagnostics);
  if (!project) return undefined;
  const { config } = project;
  const folder = await openMigrationFolder(workTree.tree, config, diagnostics);
  const recorded = folder.readRecords(diagnostics);
  diagnostics.push(...missingPartErrors(folder, []));
  if (hasErrors(diagnostics)) return undefined;
  if (folder.migrations.length === 0) {
    throw new Refusal(config.migrations, 'This folder holds no migration.', 'Run `generate` first.');
  }
  const records = new Map(recorded.map(({ path, record }) => [path, record]));
  const files = folder.migrations.map(({ name, path }) => ({
    name,
    path,
    text: folder.textOf(path),
    record: records.get(path),
  }));
  const replayed = replay(recorded);
  if ('state' in replayed) return { project, files, recorded };
  diagnostics.push(clashError(replayed.clash));
  return undefined;
}
