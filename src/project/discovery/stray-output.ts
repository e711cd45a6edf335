// Output that no project keeps up to date. It may be a run's in another folder, so it is reported and never deleted.
import { shown } from '../../schema/resolution';
import { type Diagnostic, error, warning } from '../../syntax/diagnostic';
import { defaultConfig } from '../config/config';
import { configFileName } from '../files/file-tree';
import { folderOf, isInside, joinPath, relativePath } from '../files/paths';
import type { Candidate } from './load-projects';
import { headerOf, type SchemaFiles, schemaPath } from './output-locations';
import { searchedPlaces } from './output-ownership';
import type { ProjectFiles } from './project-files';

/** Without a configuration, output goes wherever the command runs, so a run in another folder makes a second copy. */
function secondCopyWarning(path: string, folder: string, { config }: Candidate): Diagnostic {
  return warning(
    path,
    `A run in ${shown(folder || '.')} wrote this output, but this run keeps its own in ${shown(config.output.sql || '.')}.`,
    `Delete the copy that you do not want. A ${configFileName}, even \`{}\`, fixes a project's folder.`,
  );
}

function abandonedWarning(path: string, locations: readonly string[]): Diagnostic {
  return warning(
    path,
    'No project keeps this output up to date any more.',
    `Restore its ${configFileName}, or delete the generated files that it had in ${[...new Set(locations)].map(shown).join(', ')}.`,
  );
}

/** For a project with empty `sources`. Deleting its output would be rash, and passing would let it go stale unseen. */
export function leftOutputError(project: Candidate, all: readonly Candidate[], schemaFiles: SchemaFiles): Diagnostic[] {
  const { directory } = project;
  const { folders } = searchedPlaces(project, all, schemaFiles);
  const [path, file] = schemaFiles.find(([at, found]) => folders.includes(folderOf(at)) && headerOf(found)) ?? [];
  if (path === undefined || !file) return [];
  const locations = [...new Set(headerOf(file)?.locations ?? ['generated'])].map(shown).join(', ');
  return [
    error(
      joinPath(directory, configFileName),
      `\`sources\` is empty, but this project has generated files, such as ${shown(relativePath(directory, path))}.`,
      `List its templates in \`sources\`. If it is to have none, delete the generated files in ${locations}.`,
    ),
  ];
}

/** The folder in which a run with the default settings writes this schema file. */
function defaultOrigin(path: string): string | undefined {
  const ending = schemaPath(defaultConfig(''));
  return `/${path}`.endsWith(`/${ending}`) ? folderOf(path.slice(0, -ending.length)) : undefined;
}

/** `running` are the projects of this run, and `all` those of the whole tree. */
export function strayOutputWarnings(
  running: readonly Candidate[],
  all: readonly Candidate[],
  schemaFiles: SchemaFiles,
  { owners }: ProjectFiles,
): Diagnostic[] {
  const projects = [...new Set([...running, ...all])];
  if (projects.some(({ isUnread }) => isUnread)) return [];
  return schemaFiles.flatMap(([path, file]) => {
    const header = projects.some(({ config }) => schemaPath(config) === path) ? undefined : headerOf(file);
    if (!header) return [];
    if (projects.some((project) => searchedPlaces(project, all, [[path, file]]).folders.includes(folderOf(path))))
      return [];
    const isInRun = running.some(({ directory }) => isInside(path, directory));
    if (header.locations) return isInRun ? abandonedWarning(path, header.locations) : [];
    // Anywhere else, it is the output folder of a one-off.
    const folder = defaultOrigin(path);
    if (folder === undefined) return [];
    const rival = running.find(({ templates }) => templates.some((template) => isInside(template, folder)));
    if (rival) return secondCopyWarning(path, folder, rival);
    // A template below a configuration that does not read it keeps nothing up to date.
    const isRead = (template: string): boolean => all.some(({ templates }) => templates.includes(template));
    const hasTemplates = [...owners].some(
      ([template, owner]) => isInside(template, folder) && (owner === undefined || isRead(template)),
    );
    return isInRun && !hasTemplates ? abandonedWarning(path, ['generated']) : [];
  });
}
