// When the configuration moves output, the old files must go. The old schema.sql says where they are.
import { type Config, defaultConfig, outputFolders } from '../config/config';
import { decodeText } from '../files/decode';
import { schemaFileName, type TreeFile } from '../files/file-tree';
import { folderOf, joinPath, relativePath, resolveInside } from '../files/paths';
import { type Header, readHeader } from '../plan/header';

export interface OutputPlaces {
  readonly folders: readonly string[];
  readonly diagrams: readonly string[];
}

export type SchemaFiles = readonly (readonly [path: string, file: TreeFile])[];

export function schemaPath({ output }: Config): string {
  return joinPath(output.sql, schemaFileName);
}

export function headerOf(file: TreeFile): Header | undefined {
  return file.kind === 'file' ? readHeader(decodeText(file.bytes.subarray(0, 4096))) : undefined;
}

function locationsOf({ output, diagram }: Config): string[] {
  return [output.sql, output.models, output.repositories, ...(diagram === undefined ? [] : [diagram])];
}

/** The SQL, model and repository folders and the diagram, from the project's folder; nothing for the defaults. */
export function outputLocations(directory: string, config: Config): string[] | undefined {
  const locations = locationsOf(config);
  if (locations.join('\0') === locationsOf(defaultConfig(directory)).join('\0')) return undefined;
  return locations.map((path) => relativePath(directory, path));
}

/** Today's places, the default ones, and those that a schema.sql of this project records, less the `foreign` ones. */
export function formerOutput(
  directory: string,
  config: Config,
  schemaFiles: SchemaFiles,
  foreign: ReadonlySet<string>,
): OutputPlaces {
  const folders = [...outputFolders(config.output), ...outputFolders(defaultConfig(directory).output)];
  const diagrams: string[] = [];
  for (const [path, file] of schemaFiles) {
    if (foreign.has(folderOf(path))) continue;
    const written = headerOf(file)?.locations ?? [];
    const [sql, models, repositories, diagram] = written.map((location) => {
      const resolved = resolveInside(directory, location);
      return 'path' in resolved ? resolved.path : undefined;
    });
    // Only from this project's folder does the recorded path lead back to the file itself.
    if (sql !== folderOf(path) || models === undefined || repositories === undefined) continue;
    folders.push(...outputFolders({ sql, models, repositories }));
    if (diagram !== undefined) diagrams.push(diagram);
  }
  const own = (paths: string[]): string[] => [...new Set(paths)].filter((path) => !foreign.has(path));
  return { folders: own(folders), diagrams: own(diagrams) };
}
