// Applies a file that runs outside a transaction, from wherever an earlier run left it.
import type { Statement } from '../../../migrations/statements';
import {
  blockRemedy,
  isConcurrentDetach,
  isConcurrentIndexWork,
  type Step,
} from '../../../migrations/steps/file-steps';
import { blaming, GaveWay, StatementFailure } from '../failures';
import { isStillPending, refuseHistory } from '../history-table';
import { likelyBlockers } from '../locks/blockers';
import { LockRetries } from '../locks/lock-retries';
import { limitLockWaits } from '../locks/timeouts';
import { takeTurn } from '../locks/turn';
import type { MigrationFile } from '../migration-file';
import type { Run } from '../run';
import { readIdentity } from '../session/backend-state';
import { readProgress, requireProgressTable, requireSameStart } from './progress-table';
import { requireNoLostTemporaries } from './session-replay';
import { StepRunner } from './step-runner';

function commitsOnItsWay(statement: Statement | undefined): boolean {
  return /^(do|call)\b/.test(statement?.words ?? '');
}

class MarkedFile {
  private runner: StepRunner | undefined;
  /** Each step has the whole time for its tries. */
  private readonly retries = new Map<number, LockRetries>();

  constructor(
    private readonly run: Run,
    private readonly file: MigrationFile,
    private readonly steps: readonly Step[],
  ) {}

  async apply(): Promise<boolean> {
    const { session, listener } = this.run;
    for (let isFirstTry = true; ; isFirstTry = false) {
      try {
        return await this.withTurn((runner) => this.runRest(runner, isFirstTry));
      } catch (failure) {
        const wasAlone = !!this.runner?.progress.started;
        if (failure instanceof GaveWay) {
          listener.note?.(`${this.file.name} lets another \`apply\` go first, and then takes up this step again.`);
          continue;
        }
        if (!(failure instanceof StatementFailure)) throw failure;
        failure.outcome = this.outcome(wasAlone && commitsOnItsWay(failure.statement));
        const mayRetry = failure.isAboutLock && !(wasAlone && commitsOnItsWay(failure.statement));
        try {
          if (!mayRetry) throw failure.refusal(blockRemedy);
          await this.currentRetries.pauseAfter(failure, () => session.read(() => likelyBlockers(session)));
        } catch (refusal) {
          if (wasAlone) await this.tidyUp();
          throw refusal;
        }
      }
    }
  }

  private get doneCount(): number {
    return this.runner?.progress.done.length ?? 0;
  }

  private get currentRetries(): LockRetries {
    const retries =
      this.retries.get(this.doneCount) ?? new LockRetries(this.run.watcher, this.run.limits, this.run.listener);
    this.retries.set(this.doneCount, retries);
    return retries;
  }

  private outcome(hasCommittedPart: boolean): string {
    const stopped = `stopped after ${this.doneCount} of its ${this.steps.length} steps`;
    if (hasCommittedPart) return `${stopped} (what the next has committed stays, and it will run from its start)`;
    return this.doneCount === 0 ? 'was not applied' : `${stopped}, which stay applied`;
  }

  /** A failed unique build must not go on refusing writes until the next run. That run tries again if this fails. */
  private async tidyUp(): Promise<void> {
    await this.withTurn((runner) => this.settle(runner)).catch(() => {
      this.run.listener.note?.(`${this.file.name} has a half-done step, which the next run repairs.`);
    });
  }

  /** False when another run has finished the file. */
  private async withTurn(work: (runner: StepRunner) => Promise<void>): Promise<boolean> {
    const { file, steps } = this;
    const { session, limits } = this.run;
    try {
      const runner = await this.open().catch(refuseHistory);
      if (!runner) return false;
      this.runner = runner;
      requireSameStart(file, steps, runner.progress.done);
      await blaming(file, undefined, async () => {
        await limitLockWaits(session, limits, false);
        await runner.replaySession(steps);
        await work(runner);
      });
      return true;
    } finally {
      await session.leave();
    }
  }

  private async open(): Promise<StepRunner | undefined> {
    const { file } = this;
    const { session, listener } = this.run;
    await takeTurn(session, file.text, 'session', listener.waiting);
    if (!(await isStillPending(session, file))) return undefined;
    await requireProgressTable(session, file);
    const progress = (await readProgress(session)).get(file.name) ?? { done: [], started: null };
    const identity = await readIdentity(session);
    await session.end('COMMIT');
    return new StepRunner(this.run, file, identity, progress);
  }

  private settle(runner: StepRunner): Promise<void> {
    const statement = this.steps[this.doneCount]?.statements[0];
    return this.currentRetries.watch(() => blaming(this.file, statement, () => runner.settle(statement)));
  }

  private async runRest(runner: StepRunner, isFirstTry: boolean): Promise<void> {
    const { file, steps } = this;
    const { listener } = this.run;
    listener.started?.(file);
    await this.settle(runner);
    // The step that turned out to be done may have been edited since.
    requireSameStart(file, steps, runner.progress.done);
    const rest = steps.slice(this.doneCount);
    requireNoLostTemporaries(file, steps.slice(0, this.doneCount), rest);
    if (isFirstTry && this.doneCount > 0) {
      listener.note?.(`${file.name} goes on after step ${this.doneCount} of ${steps.length}.`);
    }
    for (const step of rest) await this.runStep(runner, step);
    await runner.finish();
  }

  /** PostgreSQL itself says which statements no transaction can hold: they fail in one, and are rolled back. */
  private async runStep(runner: StepRunner, step: Step): Promise<void> {
    const { session } = this.run;
    const retries = this.currentRetries;
    const alone = step.begin || step.statements.length > 1 ? undefined : step.statements[0];
    const attempt = (work: () => Promise<void>): Promise<void> =>
      retries.watch(() => blaming(this.file, alone ?? step.begin, work));
    while (!alone || !(isConcurrentIndexWork(alone) || isConcurrentDetach(alone))) {
      try {
        return await attempt(() => runner.runInTransaction(step));
      } catch (failure) {
        if (!(failure instanceof StatementFailure)) throw failure;
        if (alone && failure.needsNoTransaction) break;
        if (!failure.isAboutLock || !session.isOpen) throw failure;
        failure.outcome = this.outcome(false);
        await retries.pauseAfter(failure, () => likelyBlockers(session));
      }
    }
    await attempt(() => runner.runAlone(step, alone));
  }
}

/** False when another run has applied it meanwhile. */
export function applySteps(run: Run, file: MigrationFile, steps: readonly Step[]): Promise<boolean> {
  return new MarkedFile(run, file, steps).apply();
}
