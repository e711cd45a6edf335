// What `apply` is given to run, and how.
import type { MigrationRecord } from '../../migrations/record-format';
import type { SqlFile } from '../../migrations/steps/statement-places';

export interface MigrationFile extends SqlFile {
  /** Absent for a hand-written file. */
  readonly record?: MigrationRecord;
}

export interface ApplyListener {
  /** Another run has the turn. `holder` describes its session, unless that has just let go. */
  waiting?(holder: string | undefined): void;
  started?(file: MigrationFile): void;
  finished?(file: MigrationFile): void;
  /** A wait, a retry or a repair, in a sentence for the user. */
  note?(text: string): void;
}

/** In milliseconds. */
export interface LockLimits {
  /** How long one statement waits for a lock; 0 is no limit. Absent, it is 2 s, or the session's own if that is less. */
  readonly lockTimeout?: number;
  /** How long after the first timeout a new try may start. */
  readonly retryFor?: number;
}
