import type { Schema } from '../../schema/model';
import type { Diagnostic } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { Config } from '../config/config';

export interface PlanRequest {
  /** Where the run starts, from the repository root; '' is the root. */
  readonly directory: string;
  /** Names a new migration, and decides nothing else. */
  readonly now: Date;
  readonly migrationName?: string;
  readonly allowDestructive?: boolean;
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
  /** Absent after an error in a template. */
  readonly schema?: Schema;
  /** The migrations folder as it is: text by path from the repository root, `meta/` included. */
  readonly migrationFiles: ReadonlyMap<string, string>;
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
