// Every command, with what its parser and its help need. Only `check`, whose code the others share, is loaded up front.
import type { ExitCode, Invocation } from './command';
import * as check from './commands/check';

export interface OptionSpec {
  /** The placeholder for its value in the help; a flag has none. */
  readonly value?: string;
  readonly help: string;
}

export interface CommandSpec {
  readonly summary: string;
  readonly positionals?: { readonly usage: string; readonly most: number };
  readonly options: Readonly<Record<string, OptionSpec>>;
  load(): Promise<{ run(invocation: Invocation): Promise<ExitCode> }>;
}

const connection = { value: 'string', help: "A URL or Npgsql's Host=..;Database=.. form. Default: DATABASE_URL" };
const format = { value: 'text|json', help: 'How to report. Default: text' };
const noCache = { help: 'Do all the work, even for a project that was clean before' };

export const commands: ReadonlyMap<string, CommandSpec> = new Map(
  Object.entries<CommandSpec>({
    generate: {
      summary: 'Write the SQL, C# and migrations. With a path, a one-off that deletes nothing',
      positionals: { usage: '[<file-or-folder> [<output-folder>]]', most: 2 },
      options: {
        name: { value: 'words', help: 'Name the new migration' },
        'allow-destructive': { help: 'Allow a migration that can lose or alter data' },
        replan: { help: 'Replace the migrations that are not committed yet with one' },
        base: { value: 'ref', help: 'With --replan: replace those that this commit lacks. Default: HEAD' },
        'allow-downgrade': { help: 'Rewrite files that a newer release generated' },
        'no-cache': noCache,
      },
      load: () => import('./commands/generate'),
    },
    check: {
      summary: 'Show how the generated files differ from the templates; write nothing',
      options: {
        format,
        base: { value: 'ref', help: 'Also check the migrations against this branch' },
        'no-cache': noCache,
      },
      load: async () => check,
    },
    hook: {
      summary: 'Regenerate from what is staged; for a pre-commit hook',
      // Hook managers append file names, which the index makes needless.
      positionals: { usage: '', most: Number.POSITIVE_INFINITY },
      options: {
        stage: { help: 'Stage the regenerated files and let the commit pass' },
        'by-hand': { help: 'Promise that no hook manager is running it; never put this in a hook' },
        check: { help: 'Only report; write nothing' },
        'no-cache': noCache,
      },
      load: () => import('./commands/hook'),
    },
    init: {
      summary: 'Write lazy-elephant.json, and a first template if there is none',
      options: {},
      load: () => import('./commands/init'),
    },
    apply: {
      summary: 'Run the migrations that a database has not had yet',
      options: {
        connection,
        'dry-run': { help: 'List what is pending; change nothing' },
        baseline: { help: 'Record the files as applied without running them' },
        to: { value: 'file', help: 'Stop after this migration' },
        'lock-timeout': { value: 'time', help: 'How long to wait for a table lock at a time. Default: 2s' },
        'retry-for': { value: 'time', help: 'How long to keep trying for a table lock. Default: 5min' },
      },
      load: () => import('./commands/apply'),
    },
    verify: {
      summary: 'Compare a database with the migrations that it has had, and prepare the queries on it',
      options: { connection, format },
      load: () => import('./commands/verify'),
    },
    import: {
      summary: 'Write templates and objects for an existing database',
      options: {
        connection,
        schema: { value: 'name', help: 'Import only this schema; may be repeated' },
        exclude: {
          value: 'table',
          help: 'Leave out this table or view, as schema.name with * for any text; may be repeated',
        },
        include: { value: 'table', help: "Import this table although it holds another tool's migration history" },
        output: { value: 'folder', help: 'Where the templates go. Default: schema, or a folder of `sources`' },
      },
      load: () => import('./commands/import'),
    },
    diagram: {
      summary: 'Print a Mermaid ER diagram',
      options: { table: { value: 'name', help: 'Draw only this table and its neighbours; may be repeated' } },
      load: () => import('./commands/diagram'),
    },
  }),
);
