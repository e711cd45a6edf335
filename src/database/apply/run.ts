import type { BlockerWatcher } from './locks/blocker-watcher';
import type { ApplyListener, LockLimits, MigrationFile } from './migration-file';
import type { Session } from './session/session';

/** What all the files of one `apply` share. */
export interface Run {
  readonly files: readonly MigrationFile[];
  readonly session: Session;
  readonly watcher: BlockerWatcher;
  readonly listener: ApplyListener;
  readonly limits: LockLimits;
}
