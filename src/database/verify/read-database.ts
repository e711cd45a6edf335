// Reads all that `verify` needs of a server, in one read-only transaction, which also suits a pooler and a standby.
import type pg from 'pg';
import type { Query } from '../../catalog/reading';
import { quoteName } from '../../schema/names/quoting';
import { messageOf, Refusal } from '../../syntax/diagnostic';
import { hasHistory, historyTable, refuseHistory } from '../apply/history-table';
import { type Progress, readProgress } from '../apply/no-transaction/progress-table';
import { Session, setConfig } from '../apply/session/session';
import { Connection } from '../connection';
import { settingsIn } from '../startup-settings';

export interface HistoryRow {
  readonly name: string;
  readonly checksum: string;
  readonly baselined: boolean;
}

export interface DatabaseHistory {
  /** In the order in which the database had them. */
  readonly rows: readonly HistoryRow[];
  /** By name, the files of which it has had only a part. */
  readonly begun: ReadonlyMap<string, Progress>;
}

/** Every value as the server's text. */
export function textQuery(client: pg.Client): Query {
  const types = { getTypeParser: () => (value: string) => value };
  return async (text) => (await client.query<(string | null)[]>({ text, types, rowMode: 'array' })).rows;
}

/** Nothing in `work` can write, and it gives up on a lock instead of holding up a migration that waits behind it. */
export async function readingOnly<Result>(client: pg.Client, work: () => Promise<Result>): Promise<Result> {
  // A pooler does not pass on the connection string's settings.
  const given = client instanceof Connection ? settingsIn(client.startupOptions) : [];
  const settings = [['lock_timeout', '5s'] as const, ...given].map(([name, value]) => setConfig(name, value, true));
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY').catch(refuseHistory);
  try {
    await client.query(settings.join(';'));
    return await work();
  } catch (failure) {
    if (failure instanceof Refusal) throw failure;
    const hint = 'Run `verify` again. If a migration is running, wait for its end.';
    throw new Refusal(undefined, `Cannot read the database: ${messageOf(failure)}.`, hint);
  } finally {
    await client.query('ROLLBACK').catch(() => {});
  }
}

export async function readDatabaseHistory(client: pg.Client): Promise<DatabaseHistory> {
  const session = new Session(client);
  const role = quoteName(await session.value('current_user'));
  if (!(await hasHistory(session))) {
    throw new Refusal(
      undefined,
      `This database has had no migration: it has no table ${historyTable}.`,
      'Check the connection string. For a database that was made in another way, run `apply --baseline` first.',
    );
  }
  try {
    const rows = await session.rows<HistoryRow>(
      `SELECT name, checksum, baselined FROM ${historyTable} ORDER BY applied_at, name COLLATE "C"`,
    );
    const begun = [...(await readProgress(session))].filter(([name]) => !rows.some((row) => row.name === name));
    return { rows, begun: new Map(begun) };
  } catch (failure) {
    const grants = `GRANT USAGE ON SCHEMA lazy_elephant TO ${role}; GRANT SELECT ON ALL TABLES IN SCHEMA lazy_elephant TO ${role}`;
    return refuseHistory(failure, `Have its owner run \`${grants}\`.`);
  }
}
