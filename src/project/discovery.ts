// Finds the projects that a run is about, and which templates and folders belong to each.
import { shown } from '../schema/resolution';
import { type Diagnostic, error, hasErrors, warning } from '../syntax/diagnostic';
import { compareText } from '../syntax/source';
import { type Config, defaultConfig, outputFolders } from './config';
import { configFileName, type FileTree, schemaFileName, type TreeFile, templateExtension } from './file-tree';
import { formerOutput, headerOf, type OutputPlaces, type SchemaFiles, schemaPath } from './locations';
import { readSource } from './obstacles';
import { entersGitFolder, folderOf, isInside, isSkipped, joinPath, nameOf, relativePath } from './paths';

export interface Project {
  readonly directory: string;
  readonly config: Config;
  /** False for the project that templates make up by themselves. */
  readonly configured: boolean;
  readonly templates: readonly string[];
  /** Where its generated files are or once were. */
  readonly searched: OutputPlaces;
}

type Candidate = Omit<Project, 'searched'> & { readonly diagnostics: readonly Diagnostic[] };

/** The folder of the nearest configuration file at or above `folder`. */
function ownerOf(folder: string, configured: ReadonlySet<string>): string | undefined {
  for (let at = folder; ; at = folderOf(at)) {
    if (configured.has(at)) return at;
    if (at === '') return undefined;
  }
}

async function matching(
  templates: readonly string[],
  sources: readonly string[],
  directory: string,
  diagnostics: Diagnostic[],
): Promise<string[]> {
  const { default: picomatch } = await import('picomatch');
  const matches = (pattern: string): string[] => {
    const isMatch = picomatch([pattern || '**', joinPath(pattern, '**')], {
      dot: true,
      nonegate: true,
      windows: false,
    });
    return templates.filter((path) => isMatch(path));
  };
  const included = sources.filter((pattern) => !pattern.startsWith('!'));
  const chosen = new Set(
    included.length === 0 && sources.length > 0 ? templates.filter((path) => isInside(path, directory)) : [],
  );
  for (const pattern of included) {
    const found = matches(pattern);
    for (const path of found) chosen.add(path);
    if (found.length > 0) continue;
    const message = `${shown(relativePath(directory, pattern))} in \`sources\` matches no template.`;
    diagnostics.push(
      warning(
        joinPath(directory, configFileName),
        message,
        'Templates end in `.elephant`, and must not be git-ignored or in a submodule.',
      ),
    );
  }
  for (const pattern of sources)
    if (pattern.startsWith('!')) for (const path of matches(pattern.slice(1))) chosen.delete(path);
  return templates.filter((path) => chosen.has(path));
}

async function configuredProject(
  directory: string,
  file: TreeFile | undefined,
  owners: ReadonlyMap<string, string | undefined>,
): Promise<Candidate> {
  const diagnostics: Diagnostic[] = [];
  const source = readSource(joinPath(directory, configFileName), file, diagnostics);
  const parsed = source && (await import(/* webpackMode: "eager" */ './config-file')).parseConfig(source);
  diagnostics.push(...(parsed?.diagnostics ?? []));
  const config = parsed?.config ?? defaultConfig(directory);
  // `sources` may reach up and across, but never into a project further down.
  const reachable = [...owners]
    .filter(
      ([, owner]) => owner === directory || (config.sources && (owner === undefined || !isInside(owner, directory))),
    )
    .map(([path]) => path);
  const templates = config.sources ? await matching(reachable, config.sources, directory, diagnostics) : reachable;
  // Going on would delete all of the project's output over a typing mistake.
  const unused = config.sources && templates.length === 0 && reachable.find((path) => owners.get(path) === directory);
  if (unused) {
    diagnostics.push(
      error(
        joinPath(directory, configFileName),
        '`sources` leaves this project without a template.',
        `Make it cover your templates, such as ${shown(relativePath(directory, unused))}.`,
      ),
    );
  }
  return { directory, config, configured: true, templates, diagnostics };
}

function ownFolders({ output, migrations }: Config): string[] {
  return [...outputFolders(output), ...(migrations === undefined ? [] : [migrations])];
}

/** Two projects in one folder would each delete the other's files as orphans. */
function sharedPlaceError(project: Candidate, all: readonly Candidate[]): Diagnostic[] {
  const places = ({ config }: Candidate): string[] => [
    ...ownFolders(config),
    ...(config.diagram === undefined ? [] : [config.diagram]),
  ];
  const own = places(project);
  for (const other of all) {
    const shared = other === project ? undefined : places(other).find((place) => own.includes(place));
    if (shared === undefined) continue;
    const message = `The projects in ${shown(project.directory || '.')} and ${shown(other.directory || '.')} both write to ${shown(shared || '.')}.`;
    const configured = project.configured ? project : other;
    return [
      error(
        joinPath(configured.directory, configFileName),
        message,
        'Give each its own output, or make them one project.',
      ),
    ];
  }
  return [];
}

/** Without a configuration, output goes wherever the command runs, so a run in another folder makes a second copy. */
function secondCopyWarnings(project: Candidate, all: readonly Candidate[], schemaFiles: SchemaFiles): Diagnostic[] {
  const ending = schemaPath(defaultConfig(''));
  return schemaFiles.flatMap(([path, file]) => {
    if (!`/${path}`.endsWith(`/${ending}`) || all.some(({ config }) => schemaPath(config) === path)) return [];
    const folder = folderOf(path.slice(0, -ending.length));
    if (folder === project.directory || all.some((other) => other.directory === folder)) return [];
    if (!project.templates.some((template) => isInside(template, folder)) || !headerOf(file)) return [];
    return warning(
      path,
      `A run in ${shown(folder || '.')} wrote this output, but this run keeps its own in ${shown(project.config.output.sql || '.')}.`,
      `Delete the copy that you do not want. A ${configFileName}, even \`{}\`, fixes a project's folder.`,
    );
  });
}

/**
 * Each configuration file at or below `directory` is a project. So is the nearest above, if there is none or it has
 * templates here. Templates that no configuration covers make up one more. A project whose configuration has errors is
 * left out.
 */
export async function findProjects(
  tree: FileTree,
  directory: string,
): Promise<{ projects: Project[]; diagnostics: Diagnostic[] }> {
  const landmarks = (await tree.findLandmarks())
    .filter((path) => !entersGitFolder(path))
    .filter((path) => !isSkipped(isInside(path, directory) ? relativePath(directory, path) : path))
    .sort(compareText);
  const files = await tree.read(landmarks.filter((path) => !path.endsWith(templateExtension)));
  const folders = new Set(landmarks.filter((path) => nameOf(path) === configFileName).map(folderOf));
  const owners = new Map(
    landmarks
      .filter((path) => path.endsWith(templateExtension))
      .map((path) => [path, ownerOf(folderOf(path), folders)]),
  );
  const all: Candidate[] = [];
  for (const folder of folders)
    all.push(await configuredProject(folder, files.get(joinPath(folder, configFileName)), owners));

  const enclosing = ownerOf(directory, folders);
  const chosen = all.filter((project) => isInside(project.directory, directory));
  const above = all.find((project) => project.directory === enclosing && enclosing !== directory);
  if (
    above &&
    (chosen.length === 0 || above.templates.some((path) => owners.get(path) === enclosing && isInside(path, directory)))
  )
    chosen.unshift(above);
  if (enclosing === undefined) {
    const claimed = new Set(all.flatMap(({ templates }) => templates));
    const templates = [...owners]
      .filter(([path, owner]) => owner === undefined && isInside(path, directory) && !claimed.has(path))
      .map(([path]) => path);
    const implicit: Candidate = {
      directory,
      config: defaultConfig(directory),
      configured: false,
      templates,
      diagnostics: [],
    };
    chosen.unshift(implicit);
    if (templates.length > 0) all.push(implicit);
  }

  const diagnostics: Diagnostic[] = [];
  const projects: Project[] = [];
  // These count although git ignores them, which keeps them from being landmarks.
  const ownConfig = joinPath(directory, configFileName);
  const ignored = await tree.read(
    [ownConfig, ...chosen.map(({ config }) => schemaPath(config))].filter((path) => !files.has(path)),
  );
  if (ignored.get(ownConfig)?.kind === 'file') {
    diagnostics.push(
      warning(
        ownConfig,
        'This file is git-ignored, so its settings are not used.',
        `Add \`!${configFileName}\` to .gitignore.`,
      ),
    );
  }
  const schemaFiles = [...files, ...ignored].filter(([path]) => nameOf(path) === schemaFileName);
  for (const project of chosen) {
    const own = [...project.diagnostics, ...(all.includes(project) ? sharedPlaceError(project, all) : [])];
    diagnostics.push(...own);
    if (hasErrors(own)) continue;
    diagnostics.push(...secondCopyWarnings(project, all, schemaFiles));
    const foreign = new Set(
      all.filter((other) => other !== project).flatMap(({ config }) => [...ownFolders(config), config.diagram]),
    );
    projects.push({ ...project, searched: formerOutput(project.directory, project.config, schemaFiles, foreign) });
  }
  return { projects, diagnostics };
}
