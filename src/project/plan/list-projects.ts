// Lists, for each project, the files that its verdict depends on.
import { hasNoSources } from '../config/config';
import type { Project } from '../discovery/find-projects';
import type { FileTree } from '../files/file-tree';
import { folderOf } from '../files/paths';
import { historyPaths, migrationFolders } from '../migrations/migration-paths';
import type { SqlPaths } from '../sql/sql-paths';

export interface ListedProject extends Project {
  /** Its migrations and their records. */
  readonly history: readonly string[];
  /** Absent without any of the keys `queries`, `objects` and `stubs`. */
  readonly sqlPaths?: SqlPaths;
  /** The files that may be generated ones: whatever stands where its output goes or once went. */
  readonly possibleOutput: readonly string[];
}

/** The files that people write, and the migrations' records. */
export function inputsOf({ templates, history, sqlPaths }: ListedProject): string[] {
  const { queries = [], objects = [], stubs = [] } = sqlPaths ?? {};
  return [...templates, ...history, ...queries, ...objects, ...stubs];
}

export async function listProjects(tree: FileTree, projects: readonly Project[]): Promise<ListedProject[]> {
  const folders = projects.flatMap(({ searched, config }) => [...searched.folders, ...migrationFolders(config)]);
  const byFolder = new Map(folders.map((folder): [string, string[]] => [folder, []]));
  for (const path of await tree.listFolders([...byFolder.keys()])) byFolder.get(folderOf(path))?.push(path);
  const filesIn = (own: readonly string[]): string[] => own.flatMap((folder) => byFolder.get(folder) ?? []);
  const sqlPaths = new Map<Project, SqlPaths>();
  for (const project of projects) {
    const { queries, objects, stubs } = project.config;
    if (!(queries || objects || stubs) || hasNoSources(project.config)) continue;
    const { findSqlPaths } = await import('../sql/sql-paths');
    sqlPaths.set(project, await findSqlPaths(tree, project.directory, project.config));
  }
  return projects.map((project) => {
    const { config, searched } = project;
    const diagrams = new Set([...searched.diagrams, ...(config.diagram === undefined ? [] : [config.diagram])]);
    return {
      ...project,
      history: historyPaths(config, filesIn(migrationFolders(config))),
      sqlPaths: sqlPaths.get(project),
      possibleOutput: [...filesIn(searched.folders).filter((path) => /\.(cs|sql)$/.test(path)), ...diagrams],
    };
  });
}
