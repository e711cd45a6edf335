import type { QueryFile } from '../../queries/model';
import type { Schema } from '../../schema/model';
import type { Diagnostic } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Config } from '../config/config';
import type { FileTree } from '../files/file-tree';

export interface PlanRequest {
  /** Where the run starts, from the repository root; '' is the root. */
  readonly directory: string;
  /** Names a new migration, and decides nothing else. */
  readonly now: Date;
  readonly migrationName?: string;
  readonly allowDestructive?: boolean;
  /** Plans a migration that something hand-written would stop with a warning, so that it can be written and edited. */
  readonly allowFailingMigration?: boolean;
  /** Brings output of an earlier revision up to this one. Without it, such output passes unless it is stale. */
  readonly upgrade?: boolean;
  /** Takes output of a later revision for stale, where otherwise it is an error. */
  readonly allowDowngrade?: boolean;
  /** Given when the plan is to be reviewed against the branch that it will be merged into. */
  openBase?(): Promise<FileTree | undefined>;
  /** Lets the run skip projects that were clean before. The Action has none. */
  readonly cache?: Cache;
  /** For a caller that wants only each project's Schema. The plan's changes then mean nothing. */
  readonly skipQueries?: boolean;
  /** For a caller that wants the Schema and the queries, and nothing planned or replayed. */
  readonly skipMigrations?: boolean;
  progress?(text: string): void;
}

/** Texts that outlast the run, by fingerprint. It may forget any of them. */
export interface Cache {
  get(fingerprint: string): string | undefined;
  set(fingerprint: string, text: string): void;
}

/** What it takes to bring a tree's generated files up to date. */
export interface Plan {
  /** Empty when there is no configuration, template or generated file. That is for the front end to judge. */
  readonly projects: readonly ProjectPlan[];
  /** Of all projects, in the order to write them. Empty after an error. */
  readonly changes: readonly FileChange[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface ProjectPlan {
  readonly directory: string;
  /** Its paths start at the repository root. */
  readonly config: Config;
  readonly templates: readonly string[];
  /** Absent after an error in a template or query, and for a project that the cache knew to be clean. */
  readonly schema?: Schema;
  /** Absent with the Schema, and without the `queries` key. */
  readonly queries?: readonly QueryFile[];
  /**
   * The migrations folder as it is: text by path from the repository root, `meta/` included. For a project that the
   * cache knew, it is read only if the request has a base to review it against.
   */
  readonly migrationFiles: ReadonlyMap<string, string>;
}

/** One project's share of a Plan. */
export interface ProjectResult {
  /** Absent where there is neither a configuration, a template nor a generated file. */
  readonly plan?: ProjectPlan;
  readonly removals: readonly FileChange[];
  readonly writes: readonly FileChange[];
  /** An LFS pointer without its content may hide an orphan, which shows once that is downloaded. */
  readonly mayHideOrphan?: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

export interface FileChange {
  /** From the repository root. */
  readonly path: string;
  readonly kind: 'changed' | 'missing' | 'orphaned';
  /** A missing migration and its record take their name from the clock, so two plans may name them differently. */
  readonly role: 'output' | 'migration' | 'migration record';
  /** With `\n` line ends; '' for a missing file. */
  readonly before: string;
  /** With `\n` line ends; '' for an orphaned file. */
  readonly after: string;
  /** The template it comes from, or came from. A file of the whole project, such as `schema.sql`, has none. */
  readonly template?: string;
  /** The table or enum that it is generated from. */
  readonly declaration?: Span;
}
