// Points out a file of named queries that no project reads.
import { shown } from '../../schema/resolution';
import { type Diagnostic, notice } from '../../syntax/diagnostic';
import { compareText } from '../../syntax/source';
import { outputFolders } from '../config/config';
import { decodeText } from '../files/decode';
import { configFileName, type FileTree } from '../files/file-tree';
import { folderOf, isInside, isSkipped, relativePath } from '../files/paths';
import type { ProjectPlan } from '../plan/plan-types';

/** A repository may hold any amount of SQL, and this is only a hint. */
const mostRead = 20;

/** For a project without the `queries` key. With it, what the key leaves out is meant. */
export async function unlistedQueryNotices(tree: FileTree, projects: readonly ProjectPlan[]): Promise<Diagnostic[]> {
  const [project] = projects;
  if (!project || projects.some(({ config }) => config.queries)) return [];
  const ours = new Set(projects.flatMap(({ config }) => [...outputFolders(config.output), config.migrations]));
  const paths = await tree.findSqlFiles(
    (path) =>
      /quer(y|ies)/i.test(path) && isInside(path, project.directory) && !ours.has(folderOf(path)) && !isSkipped(path),
  );
  const files = await tree.read(paths.toSorted(compareText).slice(0, mostRead));
  const [path] =
    [...files].find(([, file]) => file.kind === 'file' && /^-- name: \w+ :\w+/m.test(decodeText(file.bytes))) ?? [];
  if (path === undefined) return [];
  const key = `"queries": ${JSON.stringify(relativePath(project.directory, folderOf(path)))}`;
  const hint = `To get checked C# methods for them, add ${shown(key)} to ${configFileName}. \`"queries": []\` ends this notice.`;
  return [notice(path, 'This file holds named queries, which are not read.', hint)];
}
