// What the user is told when the server refuses a statement of a file.
import pg from 'pg';
import { partOf } from '../../migrations/parts';
import type { Statement } from '../../migrations/statements';
import { spanOf, whereIs } from '../../migrations/steps/statement-places';
import { messageOf, Refusal } from '../../syntax/diagnostic';
import type { Span } from '../../syntax/source';
import type { MigrationFile } from './migration-file';

/** An online migration that stops half-way has left the database between two schemas. */
export function partNotice({ text }: MigrationFile): string {
  const { part = 1, of } = partOf(text) ?? {};
  if (part === 1) return '';
  return ` This is part ${part} of ${of}: the earlier ones stay applied, and a new check, foreign key or NOT NULL may already refuse writes.`;
}

/** The turn must pass to another run before this one goes on. */
export class GaveWay extends Error {}

/** A failure that may yet be tried again. */
export class StatementFailure extends Error {
  readonly code: string | undefined;
  /** What the failure leaves of the file, to follow "failed and". */
  outcome = 'was not applied';

  /** `statement` is absent when the commit failed, as it does for a deferred constraint. */
  constructor(
    readonly file: MigrationFile,
    readonly statement: Statement | undefined,
    readonly failure: unknown,
  ) {
    super(messageOf(failure));
    this.code = failure instanceof pg.DatabaseError ? failure.code : undefined;
  }

  get place(): Span | string {
    const position = this.failure instanceof pg.DatabaseError ? Number(this.failure.position ?? 1) : 1;
    return this.statement ? spanOf(this.file, this.statement, position) : this.file.path;
  }

  get where(): string {
    return whereIs(this.file, this.statement);
  }

  get isDeadlock(): boolean {
    return this.code === '40P01';
  }

  get isAboutLock(): boolean {
    return this.code === '55P03' || this.isDeadlock;
  }

  /** The statement cannot run inside a transaction block, or it tried to commit inside one. */
  get needsNoTransaction(): boolean {
    return this.code === '2D000' || (this.code === '25001' && !/^set\b/.test(this.statement?.words ?? ''));
  }

  /** `noTransactionRemedy` is for a statement that `needsNoTransaction`. */
  refusal(noTransactionRemedy: string): Refusal {
    const { failure, file } = this;
    if (!(failure instanceof pg.DatabaseError)) {
      const hint = 'Run `apply` again: it goes on from what was committed.';
      return new Refusal(this.place, `The connection was lost while applying ${file.name}: ${this.message}.`, hint);
    }
    const copyLine = this.statement?.copyData !== undefined && failure.where ? `(${failure.where})` : undefined;
    const cause = [`${failure.message.replace(/\.$/, '')}.`, failure.detail, copyLine].filter(Boolean).join(' ');
    const remedy = this.needsNoTransaction ? noTransactionRemedy : remedyFor(failure, file);
    return new Refusal(this.place, `${file.name} failed and ${this.outcome}: ${cause}`, remedy + partNotice(file));
  }
}

function remedyFor({ code, hint, message, routine }: pg.DatabaseError, file: MigrationFile): string {
  if (code === '42P06' && message.includes('lazy_elephant')) {
    return '`apply` keeps its history in that schema. Dump again with `--exclude-schema lazy_elephant`.';
  }
  if (code === '42P07' || code === '42710') {
    return `If the database already has all this file makes, run \`apply --baseline --to ${file.name}\`.`;
  }
  if (code === '57014' && message.includes('statement timeout')) {
    return 'To give it more time, add `Options=-c statement_timeout=0` to the connection string, or set it in the file.';
  }
  if (code === '42501' && routine === 'check_enable_rls') {
    return "It would miss the rows that a policy hides. Run `apply` as that table's owner or as a role with BYPASSRLS, or lift FORCE ROW LEVEL SECURITY meanwhile.";
  }
  // The record says what the file does, so a file that is edited to do less would drift from it.
  if (file.record && code?.startsWith('23')) return `${hint ? `${hint} ` : ''}Mend the rows, then run \`apply\` again.`;
  return `${hint ? `${hint} ` : ''}Mend the file or the data, then run \`apply\` again.`;
}

/** Lays whatever goes wrong in `work` at the statement's door. */
export async function blaming<Result>(
  file: MigrationFile,
  statement: Statement | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (failure) {
    if (failure instanceof Refusal || failure instanceof StatementFailure || failure instanceof GaveWay) throw failure;
    throw new StatementFailure(file, statement, failure);
  }
}
