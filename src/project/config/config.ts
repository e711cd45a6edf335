import type { QualifiedName } from '../../schema/model';
import { joinPath } from '../files/paths';

/** A project's settings with defaults filled in. Paths and patterns start at the repository root. */
export interface Config {
  /** Glob patterns. Absent: every template below the project's folder. Empty: see `hasNoSources`. */
  readonly sources?: readonly string[];
  /** Glob patterns of query files. Absent: the project gets no `Queries` class. */
  readonly queries?: readonly string[];
  /** Glob patterns of the files that state views, functions, triggers and the like. */
  readonly objects?: readonly string[];
  /** Glob patterns of the files that describe to the engine what is made elsewhere. */
  readonly stubs?: readonly string[];
  /** The tables and enums that another tool owns, by their SQL names, in which `*` stands for any text. */
  readonly unmanaged?: readonly QualifiedName[];
  readonly output: { readonly sql: string; readonly models: string; readonly repositories: string };
  readonly namespace: string;
  readonly repositoryNamespace: string;
  readonly repositorySuffix: string;
  readonly defaultSchema: string;
  /** One level of indentation. */
  readonly indent: string;
  readonly ifNotExists: boolean;
  readonly uuidFunction: 'uuid_generate_v4' | 'gen_random_uuid' | 'uuidv7';
  readonly builders: boolean;
  readonly interfaces: boolean;
  readonly migrations?: string;
  /** Plans migrations that hold no long locks. */
  readonly online?: boolean;
  readonly diagram?: string;
}

/** With `"sources": []`, a configuration only keeps the templates below it out of every run. It writes nothing. */
export function hasNoSources({ sources }: Config): boolean {
  return sources?.length === 0;
}

export function defaultConfig(directory: string): Config {
  return {
    output: outputUnder(joinPath(directory, 'generated')),
    namespace: 'LazyElephant',
    repositoryNamespace: 'LazyElephant',
    repositorySuffix: 'Repository',
    defaultSchema: 'public',
    indent: '    ',
    ifNotExists: false,
    uuidFunction: 'uuid_generate_v4',
    builders: true,
    interfaces: false,
  };
}

export function outputUnder(folder: string): Config['output'] {
  return {
    sql: joinPath(folder, 'sql'),
    models: joinPath(folder, 'csharp/Models'),
    repositories: joinPath(folder, 'csharp/Repositories'),
  };
}

/** Every folder that generated files stand directly in. */
export function outputFolders({ sql, models, repositories }: Config['output']): string[] {
  return [sql, joinPath(sql, 'tables'), models, repositories];
}
