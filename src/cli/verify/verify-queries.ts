// Prepares a project's queries on a server, and tells why it refuses one.
import type pg from 'pg';
import { prepareStatements } from '../../database/verify/prepare-statements';
import { refusalOf } from '../../engine/engine';
import type { Query } from '../../queries/model';
import type { HistoryReplay } from '../../verify/replay/history-replay';
import { missingName } from '../../verify/replay/sql-names';

export interface QueryVerdict {
  readonly query: Query;
  /** `waiting` needs a pending migration, and `unchecked` a right or a lock that this role did not get. */
  readonly state: 'refused' | 'waiting' | 'unchecked';
  /** The server's words. */
  readonly message: string;
  readonly code: string;
  /** The sort order, if only some are refused. */
  readonly order?: string;
}

/** `replay` holds what the database has had. A query that it refuses too needs more than that. */
async function needsLaterSchema(replay: HistoryReplay, sql: string, message: string): Promise<boolean> {
  const { session, outside } = replay;
  const ask = (): Promise<unknown> => outside.around(session, sql, () => session.describe(sql));
  const refusal = await replay.unlessStopped(() => refusalOf(ask()));
  // If the server misses something else than the engine does, that is no pending migration's doing.
  const [here, there] = [refusal?.message ?? '', message].map((text) => missingName(text)?.name);
  return replay.isStopped || (refusal !== undefined && here === there);
}

/** One verdict for each query that is not fine. `replay` is given if a migration is pending. */
export async function verifyQueries(
  client: pg.Client,
  queries: readonly Query[],
  replay: HistoryReplay | undefined,
): Promise<QueryVerdict[]> {
  const statements = queries.flatMap((query) =>
    (query.sort?.orders ?? [{ name: undefined, sql: query.sql }]).map(({ name, sql }) => ({
      query,
      order: name,
      sql,
      types: query.parameters.map(({ type }) => type.sql),
    })),
  );
  const refusals = statements.length > 0 ? await prepareStatements(client, statements) : [];
  const verdicts = new Map<Query, QueryVerdict>();
  for (const [at, { query, order, sql }] of statements.entries()) {
    const refusal = refusals[at];
    if (!refusal || verdicts.get(query)?.state === 'refused') continue;
    const { code = '', message } = refusal;
    let state: QueryVerdict['state'] = /^(42501|55P03|57014)$/.test(code) ? 'unchecked' : 'refused';
    if (state === 'refused' && replay && (await needsLaterSchema(replay, sql, message))) state = 'waiting';
    const isAlone = statements.some((other, index) => other.query === query && !refusals[index]);
    verdicts.set(query, { query, state, message, code, order: isAlone ? order : undefined });
  }
  return [...verdicts.values()];
}
