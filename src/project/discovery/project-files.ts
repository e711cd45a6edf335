// The configurations, templates and schema files of a tree, before any is understood.
import { compareText } from '../../syntax/source';
import { configFileName, type FileTree, type TreeFile, templateExtension } from '../files/file-tree';
import { entersGitFolder, folderOf, isInside, isSkipped, nameOf, relativePath } from '../files/paths';

export interface ProjectFiles {
  /** Configurations and schema files. */
  readonly files: ReadonlyMap<string, TreeFile>;
  /** The folders that hold a configuration. */
  readonly configured: ReadonlySet<string>;
  /** For each template, the configured folder nearest above it. */
  readonly owners: ReadonlyMap<string, string | undefined>;
}

/** The folder of the nearest configuration file at or above `folder`. */
export function ownerOf(folder: string, configured: ReadonlySet<string>): string | undefined {
  for (let at = folder; ; at = folderOf(at)) {
    if (configured.has(at)) return at;
    if (at === '') return undefined;
  }
}

/** A run that starts inside a skipped folder, such as `bin`, does see what is below it. */
export async function listProjectFiles(
  tree: FileTree,
  directory: string,
): Promise<Omit<ProjectFiles, 'files'> & { readonly otherPaths: readonly string[] }> {
  const paths = (await tree.findProjectFiles())
    .filter((path) => !entersGitFolder(path))
    .filter((path) => !isSkipped(isInside(path, directory) ? relativePath(directory, path) : path))
    .sort(compareText);
  const configured = new Set(paths.filter((path) => nameOf(path) === configFileName).map(folderOf));
  const templates = paths.filter((path) => path.endsWith(templateExtension));
  return {
    otherPaths: paths.filter((path) => !path.endsWith(templateExtension)),
    configured,
    owners: new Map(templates.map((path) => [path, ownerOf(folderOf(path), configured)])),
  };
}

export async function readProjectFiles(tree: FileTree, directory: string): Promise<ProjectFiles> {
  const { otherPaths, ...listed } = await listProjectFiles(tree, directory);
  return { ...listed, files: await tree.read(otherPaths) };
}
