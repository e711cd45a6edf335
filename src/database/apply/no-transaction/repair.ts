// How a statement that cannot commit together with its progress is made safe to interrupt.
import type { Session } from '../session/session';

export interface RepairContext {
  readonly session: Session;
  note(text: string): void;
}

export interface Repair {
  /** Runs ahead of the statement, and gives what `settle` will need to know of the catalog as it was. */
  prepare(context: RepairContext): Promise<string[]>;
  /** Runs after a failure or a kill. True if the statement's work is done; otherwise it can now run again. */
  settle(context: RepairContext, before: readonly string[]): Promise<boolean>;
}
