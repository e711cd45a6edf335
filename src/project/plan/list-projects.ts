// Lists, for each project, the files that its verdict depends on.
import type { Project } from '../discovery/find-projects';
import type { FileTree } from '../files/file-tree';
import { folderOf } from '../files/paths';
import { historyPaths, migrationFolders } from '../migrations/migration-paths';
import type { QueryPaths } from '../queries/query-paths';

export interface ListedProject extends Project {
  /** Its migrations and their records. */
  readonly history: readonly string[];
  /** Absent without the `queries` key. */
  readonly queryPaths?: QueryPaths;
  /** The files that may be generated ones: whatever stands where its output goes or once went. */
  readonly possibleOutput: readonly string[];
}

/** The files that people write, and the migrations' records. */
export function inputsOf({ templates, history, queryPaths }: ListedProject): string[] {
  return [...templates, ...history, ...(queryPaths?.queries ?? []), ...(queryPaths?.stubs ?? [])];
}

export async function listProjects(tree: FileTree, projects: readonly Project[]): Promise<ListedProject[]> {
  const folders = projects.flatMap(({ searched, config }) => [...searched.folders, ...migrationFolders(config)]);
  const byFolder = new Map(folders.map((folder): [string, string[]] => [folder, []]));
  for (const path of await tree.listFolders([...byFolder.keys()])) byFolder.get(folderOf(path))?.push(path);
  const filesIn = (own: readonly string[]): string[] => own.flatMap((folder) => byFolder.get(folder) ?? []);
  const queryPaths = new Map<Project, QueryPaths | undefined>();
  for (const project of projects.filter(({ config }) => config.queries)) {
    const { findQueryPaths } = await import('../queries/query-paths');
    queryPaths.set(project, await findQueryPaths(tree, project.directory, project.config));
  }
  return projects.map((project) => {
    const { config, searched } = project;
    const diagrams = new Set([...searched.diagrams, ...(config.diagram === undefined ? [] : [config.diagram])]);
    return {
      ...project,
      history: historyPaths(config, filesIn(migrationFolders(config))),
      queryPaths: queryPaths.get(project),
      possibleOutput: [...filesIn(searched.folders).filter((path) => /\.(cs|sql)$/.test(path)), ...diagrams],
    };
  });
}
