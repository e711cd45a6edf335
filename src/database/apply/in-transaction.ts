// Applies an ordinary file: all of it, and its row of the history table, in one transaction.
import type { Statement } from '../../migrations/statements';
import { markRemedy } from '../../migrations/steps/file-steps';
import { blaming, StatementFailure } from './failures';
import { isStillPending, recordFile, refuseHistory } from './history-table';
import { likelyBlockers } from './locks/blockers';
import { LockRetries } from './locks/lock-retries';
import { keepLockLimit, limitLockWaits } from './locks/timeouts';
import { takeTurn } from './locks/turn';
import type { MigrationFile } from './migration-file';
import { lostItsMark, readProgress } from './no-transaction/progress-table';
import type { Run } from './run';
import { guardsFor } from './unguarded-files/guards';

async function runStatements(run: Run, file: MigrationFile, statements: readonly Statement[]): Promise<void> {
  const { session, limits } = run;
  await limitLockWaits(session, limits, true);
  const guards = await guardsFor(run, file, statements);
  for (const statement of statements) {
    await blaming(file, statement, async () => {
      const send = (): Promise<unknown> => session.send(statement.sql, statement.copyData);
      await (guards ? guards.around(statement, send) : send());
      await session.undoReset(statement.words, true);
      await keepLockLimit(session, statement, limits, true);
    });
  }
  await guards?.beforeCommit();
  await session.commit();
}

/** False when another run got there first. */
async function claim({ session, listener }: Run, file: MigrationFile): Promise<boolean> {
  await takeTurn(session, file.text, 'transaction', listener.waiting);
  if (!(await isStillPending(session, file))) return false;
  if ((await readProgress(session)).has(file.name)) throw lostItsMark(file);
  await recordFile(session, file, 'run');
  return true;
}

/** False when another run has applied it meanwhile. */
export async function applyInTransaction(
  run: Run,
  file: MigrationFile,
  statements: readonly Statement[],
): Promise<boolean> {
  const { session, listener } = run;
  const retries = new LockRetries(run.watcher, run.limits, listener);
  const tryOnce = async (): Promise<boolean> => {
    try {
      if (!(await claim(run, file).catch(refuseHistory))) return false;
      listener.started?.(file);
      await retries.watch(() => blaming(file, undefined, () => runStatements(run, file, statements)));
      return true;
    } finally {
      await session.leave();
    }
  };
  for (;;) {
    try {
      return await tryOnce();
    } catch (failure) {
      if (!(failure instanceof StatementFailure)) throw failure;
      if (!failure.isAboutLock) throw failure.refusal(markRemedy(file));
      await retries.pauseAfter(failure, () => session.read(() => likelyBlockers(session)));
    }
  }
}
