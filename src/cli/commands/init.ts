import { openWorkTree } from '../../git/work-tree';
import { defaultConfig } from '../../project/config/config';
import { configFileName, templateExtension } from '../../project/files/file-tree';
import { isInside, isSkipped, joinPath, nameOf, relativePath } from '../../project/files/paths';
import { applyChanges } from '../../project/files/write';
import { pascalCase } from '../../schema/names/casing';
import { Refusal } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { print } from '../terminal';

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

export async function run(invocation: Invocation): Promise<ExitCode> {
  const { root, directory, tree } = await openWorkTree(invocation.directory);
  const configPath = joinPath(directory, configFileName);
  const templatePath = joinPath(directory, `schema/customer${templateExtension}`);
  const existing = await tree.read([configPath, templatePath]);
  if (existing.has(configPath)) {
    throw new Refusal(
      configFileName,
      'This folder already has a configuration.',
      'Edit it, or run `lazy-elephant generate`.',
    );
  }
  const namespace = namespaceOf(await tree.listFolders([directory])) ?? defaultConfig(directory).namespace;
  const files = new Map([
    [configPath, `${JSON.stringify({ $schema: schemaUrl, namespace, migrations: 'migrations' }, undefined, 2)}\n`],
  ]);
  const isOwnTemplate = (path: string): boolean =>
    path.endsWith(templateExtension) && isInside(path, directory) && !isSkipped(relativePath(directory, path));
  if (!existing.has(templatePath) && !(await tree.findProjectFiles()).some(isOwnTemplate))
    files.set(templatePath, firstTemplate);
  applyChanges(
    root,
    [...files].map(([path, after]) => ({ path, kind: 'missing', after })),
  );
  for (const path of files.keys()) print(`created ${relativePath(directory, path)}`);
  print('Next: edit the templates, run `lazy-elephant generate`, and commit what it writes.');
  return exitCodes.fine;
}
