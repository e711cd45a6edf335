// The connection on which files run. Each file gets a session as fresh as psql would give it, and leaves nothing behind,
// also through a pooler that hands every transaction to another backend.
import pg from 'pg';
import { quoteText } from '../../../schema/names/quoting';
import { Refusal } from '../../../syntax/diagnostic';
import { Connection } from '../../connection';
import { settingsIn } from '../../startup-settings';
import { type BackendState, readBackendState, restoreBackendState } from './backend-state';
import type { SqlRunner } from './sql-runner';
import { Wire } from './wire';

/** A stricter level would not see what the run ahead of this one committed. */
const beginReadCommitted = 'BEGIN ISOLATION LEVEL READ COMMITTED';
const poolerAnswersWithin = 30_000;

/** What holds while a file runs, as far as the server knows these settings. */
const ownSettings = [
  // The server abandons a long statement, and its table locks, as soon as this process dies.
  `('client_connection_check_interval', '1s')`,
  // It frees them too when this process freezes or its network is cut, which closes no socket.
  `('idle_in_transaction_session_timeout', '30s')`,
  `('idle_session_timeout', '0')`,
  // At a stricter level, any write to a row during a backfill would fail it.
  `('default_transaction_isolation', 'read committed')`,
].join(', ');

export function setConfig(name: string, value: string, isLocal: boolean): string {
  return `SELECT pg_catalog.set_config(${quoteText(name)}, ${quoteText(value)}, ${isLocal})`;
}

export class Session implements SqlRunner {
  private client: pg.Client;
  private wire: Wire;
  private isPooled = false;
  private isInTransaction = false;
  /** The pooler is being kept from taking the backend away between transactions. */
  private isPinned = false;
  private isClosed = false;
  private stateBefore: BackendState | undefined;
  /** The backend that runs the current file. */
  pid = 0;

  /** The caller ends `first`. Any connection that takes its place is ended by `close`. */
  constructor(private readonly first: pg.Client) {
    this.client = first;
    this.wire = new Wire(first);
  }

  /** False from when a connection was given up until the next `enter` or `read`. */
  get isOpen(): boolean {
    return !this.isClosed;
  }

  /** Undefined for a plain `pg` client, which does not tell how to. */
  openAnother(): Promise<pg.Client> | undefined {
    return this.first instanceof Connection ? this.first.openAnother() : undefined;
  }

  async send(sql: string, copyData?: string): Promise<string | undefined> {
    if (!this.isPinned) return this.wire.send(sql, copyData);
    try {
      const value = await this.wire.sendUnsynced(sql, copyData);
      // Without a Sync, a statement outside a block is not committed by itself.
      if (!this.isInTransaction) for (const each of ['BEGIN', 'COMMIT']) await this.wire.sendUnsynced(each);
      return value;
    } catch (failure) {
      // Only a failed transaction block keeps the backend ours past the Sync.
      if (this.isInTransaction && failure instanceof pg.DatabaseError) this.wire.recover();
      else this.abandon();
      throw failure;
    }
  }

  async run(...statements: string[]): Promise<void> {
    for (const sql of this.isPinned ? statements : [statements.join('\n;')]) if (sql) await this.send(sql);
  }

  async value<Value>(expression: string): Promise<Value> {
    return JSON.parse((await this.send(`SELECT pg_catalog.to_json((${expression}))`)) ?? 'null');
  }

  async rows<Row>(query: string): Promise<Row[]> {
    return (await this.value<Row[] | null>(`SELECT pg_catalog.json_agg(result) FROM (${query}) AS result`)) ?? [];
  }

  async begin(sql = 'BEGIN'): Promise<void> {
    this.isInTransaction = true;
    await this.send(sql);
  }

  async end(sql: 'COMMIT' | 'ROLLBACK'): Promise<void> {
    if (!this.isInTransaction) return;
    this.isInTransaction = false;
    await this.send(sql);
  }

  /** Starts a transaction for a query or two that leave no state, and ends it. */
  async read<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.isClosed) await this.reopen();
    await this.begin(beginReadCommitted);
    try {
      await this.identify();
      await this.run(...this.pooledSettings(true));
      return await work();
    } finally {
      await this.end('ROLLBACK');
    }
  }

  /**
   * Starts a transaction on a backend that is ours until `leave`. `text` is the SQL that will run there. For the span
   * `session` the backend stays ours when that transaction ends.
   */
  async enter(text: string, span: 'transaction' | 'session'): Promise<void> {
    if (this.isClosed) await this.reopen();
    await this.begin(beginReadCommitted);
    await this.identify();
    const isLocal = span === 'transaction';
    if (this.isPooled) {
      const settings = this.pooledSettings(isLocal);
      this.stateBefore = await readBackendState(this, [text, ...(isLocal ? [] : settings)].join('\n'));
      if (!isLocal) await this.pin();
      await this.run(...settings);
    }
    await this.run(`SELECT set_config(name, value, ${isLocal}) FROM (VALUES ${ownSettings}) AS wanted (name, value)
      JOIN pg_catalog.pg_settings USING (name) WHERE name <> 'client_connection_check_interval' OR version() ~* 'linux'`);
  }

  /** After a statement with these words: RESET goes back to the connection string's value, which a pooler never had. */
  async undoReset(words: string, isLocal: boolean): Promise<void> {
    const [, reset, toDefault] =
      /^(?:(?:reset|discard) (.+)|set (?:session |local )?(.+?)(?: to)? default)$/.exec(words) ?? [];
    const name = (reset ?? toDefault)?.replace('time zone', 'timezone').replaceAll(' ', '.');
    if (name) await this.run(...this.pooledSettings(isLocal, name));
  }

  /** Commits the transaction that `enter` started, if it is the file's only one. `leave` must follow. */
  async commit(): Promise<void> {
    if (!this.isPooled) return this.end('COMMIT');
    // The backend goes back to the pool when a transaction ends, so it must neither end nor fail at its commit.
    await this.run('SET CONSTRAINTS ALL IMMEDIATE');
    await this.send('COMMIT AND CHAIN').catch((failure: unknown) => {
      this.abandon();
      throw failure;
    });
  }

  /** Rolls back what is not committed, and undoes all session state. It never fails: it closes the connection instead. */
  async leave(): Promise<void> {
    if (this.isClosed) return;
    try {
      if (this.isPooled) await this.returnBackend();
      else {
        await this.end('ROLLBACK');
        await this.send('DISCARD ALL');
        // The next try may be further off than a role's limit on idle sessions.
        await this.send(
          `SELECT set_config(name, '0', false) FROM pg_catalog.pg_settings WHERE name = 'idle_session_timeout'`,
        );
      }
    } catch {
      this.abandon();
    }
  }

  async close(): Promise<void> {
    if (this.client !== this.first) await this.client.end();
  }

  /** A pooler makes up the process id that it tells its clients. */
  private async identify(): Promise<void> {
    this.pid = await this.value<number>('pg_catalog.pg_backend_pid()');
    this.isPooled ||= !('processID' in this.client) || this.client.processID !== this.pid;
  }

  private pooledSettings(isLocal: boolean, only = 'all'): string[] {
    const options = this.isPooled && this.first instanceof Connection ? this.first.startupOptions : '';
    return settingsIn(options)
      .filter(([name]) => only === 'all' || only === name.toLowerCase())
      .map(([name, value]) => setConfig(name, value, isLocal));
  }

  private async pin(): Promise<void> {
    this.isPinned = true;
    const timer = setTimeout(() => this.abandon(), poolerAnswersWithin);
    try {
      await this.send('SELECT');
    } catch {
      throw new Refusal(
        undefined,
        'This connection pooler does not keep one backend for a file that runs outside a transaction.',
        'Connect to the server itself for this migration.',
      );
    } finally {
      clearTimeout(timer);
    }
  }

  private async returnBackend(): Promise<void> {
    const before = this.stateBefore;
    this.stateBefore = undefined;
    await (this.isInTransaction ? this.send('ROLLBACK AND CHAIN') : this.begin());
    if (before && !(await restoreBackendState(this, before))) return this.abandon();
    if (before) await this.run('DISCARD SEQUENCES');
    await this.end('COMMIT');
    if (this.isPinned) await this.wire.sync();
    this.isPinned = false;
  }

  /** A pooler closes the backend of a client that goes away in the middle of its work, and all state ends with it. */
  private abandon(): void {
    this.client.connection.stream.destroy();
    this.isClosed = true;
    this.isPinned = false;
    this.isInTransaction = false;
    this.stateBefore = undefined;
  }

  private async reopen(): Promise<void> {
    const client = await this.openAnother();
    if (!client) throw new Error('the connection is closed');
    this.client = client;
    this.wire = new Wire(client);
    this.isClosed = false;
  }
}
