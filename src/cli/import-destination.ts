// The project that `import` adds to: where new files go, and what `generate` would say of it with them.
import type { Destination, ImportedFiles } from '../import/import-database';
import type { SqlDestination } from '../import/objects/object-files';
import { readStatements } from '../objects/statements/read-statements';
import type { Project } from '../project/discovery/find-projects';
import { type FileTree, type TreeFile, templateExtension } from '../project/files/file-tree';
import { folderOf, isInside, joinPath, nameOf } from '../project/files/paths';
import { readObjectFiles } from '../project/objects/project-objects';
import { generateProject, sqlCheckers } from '../project/plan/generate-project';
import { inputsOf, type ListedProject } from '../project/plan/list-projects';
import { generate } from '../project/plan/outputs';
import type { ProjectInputs } from '../project/queries/project-queries';
import { buildSchema } from '../schema/build';
import type { Schema } from '../schema/model';
import { databaseWideKey } from '../schema/names/object-keys';
import type { Source } from '../syntax/source';

/** Where each kind of new file goes, from the root. */
export type ImportFolders = Readonly<Record<keyof ImportedFiles, string>>;

/** Without the project's queries, which import cannot mend. */
function withFiles({ tree, files, project }: ProjectInputs, added: ImportedFiles): ProjectInputs {
  const pathsOf = (own: readonly string[] = [], sources: readonly Source[] = []): string[] => [
    ...own,
    ...sources.map(({ path }) => path),
  ];
  const texts = [...added.templates, ...added.objects, ...added.stubs].map(({ path, text }): [string, TreeFile] => [
    path,
    { kind: 'file', bytes: Buffer.from(text) },
  ]);
  const sqlPaths = {
    objects: pathsOf(project.sqlPaths?.objects, added.objects),
    stubs: pathsOf(project.sqlPaths?.stubs, added.stubs),
    diagnostics: [],
  };
  const templates = pathsOf(project.templates, added.templates);
  return { tree, files: new Map([...files, ...texts]), project: { ...project, templates, sqlPaths } };
}

function takenFileNames({ templates }: Project, folder: string): string[] {
  return templates
    .filter((path) => folderOf(path) === folder)
    .map((path) => nameOf(path).slice(0, -templateExtension.length));
}

/** `own` are the project's templates as they are. */
export async function importDestination(
  tree: FileTree,
  project: ListedProject,
  own: { readonly sources: readonly Source[]; readonly schema: Schema },
  folders: ImportFolders,
): Promise<Destination> {
  const inputs = { tree, project, files: await tree.read(inputsOf(project)) };
  const request = { directory: project.directory, now: new Date() };
  const sqlDestination = async (folder: string): Promise<SqlDestination> => ({
    folder,
    taken: await tree.findSqlFiles((path) => isInside(path, folder)),
  });
  return {
    ...project.config,
    existing: own.schema,
    stubbed: readStatements(readObjectFiles(inputs, []).stubs).flatMap(({ creation }) => creation?.name ?? []),
    takenFileNames: takenFileNames(project, folders.templates),
    objects: await sqlDestination(folders.objects),
    stubs: await sqlDestination(folders.stubs),
    pathOf: (fileName) => joinPath(folders.templates, fileName + templateExtension),
    async statedKeys(templates) {
      const { loadObjects } = sqlCheckers(inputs, request);
      if (!loadObjects) return [];
      const { schema } = buildSchema([...own.sources, ...templates()], project.config);
      const { objects, schemas } = (await loadObjects(schema)).schema;
      const brought = schemas.filter((name) => !schema.schemas.includes(name));
      return [
        ...brought.map((name) => databaseWideKey('schema', name)),
        ...(objects?.list ?? []).map(({ key }) => key),
      ];
    },
    tryTemplates: (added) => generate([...own.sources, ...added], project),
    tryAll(added) {
      const joined = withFiles(inputs, added);
      return generateProject(joined.project, joined.files, sqlCheckers(joined, request));
    },
  };
}
