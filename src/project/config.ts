/** A project's settings with defaults filled in. Paths and patterns start at the repository root. */
export interface Config {
  /** Glob patterns. Absent: every template below the project's folder. */
  readonly sources?: readonly string[];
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
  readonly diagram?: string;
}
