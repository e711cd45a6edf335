// Tries work again that timed out on a lock or was a deadlock's victim, with pauses in which the queue behind it passes.
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../../../syntax/diagnostic';
import { partNotice, type StatementFailure } from '../failures';
import type { ApplyListener, LockLimits } from '../migration-file';
import type { BlockerWatcher } from './blocker-watcher';
import { type Blocker, describeBlockers } from './blockers';
import { formatDuration } from './durations';
import { defaultLockTimeout } from './timeouts';

const defaultRetryFor = 300_000;
const longestPause = 30_000;

function remedyFor(blockers: readonly Blocker[]): string {
  if (blockers.some(({ isAutovacuum }) => isAutovacuum)) {
    return "Autovacuum gives way only to a wait of more than the server's `deadlock_timeout`, 1s by default, so give a longer `--lock-timeout`. One that prevents wraparound never does: let it end.";
  }
  return 'Let that transaction end, or end it with `SELECT pg_terminate_backend(<pid>)`, then run `apply` again. `--retry-for` and `--lock-timeout` set how long it tries.';
}

/** The tries of one file, or of one step of a file that runs outside a transaction. */
export class LockRetries {
  private blockers: readonly Blocker[] = [];
  private firstFailure: number | undefined;
  private tries = 0;

  constructor(
    private readonly watcher: BlockerWatcher,
    private readonly limits: LockLimits,
    private readonly listener: ApplyListener,
  ) {}

  /** Runs one try, and notes who blocks it. */
  watch<Result>(work: () => Promise<Result>): Promise<Result> {
    this.blockers = [];
    const every = Math.max(10, Math.min(250, (this.limits.lockTimeout || defaultLockTimeout) / 4));
    const onBlocked = (blockers: readonly Blocker[]): void => {
      this.blockers = blockers;
    };
    return this.watcher.during({ every, onBlocked }, work);
  }

  /** Call it with no table locked. It pauses, or throws when the time for tries is up. */
  async pauseAfter(failure: StatementFailure, guess: () => Promise<readonly Blocker[]>): Promise<void> {
    const { lockTimeout, retryFor = defaultRetryFor } = this.limits;
    this.firstFailure ??= Date.now();
    const left = this.firstFailure + retryFor - Date.now();
    const culprits = await this.culprits(guess);
    const trouble = failure.isDeadlock ? `was in a deadlock with ${culprits}` : `is blocked by ${culprits}`;
    this.tries++;
    if (left <= 0) {
      const tries = this.tries === 1 ? 'one try' : `${this.tries} tries`;
      throw new Refusal(
        failure.place,
        `${failure.file.name} did not get a lock in ${tries}, and ${failure.outcome}: it ${trouble}.`,
        remedyFor(this.blockers) + partNotice(failure.file),
      );
    }
    // The random part keeps it from falling into step with a periodic job, or with the other side of a deadlock.
    const backoff = Math.min(longestPause, ((lockTimeout || defaultLockTimeout) / 2) * 2 ** (this.tries - 1));
    const pause = Math.min(left, backoff * (0.75 + Math.random() / 2));
    this.listener.note?.(`${failure.where} ${trouble}. Trying again in ${formatDuration(pause)}.`);
    await sleep(pause);
  }

  private async culprits(guess: () => Promise<readonly Blocker[]>): Promise<string> {
    if (this.blockers.length > 0) return describeBlockers(this.blockers);
    const likely = await guess().catch(() => []);
    return likely.length > 0 ? `another session, perhaps ${describeBlockers(likely)}` : 'another session';
  }
}
