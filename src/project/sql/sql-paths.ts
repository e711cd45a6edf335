// Finds the query, object and stub files that a project's configuration names.
import { shown } from '../../schema/resolution';
import { type Diagnostic, warning } from '../../syntax/diagnostic';
import { compareText } from '../../syntax/source';
import { type Config, outputFolders } from '../config/config';
import { selectFiles } from '../discovery/sources';
import { configFileName, type FileTree } from '../files/file-tree';
import { folderOf, isInside, isSkipped, joinPath, nameOf, relativePath } from '../files/paths';

export interface SqlPaths {
  /** Absent without the key, as `objects` is. */
  readonly queries?: readonly string[];
  readonly objects?: readonly string[];
  readonly stubs: readonly string[];
  /** About patterns that match nothing. */
  readonly diagnostics: readonly Diagnostic[];
}

/** A wide pattern takes in neither generated SQL nor migrations, and one of `queries` neither objects nor stubs. */
export async function findSqlPaths(tree: FileTree, directory: string, config: Config): Promise<SqlPaths> {
  const generated = outputFolders(config.output).slice(0, 2);
  const isOwn = (path: string): boolean =>
    !generated.includes(folderOf(path)) &&
    !nameOf(path).startsWith('.') &&
    !isSkipped(isInside(path, directory) ? relativePath(directory, path) : path);
  const candidates = (await tree.findSqlFiles(isOwn)).toSorted(compareText);
  const diagnostics: Diagnostic[] = [];
  const select = async (key: 'queries' | 'objects' | 'stubs', among: readonly string[]): Promise<string[]> => {
    const { chosen, unmatched } = await selectFiles(among, config[key] ?? [], directory);
    for (const pattern of unmatched) {
      const message = `${shown(relativePath(directory, pattern))} in \`${key}\` matches no file.`;
      const hint = 'These files end in `.sql`, and must not be git-ignored, in a submodule or among the generated SQL.';
      diagnostics.push(warning(joinPath(directory, configFileName), message, hint));
    }
    return chosen;
  };
  const stubs = await select('stubs', candidates);
  const others = candidates.filter((path) => folderOf(path) !== config.migrations && !stubs.includes(path));
  const objects = config.objects && (await select('objects', others));
  const rest = others.filter((path) => !objects?.includes(path));
  return { queries: config.queries && (await select('queries', rest)), objects, stubs, diagnostics };
}
