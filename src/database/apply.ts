// Runs the migration files that a database has not had, or records them as a baseline.
import type pg from 'pg';
import { runsInSteps } from '../migrations/steps/file-steps';
import { isStillPending, recordFile, refuseHistory } from './apply/history-table';
import { applyInTransaction } from './apply/in-transaction';
import { BlockerWatcher } from './apply/locks/blocker-watcher';
import { takeTurn } from './apply/locks/turn';
import type { ApplyListener, LockLimits, MigrationFile } from './apply/migration-file';
import { applySteps } from './apply/no-transaction/apply-steps';
import { forgetProgress, readProgress } from './apply/no-transaction/progress-table';
import { planFiles } from './apply/pending';
import type { Run } from './apply/run';
import { Session } from './apply/session/session';

export type { MigrationFile };

/**
 * Applies those of the files that are still pending, in their order, and gives their number. A failure is a `Refusal`.
 * Only a client from `connect` can name the sessions that block it for certain, or work through a pooler.
 */
export async function applyFiles(
  client: pg.Client,
  files: readonly MigrationFile[],
  listener: ApplyListener = {},
  limits: LockLimits = {},
): Promise<number> {
  const planned = await planFiles(client, files);
  const session = new Session(client);
  const run: Run = { files, session, watcher: new BlockerWatcher(session), listener, limits };
  let applied = 0;
  try {
    for (const { file, steps } of planned) {
      const isApplied = runsInSteps(file)
        ? await applySteps(run, file, steps)
        : await applyInTransaction(run, file, steps[0]?.statements ?? []);
      if (!isApplied) continue;
      applied++;
      listener.finished?.(file);
    }
  } finally {
    await run.watcher.close();
    await session.close();
  }
  return applied;
}

/** Records all the files, or none, and runs nothing. */
export async function baselineFiles(
  client: pg.Client,
  files: readonly MigrationFile[],
  onWait: ApplyListener['waiting'],
): Promise<MigrationFile[]> {
  const session = new Session(client);
  const recorded: MigrationFile[] = [];
  try {
    await takeTurn(session, '', 'transaction', onWait);
    const progress = await readProgress(session);
    for (const file of files) {
      if (!(await isStillPending(session, file))) continue;
      await recordFile(session, file, 'baseline');
      if (progress.has(file.name)) await forgetProgress(session, file);
      recorded.push(file);
    }
    await session.commit();
    return recorded;
  } catch (failure) {
    return refuseHistory(failure);
  } finally {
    await session.leave();
    await session.close();
  }
}
