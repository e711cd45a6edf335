// What the comparison with a live database needs of a project beside its migrations.
import type { RecordedMigration } from '../../migrations/replay/history';
import type { Query } from '../../queries/model';
import { keyOf, type QualifiedName } from '../../schema/model';
import { isListed } from '../../schema/unmanaged';
import type { Diagnostic } from '../../syntax/diagnostic';
import type { Project } from '../discovery/find-projects';
import type { FileTree } from '../files/file-tree';
import { listProjects } from '../plan/list-projects';
import { planEach } from '../plan/plan-each';

export interface ProjectSql {
  readonly queries: readonly Query[];
  isUnmanaged(name: QualifiedName): boolean;
}

/** The tables and enums that the history has let go of, and not taken up again. */
function releasedIn(recorded: readonly RecordedMigration[]): Set<string> {
  const released = new Set<string>();
  for (const change of recorded.flatMap(({ record }) => record.changes)) {
    if (change.do === 'release table') released.add(keyOf(change.table));
    else if (change.do === 'release enum') released.add(keyOf(change.enum));
    else if (change.do === 'create table') released.delete(keyOf(change.table));
    else if (change.do === 'create enum') released.delete(keyOf(change.enum));
  }
  return released;
}

/** A deployment that holds only the configuration and the migrations has no queries, and is compared all the same. */
export async function readProjectSql(
  tree: FileTree,
  { project, recorded }: { readonly project: Project; readonly recorded: readonly RecordedMigration[] },
  diagnostics: Diagnostic[],
  progress: (text: string) => void,
): Promise<ProjectSql> {
  const listed = await listProjects(tree, [project]);
  const { queries = [] } = listed[0]?.sqlPaths ?? {};
  const request = { directory: project.directory, now: new Date(), skipMigrations: true, progress };
  const [result] = project.templates.length > 0 && queries.length > 0 ? await planEach(tree, listed, request) : [];
  if (result && !result.plan?.schema) diagnostics.push(...result.diagnostics);
  const released = releasedIn(recorded);
  return {
    queries: result?.plan?.queries?.flatMap((file) => file.queries) ?? [],
    isUnmanaged: (name) => released.has(keyOf(name)) || isListed(project.config.unmanaged, name),
  };
}
