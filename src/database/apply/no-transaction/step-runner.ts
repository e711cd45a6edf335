// Runs the steps of a marked file on one session that has the turn, and records each.
import type { Statement } from '../../../migrations/statements';
import { isConcurrentIndexWork, type Step } from '../../../migrations/steps/file-steps';
import { whereIs } from '../../../migrations/steps/statement-places';
import { quoteText } from '../../../schema/names/quoting';
import { blaming, GaveWay, StatementFailure } from '../failures';
import { recordFile } from '../history-table';
import { type Blocker, describeBlockers } from '../locks/blockers';
import { keepLockLimit, withoutTimeLimits } from '../locks/timeouts';
import { tryTurn } from '../locks/turn';
import type { MigrationFile } from '../migration-file';
import type { Run } from '../run';
import { type BackendState, readIdentity } from '../session/backend-state';
import { setConfig } from '../session/session';
import { checksumOfStep, type DoneStep, forgetProgress, type Progress, writeProgress } from './progress-table';
import type { RepairContext } from './repair';
import { repairFor } from './repairs';
import { committedStatements, computedSettings, shapesSession } from './session-replay';

/** An index build that waits for less than this is not worth a line. */
const quietWait = 1000;

/** A planned validation of a foreign key stands between two guards, which note what they must undo. */
function onlyValidates({ statements }: Step): boolean {
  const work = statements.filter(({ sql, words }) => !(words === 'do' && sql.includes("'lazy_elephant.undo'")));
  return work.every(({ words }) => /^alter table .*validate constraint( \S+)?$/.test(words));
}

export class StepRunner {
  constructor(
    private readonly run: Run,
    private readonly file: MigrationFile,
    /** Who the session was at first. The role that a file takes may have no right to our tables. */
    private readonly identity: BackendState['identity'],
    public progress: Progress,
  ) {}

  /** Puts into this session what the steps that are done had put into theirs. */
  async replaySession(steps: readonly Step[]): Promise<void> {
    const { session, limits } = this.run;
    for (const [index, { settings = {} }] of this.progress.done.entries()) {
      for (const statement of committedStatements(steps.slice(index, index + 1))) {
        if (shapesSession(statement)) await this.send(statement);
      }
      for (const [name, value] of Object.entries(settings)) {
        await session.run(setConfig(name, value, false));
        await keepLockLimit(session, { sql: name }, limits, false);
      }
    }
  }

  private async send(statement: Statement): Promise<void> {
    const { session, limits } = this.run;
    await blaming(this.file, statement, async () => {
      await session.send(statement.sql, statement.copyData);
      await session.undoReset(statement.words, false);
      await keepLockLimit(session, statement, limits, false);
    });
    const mayUnlock = /^discard all$|\bpg_advisory_unlock_all\b/.test(statement.words);
    if (mayUnlock && !(await tryTurn(session, 'session'))) throw new GaveWay();
  }

  /** The step and its progress commit together, so it runs exactly once. */
  async runInTransaction(step: Step): Promise<void> {
    const { session } = this.run;
    const sendAll = async (): Promise<void> => {
      for (const statement of step.statements) await this.send(statement);
    };
    try {
      await blaming(this.file, step.begin, () => session.begin(step.begin?.sql));
      await (onlyValidates(step) ? withoutTimeLimits(session, false, sendAll) : sendAll());
      const next = this.after({ checksum: checksumOfStep(step), settings: await computedSettings(session, step) });
      if (step.rollsBack) await session.end('ROLLBACK');
      // Deferred triggers must fire now, under the file's role.
      else await session.run('SET CONSTRAINTS ALL IMMEDIATE');
      if (step.rollsBack || (await session.value(`current_setting('transaction_read_only')::bool`))) {
        await session.end('COMMIT');
        await session.begin('BEGIN READ WRITE');
      }
      await this.commitWith(() => writeProgress(session, this.file, next));
      this.progress = next;
    } catch (failure) {
      await session.end('ROLLBACK').catch(() => {});
      throw failure;
    }
  }

  /** For a statement that no transaction can hold. Its start is recorded first, so that `settle` can repair it. */
  async runAlone(step: Step, statement: Statement): Promise<void> {
    const { sql, words } = statement;
    const checksum = checksumOfStep(step);
    const work = async (): Promise<void> => {
      const before = (await repairFor(sql)?.prepare(this.repairContext(statement))) ?? [];
      await this.save({ done: this.progress.done, started: { sql, checksum, before } });
      await (/^(create|reindex) .*concurrently/.test(words) ? this.build(statement) : this.send(statement));
    };
    if (isConcurrentIndexWork(statement)) await this.patiently(statement, work);
    else if (/^(do|call|vacuum(?!.* full))\b/.test(words)) await withoutTimeLimits(this.run.session, false, work);
    else await work();
    await this.save(this.after({ checksum, settings: await computedSettings(this.run.session, step) }));
  }

  /** Finds out what became of a statement that was started, which now stands at `statement`, and tidies up after it. */
  async settle(statement: Statement | undefined): Promise<void> {
    const { done, started } = this.progress;
    if (!started) return;
    let isDone = false;
    const work = async (): Promise<void> => {
      isDone = (await repairFor(started.sql)?.settle(this.repairContext(statement), started.before)) ?? false;
    };
    await (/^alter\b/i.test(started.sql) ? work() : this.patiently(statement, work));
    await this.save(isDone ? this.after({ checksum: started.checksum }) : { done, started: null });
  }

  async finish(): Promise<void> {
    const { session } = this.run;
    await session.begin('BEGIN READ WRITE');
    await this.commitWith(async () => {
      await recordFile(session, this.file, 'run');
      await forgetProgress(session, this.file);
    });
  }

  private after(step: DoneStep): Progress {
    return { done: [...this.progress.done, step], started: null };
  }

  private repairContext(statement: Statement | undefined): RepairContext {
    const { session, listener } = this.run;
    return { session, note: (text) => listener.note?.(`${whereIs(this.file, statement)} ${text}`) };
  }

  /** Concurrent work on an index blocks no reader or writer while it waits, so it may wait for as long as it must. */
  private patiently(statement: Statement | undefined, work: () => Promise<void>): Promise<void> {
    const { session, watcher, limits } = this.run;
    const told = new Set<number>();
    const onBlocked = (blockers: readonly Blocker[]): void => {
      if (blockers.every(({ pid }) => told.has(pid))) return;
      for (const { pid } of blockers) told.add(pid);
      this.repairContext(statement).note(`waits for ${describeBlockers(blockers)}. Reads and writes go on meanwhile.`);
    };
    const every = Math.min(quietWait, Math.max(50, limits.lockTimeout || quietWait));
    return watcher.during({ every, onBlocked }, () => withoutTimeLimits(session, true, work));
  }

  /** The first release waits for the turn with a snapshot open. A build would wait for that, and so deadlock with it. */
  private async build(statement: Statement): Promise<void> {
    let isGivingWay = false;
    const onQueued = (): void => {
      isGivingWay = true;
    };
    try {
      await this.run.watcher.cancellingIfQueued(onQueued, () => this.send(statement));
    } catch (failure) {
      throw isGivingWay && failure instanceof StatementFailure && failure.code === '57014' ? new GaveWay() : failure;
    }
  }

  private async save(progress: Progress): Promise<void> {
    const { session } = this.run;
    await session.begin('BEGIN READ WRITE');
    await this.commitWith(() => writeProgress(session, this.file, progress));
    this.progress = progress;
  }

  private async commitWith(write: () => Promise<void>): Promise<void> {
    const { session } = this.run;
    const { user, role } = await readIdentity(session);
    const isOtherUser = user !== this.identity.user;
    if (isOtherUser) await session.run(`SET LOCAL SESSION AUTHORIZATION ${quoteText(this.identity.user)}`);
    if (isOtherUser || role !== this.identity.role)
      await session.run(`SET LOCAL ROLE ${quoteText(this.identity.role)}`);
    await write();
    await session.end('COMMIT');
  }
}
