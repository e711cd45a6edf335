import type { Catalog } from '../../database/catalog/catalog';
import { readCatalog } from '../../database/catalog/read-catalog';
import { connect } from '../../database/connection';
import { openWorkTree } from '../../git/trees/work-tree';
import type { Omission } from '../../import/attempt';
import { importTemplates } from '../../import/import-templates';
import { unmatchedTables } from '../../import/unmatched-tables';
import { findProjects, type Project } from '../../project/discovery/find-projects';
import { Disk } from '../../project/disk/disk';
import { applyChanges } from '../../project/disk/write';
import { configFileName, type FileTree, templateExtension } from '../../project/files/file-tree';
import { folderOf, isInside, joinPath, nameOf, relativePath, resolveInside } from '../../project/files/paths';
import { generate } from '../../project/plan/outputs';
import { counted } from '../../project/report';
import { folderForNewTemplates } from '../../project/setup/template-folders';
import { shown } from '../../schema/resolution';
import { hasErrors, Refusal, warning } from '../../syntax/diagnostic';
import { compareText } from '../../syntax/source';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { loadProject } from '../load-project';
import { print, printDiagnostics, progress } from '../terminal';

function outputFolder(directory: string, written: string): string {
  const resolved = resolveInside(directory, written);
  if ('path' in resolved) return resolved.path;
  throw new Refusal(undefined, `\`--output\` ${shown(written)} ${resolved.fault}.`, 'Name a folder in the project.');
}

function projectAround(folder: string, projects: readonly Project[]): Project | undefined {
  return projects
    .filter((candidate) => isInside(folder, candidate.directory))
    .sort((left, right) => left.directory.length - right.directory.length)
    .at(-1);
}

async function read(invocation: Invocation): Promise<Catalog> {
  const client = await connect(invocation.option('connection'));
  try {
    progress('Reading the catalog...');
    return await readCatalog(client, invocation.options('schema'));
  } finally {
    await client.end();
  }
}

function printOmissions(omissions: readonly Omission[]): void {
  const headings = { whole: 'Not imported', part: 'Imported in part' };
  for (const [extent, heading] of Object.entries(headings)) {
    const lines = omissions
      .filter((omission) => omission.extent === extent)
      .map(({ kind, name, reason }) => `  ${kind} ${name}${reason ? `: ${reason}` : ''}`.replaceAll('\n', '\\n'))
      .sort(compareText);
    if (lines.length > 0) print(`${heading} (${lines.length}):\n${lines.join('\n')}\n`);
  }
}

/** Case is ignored, because such names are one file on Windows and macOS. */
async function firstInTheWay(tree: FileTree, folder: string, paths: readonly string[]): Promise<string | undefined> {
  const wanted = new Set(paths.map((path) => path.toLowerCase()));
  const inTheWay = [...(await tree.listFolders([folder])), ...(await tree.read(paths)).keys()];
  return inTheWay.find((path) => wanted.has(path.toLowerCase()));
}

async function firstUnseen(absoluteDirectory: string, paths: readonly string[]): Promise<string | undefined> {
  // A tree remembers what it has listed.
  const { tree, directory } = await openWorkTree(absoluteDirectory);
  const seen = new Set((await findProjects(tree, directory)).projects.flatMap(({ templates }) => templates));
  return paths.find((path) => !seen.has(path));
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const { root, directory, tree } = await openWorkTree(invocation.directory);
  const showPath = (path: string): string => relativePath(directory, path);
  const found = await findProjects(tree, directory);
  const typed = invocation.option('output');
  const folder =
    typed === undefined
      ? await folderForNewTemplates(new Disk(root), directory, projectAround(directory, found.projects))
      : outputFolder(directory, typed);
  const project = projectAround(folder, found.projects);
  if (hasErrors(found.diagnostics)) {
    printDiagnostics(found.diagnostics, showPath);
    return exitCodes.badInput;
  }
  if (!project) {
    const message = `${shown(showPath(folder))} belongs to no project of this folder.`;
    throw new Refusal(undefined, message, "Run the command in the project's own folder, or name that with `-C`.");
  }
  const own = await loadProject(tree, project, showPath);
  if (!own) return exitCodes.badInput;

  const catalog = await read(invocation);
  const unmatched = unmatchedTables(own.schema, catalog);
  printDiagnostics(unmatched, showPath);
  if (hasErrors(unmatched)) return exitCodes.badInput;
  progress(`Writing templates for ${counted(catalog.tables.length, 'table')}...`);
  const { sources, tables, enums, omissions } = importTemplates(catalog, {
    ...project.config,
    existing: own.schema,
    takenFileNames: project.templates
      .filter((path) => folderOf(path) === folder)
      .map((path) => nameOf(path).slice(0, -templateExtension.length)),
    pathOf: (fileName) => joinPath(folder, fileName + templateExtension),
    build: (added) => generate([...own.sources, ...added], project),
  });
  if (sources.length === 0) {
    printOmissions(omissions);
    const message = `Found no table or enum to import${own.sources.length > 0 ? ' that has no template yet' : ''}.`;
    throw new Refusal(
      undefined,
      message,
      'Check the database and any `--schema`. To import a table again, remove its template.',
    );
  }

  const paths = sources.map(({ path }) => path);
  const inTheWay = await firstInTheWay(tree, folder, paths);
  if (inTheWay !== undefined) {
    const message = `Something is in the way of ${shown(showPath(inTheWay))}, and import overwrites nothing.`;
    throw new Refusal(undefined, message, 'Move it away, or choose another folder with `--output`.');
  }
  applyChanges(
    root,
    sources.map(({ path, text }) => ({ path, kind: 'missing', after: text })),
  );
  printOmissions(omissions);
  print(`Imported ${counted(tables, 'table')} and ${counted(enums, 'enum')} into ${showPath(folder)}/.`);
  const unseen = await firstUnseen(invocation.directory, paths);
  if (unseen !== undefined) {
    const hint = `It must be among the \`sources\` of ${configFileName}, not git-ignored, and not in \`node_modules\`, \`bin\` or \`obj\`.`;
    printDiagnostics([warning(unseen, '`generate` will not read this template.', hint)], showPath);
  }
  const setUp = project.configured ? `set "migrations" in ${configFileName}` : 'run `lazy-elephant init`';
  print(
    project.config.migrations === undefined
      ? `Next: run \`lazy-elephant generate\`. For migrations, ${setUp} first, and \`lazy-elephant apply --baseline\` last.`
      : 'Next: run `lazy-elephant generate`, then `lazy-elephant apply --baseline`.',
  );
  return exitCodes.fine;
}
