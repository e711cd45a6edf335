// Where a project's templates stand: the `sources` for those that exist, and the folder for new ones.
import { compareText } from '../../syntax/source';
import type { Project } from '../discovery/find-projects';
import { plainPath, selectFiles } from '../discovery/sources';
import type { Disk } from '../disk/disk';
import { templateExtension } from '../files/file-tree';
import { folderOf, isInside, joinPath, resolveInside } from '../files/paths';
import { chooseFolder } from './folder-names';

/** Whether `sources` would read this name as the folder itself. */
function isSpellable(folder: string): boolean {
  return plainPath(folder) === folder && 'path' in resolveInside('', folder);
}

/** The deepest folder that holds them all, but none below `schema`, where the next template may get its own. */
function commonFolder(templates: readonly string[]): string {
  let folder = folderOf(templates[0] ?? '').replace(/(^|\/)(schema)\/.*/i, '$1$2');
  while (folder !== '' && !(isSpellable(folder) && templates.every((path) => isInside(path, folder))))
    folder = folderOf(folder);
  return folder;
}

/** One entry for each top folder with templates. Paths start at the project's folder. */
export function sourcesCovering(templates: readonly string[]): string[] {
  const topOf = (path: string): string => path.slice(0, path.indexOf('/') + 1);
  const sources = [...new Set(templates.map(topOf))].map((top) =>
    top === '' ? `*${templateExtension}` : commonFolder(templates.filter((path) => topOf(path) === top)),
  );
  return sources.includes('') ? ['.'] : sources.sort(compareText);
}

/** The folder before a pattern's first wildcard. */
export function baseOf(pattern: string, extension: string): string {
  const plain = plainPath(pattern);
  return plain === undefined || plain.endsWith(extension) ? baseOf(folderOf(pattern), extension) : plain;
}

/** For a command that runs in `directory`: its `schema`, or else the first folder of `sources`. From the root. */
export async function folderForNewTemplates(disk: Disk, directory: string, project?: Project): Promise<string> {
  const hasUsualName = disk.entries(directory).some(({ name }) => name === 'schema');
  const usual = joinPath(directory, hasUsualName ? 'schema' : chooseFolder(disk, directory, 'schema').name);
  if (!project?.config.sources) return usual;
  const { sources } = project.config;
  const bases = sources
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => baseOf(pattern, templateExtension));
  const candidates = [usual, ...bases.filter((folder) => isInside(folder, project.directory))];
  const samples = candidates.map((folder) => joinPath(folder, `table${templateExtension}`));
  const [covered] = (await selectFiles(samples, sources, project.directory)).chosen;
  return covered === undefined ? usual : folderOf(covered);
}
