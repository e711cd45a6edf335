// Finds the sessions that a statement waits for. Only a second connection can see them while it waits.
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import type { Session } from '../session/session';
import { type Blocker, sessionsAmong } from './blockers';
import { isTurnLock } from './turn';

export interface Watch {
  /** Milliseconds between looks. */
  readonly every: number;
  readonly onBlocked: (blockers: readonly Blocker[]) => void;
}

type Look = (client: pg.Client, done: AbortSignal) => Promise<void>;

/** It connects only when a statement is slow. If it cannot, as in a full pool, the migration goes on without it. */
export class BlockerWatcher {
  private client: Promise<pg.Client> | undefined;
  /** The looks take turns on the one connection. */
  private lastLook: Promise<void> = Promise.resolve();
  private failedAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly session: Session) {}

  during<Result>({ every, onBlocked }: Watch, work: () => Promise<Result>): Promise<Result> {
    return this.repeat(every, work, async (client, done) => {
      const waiter = `FROM pg_catalog.pg_locks WHERE pid = ${this.session.pid} AND NOT granted LIMIT 1`;
      const { rows } = await client.query<Blocker>(sessionsAmong(`(SELECT pg_blocking_pids(pid) ${waiter})`));
      if (rows.length > 0 && !done.aborted) onBlocked(rows);
    });
  }

  /** Cancels our own concurrent build as soon as a session queues for the turn, as only the first release does. */
  cancellingIfQueued(onQueued: () => void, build: () => Promise<void>): Promise<void> {
    return this.repeat(200, build, async (client, done) => {
      const { rowCount } = await client.query(`SELECT FROM pg_catalog.pg_locks WHERE ${isTurnLock} AND NOT granted`);
      if (!rowCount || done.aborted) return;
      onQueued();
      await client.query(`SELECT pg_cancel_backend(pid) FROM pg_catalog.pg_stat_progress_create_index
        WHERE pid = ${this.session.pid}`);
    });
  }

  /** In a full pool a look runs only once the file is done, and cutting it short would cost the pooler a backend. */
  async close(): Promise<void> {
    await Promise.race([this.lastLook, sleep(1000, undefined, { ref: false })]);
    this.disconnect();
  }

  private disconnect(): void {
    this.client?.then((client) => client.end()).catch(() => {});
    this.client = undefined;
  }

  private async repeat<Result>(every: number, work: () => Promise<Result>, look: Look): Promise<Result> {
    const done = new AbortController();
    const timer = setTimeout(() => {
      this.lastLook = this.lastLook.then(async () => {
        await this.lookOnce(look, done.signal);
        if (!done.signal.aborted) timer.refresh();
      });
    }, every);
    try {
      return await work();
    } finally {
      clearTimeout(timer);
      done.abort();
    }
  }

  private async lookOnce(look: Look, done: AbortSignal): Promise<void> {
    if (done.aborted || Date.now() < this.failedAt + 5000) return;
    try {
      this.client ??= this.session.openAnother();
      const client = await this.client;
      if (client && !done.aborted) await look(client, done);
    } catch {
      this.failedAt = Date.now();
      this.disconnect();
    }
  }
}
