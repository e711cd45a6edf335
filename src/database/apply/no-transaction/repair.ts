// How a statement that cannot commit together with its progress is made safe to interrupt.
import { tokensOf } from '../../../migrations/sql-tokens';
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

const name = String.raw`(?:"(?:[^"]|"")+"|[a-z_\x80-\uffff][\w$\x80-\uffff]*)`;

/** Matches a statement's tokens, one space apart. NAME captures a name, and QUALIFIED one that may have a schema. */
export function matchTokens(sql: string, pattern: string): (string | undefined)[] | undefined {
  const source = pattern
    .replaceAll('QUALIFIED', () => `(${name}(?: \\. ${name})*)`)
    .replaceAll('NAME', () => `(${name})`);
  return new RegExp(`^${source}$`, 's').exec(tokensOf(sql).join(' '))?.slice(1);
}
