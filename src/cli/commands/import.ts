import type { Catalog } from '../../database/catalog/catalog';
import { readCatalog } from '../../database/catalog/read-catalog';
import { connect } from '../../database/connection';
import { openWorkTree } from '../../git/trees/work-tree';
import { type ImportedFiles, importDatabase } from '../../import/import-database';
import type { Wishes } from '../../import/selection/selection';
import { unmatchedTables } from '../../import/unmatched-tables';
import type { Config } from '../../project/config/config';
import { findProjects, type Project } from '../../project/discovery/find-projects';
import { Disk } from '../../project/disk/disk';
import { applyChanges } from '../../project/disk/write';
import { decodeText } from '../../project/files/decode';
import { configFileName, type FileTree } from '../../project/files/file-tree';
import { folderOf, isInside, joinPath, nameOf, relativePath, resolveInside } from '../../project/files/paths';
import { inputsOf, listProjects } from '../../project/plan/list-projects';
import { counted } from '../../project/report';
import {
  folderForNewSql,
  readStartedConfig,
  type SqlSettings,
  sqlKeys,
  withSqlFolders,
} from '../../project/setup/sql-folders';
import { folderForNewTemplates } from '../../project/setup/template-folders';
import type { QualifiedName } from '../../schema/model';
import { shown } from '../../schema/resolution';
import { readTablePattern } from '../../schema/unmanaged';
import { type Diagnostic, hasErrors, Refusal, warning } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { importDestination } from '../import-destination';
import { printImported, printNextSteps, printOmissions } from '../import-report';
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

function wishesOf(invocation: Invocation, { defaultSchema, unmanaged = [] }: Config): Wishes {
  const patterns = (option: string): QualifiedName[] =>
    invocation.options(option).map((written) => {
      const pattern = readTablePattern(written, defaultSchema);
      if (pattern) return pattern;
      const hint = 'Write it as in `public.audit_log` or `audit.*`, with double quotes around a dot or a space.';
      throw new Refusal(undefined, `\`--${option}\` ${shown(written)} is not the name of a table.`, hint);
    });
  const isWholeDatabase = invocation.options('schema').length === 0;
  return { isWholeDatabase, exclude: patterns('exclude'), include: patterns('include'), unmanaged };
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

/** Case is ignored, because such names are one file on Windows and macOS. */
async function firstInTheWay(tree: FileTree, paths: readonly string[]): Promise<string | undefined> {
  const wanted = new Set(paths.map((path) => path.toLowerCase()));
  const folders = [...new Set(paths.map(folderOf))];
  const inTheWay = [...(await tree.listFolders(folders)), ...(await tree.read(paths)).keys()];
  return inTheWay.find((path) => wanted.has(path.toLowerCase()));
}

async function unseenWarnings(absoluteDirectory: string, files: ImportedFiles): Promise<Diagnostic[]> {
  // A tree remembers what it has listed.
  const { tree, directory } = await openWorkTree(absoluteDirectory);
  const seen = new Set((await listProjects(tree, (await findProjects(tree, directory)).projects)).flatMap(inputsOf));
  return (['templates', ...sqlKeys] as const).flatMap((kind) => {
    const unseen = files[kind].find(({ path }) => !seen.has(path));
    const [what, key] = kind === 'templates' ? ['template', 'sources'] : ['file', kind];
    const hint = `It must be among the \`${key}\` of ${configFileName}, not git-ignored, and not in \`node_modules\`, \`bin\` or \`obj\`.`;
    return unseen ? warning(unseen.path, `\`generate\` will not read this ${what}.`, hint) : [];
  });
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const { root, directory, tree } = await openWorkTree(invocation.directory);
  const showPath = (path: string): string => relativePath(directory, path);
  const disk = new Disk(root);
  const found = await findProjects(tree, directory);
  const typed = invocation.option('output');
  const folder =
    typed === undefined
      ? await folderForNewTemplates(disk, directory, projectAround(directory, found.projects))
      : outputFolder(directory, typed);
  if (hasErrors(found.diagnostics)) {
    printDiagnostics(found.diagnostics, showPath);
    return exitCodes.badInput;
  }
  const around = projectAround(folder, found.projects);
  const [project] = await listProjects(tree, around ? [around] : []);
  if (!project) {
    const message = `${shown(showPath(folder))} belongs to no project of this folder.`;
    throw new Refusal(undefined, message, "Run the command in the project's own folder, or name that with `-C`.");
  }
  const wishes = wishesOf(invocation, project.config);
  const own = await loadProject(tree, project, showPath);
  if (!own) return exitCodes.badInput;

  const catalog = await read(invocation);
  const unmatched = unmatchedTables(own.schema, catalog);
  printDiagnostics(unmatched, showPath);
  if (hasErrors(unmatched)) return exitCodes.badInput;
  progress(`Writing and checking ${counted(catalog.tables.length, 'table')} with their objects...`);
  const sql = {
    objects: await folderForNewSql(disk, project, 'objects'),
    stubs: await folderForNewSql(disk, project, 'stubs'),
  };
  const folders = { templates: folder, objects: sql.objects.path, stubs: sql.stubs.path };
  const imported = await importDatabase(catalog, await importDestination(tree, project, own, folders), wishes);
  const sources = [...imported.templates, ...imported.objects, ...imported.stubs];
  if (sources.length === 0) {
    printOmissions(imported.omissions);
    const message = `Found nothing to import${own.sources.length > 0 ? ' that the project does not have yet' : ''}.`;
    const hint =
      'Check the database and any `--schema`. To import a table or an object again, remove it from its file.';
    throw new Refusal(undefined, message, hint);
  }
  const inTheWay = await firstInTheWay(
    tree,
    sources.map(({ path }) => path),
  );
  if (inTheWay !== undefined) {
    const message = `Something is in the way of ${shown(showPath(inTheWay))}, and import overwrites nothing.`;
    throw new Refusal(undefined, message, 'Move it away, or choose another folder for templates with `--output`.');
  }

  const configPath = joinPath(project.directory, configFileName);
  const configFile = (await tree.read([configPath])).get(configPath);
  const configText = configFile?.kind === 'file' ? decodeText(configFile.bytes) : undefined;
  const settings: SqlSettings = {};
  for (const key of sqlKeys) if (imported[key].length > 0 && sql[key].setting) settings[key] = sql[key].setting;
  const added = Object.entries(settings).map(([key, name]) => `"${key}": ${JSON.stringify(name)}`);
  if (added.length > 0) sources.push({ path: configPath, text: withSqlFolders(configText, settings) });
  applyChanges(
    root,
    sources.map(({ path, text }) => ({ path, kind: path === configPath ? 'changed' : 'missing', after: text })),
  );

  printOmissions(imported.omissions);
  printImported(imported, folders, showPath);
  if (added.length > 0) print(`Added ${added.join(' and ')} to ${showPath(configPath)}.`);
  printDiagnostics([...imported.warnings, ...(await unseenWarnings(invocation.directory, imported))], showPath);
  const migrations = project.history.filter((path) => path.endsWith('.sql')).map(nameOf);
  printNextSteps({
    awaitsInit: configText === undefined || readStartedConfig(configText) !== undefined,
    hasMigrations: project.config.migrations !== undefined,
    lastMigration: migrations.sort().at(-1),
  });
  return exitCodes.fine;
}
