import { openWorkTree } from '../../git/trees/work-tree';
import { defaultConfig, outputUnder } from '../../project/config/config';
import { findProjects, type Project } from '../../project/discovery/find-projects';
import { places } from '../../project/discovery/output-ownership';
import { listProjectFiles, ownerOf } from '../../project/discovery/project-files';
import { howToLeaveOut } from '../../project/discovery/stray-templates';
import { Disk } from '../../project/disk/disk';
import { applyChanges } from '../../project/disk/write';
import { decodeText } from '../../project/files/decode';
import { configFileName, type FileTree, templateExtension } from '../../project/files/file-tree';
import { isInside, joinPath, nameOf, relativePath } from '../../project/files/paths';
import { chooseFolder, type FolderChoice, type Purpose } from '../../project/setup/folder-names';
import { readStartedConfig, type SqlSettings } from '../../project/setup/sql-folders';
import { sourcesCovering } from '../../project/setup/template-folders';
import { pascalCase } from '../../schema/names/casing';
import { shown } from '../../schema/resolution';
import { type Diagnostic, Refusal, warning } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { print, printDiagnostics } from '../terminal';

const schemaUrl = 'https://raw.githubusercontent.com/lazy-elephant/action/v1/lazy-elephant.schema.json';

const firstTemplate = `// Each block is a table, a C# class and a repository. Replace this one with your own.
customer {
  id Guid pk ag
  name string [100]
  email string uq
  createdAt DateTimeOffset df [now]
}
`;

/** The name of the folder's only C# project, where that makes a namespace. */
function namespaceOf(files: readonly string[]): string | undefined {
  const [project, another] = files.map(nameOf).filter((name) => name.endsWith('.csproj'));
  if (!project || another || !/^([a-z][\w-]*\.)+csproj$/i.test(project)) return undefined;
  return project
    .split('.')
    .slice(0, -1)
    .map((part) => (/^[A-Z]\w*$/.test(part) ? part : pascalCase(part)))
    .join('.');
}

/** The templates that a configuration in `directory` would own, by paths from there. */
async function templatesBelow(tree: FileTree, directory: string): Promise<string[]> {
  const { owners, configured } = await listProjectFiles(tree, directory);
  const above = ownerOf(directory, configured);
  return [...owners]
    .filter(([path, owner]) => owner === above && isInside(path, directory))
    .map(([path]) => relativePath(directory, path));
}

/** Laid out as Prettier would, so that a formatter has nothing to change. */
function configText(settings: Readonly<Record<string, unknown>>, sources: readonly string[]): string {
  const oneLine = `  "sources": [${sources.map((source) => JSON.stringify(source)).join(', ')}],`;
  const text = `${JSON.stringify({ $schema: schemaUrl, sources, ...settings }, undefined, 2)}\n`;
  return oneLine.length > 80 ? text : text.replace(/^ {2}"sources": .*?^ {2}\],/ms, () => oneLine);
}

function described({ name, takenBy }: FolderChoice): string {
  return takenBy === undefined ? name : `${name}, since ${shown(takenBy)} is taken`;
}

/** The hook and the Action start at the root, where such templates make up a project of their own. */
function strayWarning([first, ...others]: readonly string[]): Diagnostic[] {
  if (first === undefined) return [];
  const more = others.length > 0 ? `, nor ${others.length} more outside this folder` : '';
  const message = `No configuration covers this template${more}, so the hook and the Action will generate from it at the repository's root.`;
  return [warning(first, message, `To leave it out, ${howToLeaveOut}.`)];
}

function takeOverWarning(template: string): Diagnostic {
  return warning(
    template,
    'The project above read this template until now, and its next migration would drop the tables.',
    `If you did not mean to split that project, delete the new ${configFileName} before you run \`generate\`.`,
  );
}

/** The folders that `import` has put in a configuration of its own making. Any other configuration is refused. */
async function importedSettings(tree: FileTree, configPath: string): Promise<SqlSettings | undefined> {
  const file = (await tree.read([configPath])).get(configPath);
  const settings = file?.kind === 'file' ? readStartedConfig(decodeText(file.bytes)) : undefined;
  if (!file || settings) return settings;
  const hint = 'Edit it, or run `lazy-elephant generate`.';
  throw new Refusal(configFileName, 'This folder already has a configuration.', hint);
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const { root, directory, tree } = await openWorkTree(invocation.directory);
  const showPath = (path: string): string => relativePath(directory, path);
  const configPath = joinPath(directory, configFileName);
  const imported = await importedSettings(tree, configPath);
  const found = await findProjects(tree, '');
  const projects = found.projects.filter((project) => !imported || project.directory !== directory);
  const taken = projects.filter(({ configured, templates }) => configured && templates.length > 0).flatMap(places);
  const choose = (purpose: Purpose): FolderChoice => chooseFolder(new Disk(root), directory, purpose, taken);
  const [schema, migrations, generated] = [choose('schema'), choose('migrations'), choose('generated')];
  const below = await templatesBelow(tree, directory);
  const readerOf = (template: string): Project | undefined =>
    projects.find(({ configured, templates }) => configured && templates.includes(joinPath(directory, template)));
  // A project further down goes on reading its shared templates, but one above loses those in this folder.
  const takenOver = below.find((template) => isInside(directory, readerOf(template)?.directory ?? '..'));
  const templates = below.filter((template) => takenOver !== undefined || !readerOf(template));
  const sources = templates.length > 0 ? sourcesCovering(templates) : [schema.name];
  const settings = {
    ...imported,
    namespace: namespaceOf(await tree.listFolders([directory])) ?? defaultConfig(directory).namespace,
    output: generated.takenBy === undefined ? undefined : outputUnder(generated.name),
    migrations: migrations.name,
  };

  const files = new Map([[configPath, configText(settings, sources)]]);
  // One that git ignores is not among the templates.
  const templatePath = joinPath(directory, `${schema.name}/customer${templateExtension}`);
  if (templates.length === 0 && !imported && !(await tree.read([templatePath])).has(templatePath))
    files.set(templatePath, firstTemplate);
  applyChanges(
    root,
    [...files].map(([path, after]) => ({ path, kind: imported ? 'changed' : 'missing', after })),
  );
  for (const path of files.keys()) print(`${imported ? 'completed' : 'created'} ${showPath(path)}`);
  print(`Templates:      ${templates.length > 0 ? sources.join(', ') : described(schema)}`);
  if (imported?.objects) print(`Objects:        ${imported.objects}`);
  if (imported?.stubs) print(`Stubs:          ${imported.stubs}`);
  print(`Generated code: ${described(generated)}`);
  print(`Migrations:     ${described(migrations)}`);
  const uncovered = projects.flatMap((project) => (project.configured ? [] : project.templates));
  printDiagnostics(strayWarning(uncovered.filter((path) => !isInside(path, directory))), showPath);
  if (takenOver !== undefined) printDiagnostics([takeOverWarning(takenOver)]);
  print('Next: edit the templates, run `lazy-elephant generate`, and commit what it writes.');
  print(
    `For joins and reports, write SQL in a folder of .sql files and add "queries": "queries" to ${configFileName}.`,
  );
  return exitCodes.fine;
}
