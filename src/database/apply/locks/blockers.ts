// The sessions that hold what `apply` waits for, and how they are named to the user.
import type { Session } from '../session/session';

export interface Blocker {
  readonly pid: number;
  readonly user: string | null;
  readonly application: string | null;
  readonly state: string | null;
  readonly seconds: number | null;
  readonly query: string | null;
  readonly isAutovacuum: boolean;
}

/** A query for the `Blocker`s with the pids of a SQL array. */
export function sessionsAmong(pids: string): string {
  return `SELECT pid, usename AS user, application_name AS application, state, query,
      extract(epoch FROM clock_timestamp() - xact_start)::int AS seconds,
      coalesce(backend_type = 'autovacuum worker', datid IS NOT NULL AND usesysid IS NULL) AS "isAutovacuum"
    FROM (SELECT DISTINCT unnest(${pids}) AS pid) AS blocker LEFT JOIN pg_catalog.pg_stat_activity USING (pid)
    ORDER BY xact_start, pid`;
}

/** Another user wrote this text, and it goes to a terminal or a log. */
function oneLine(text: string, most: number): string {
  const characters = [...text.replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ').trim()];
  return characters.slice(0, most).join('') + (characters.length > most ? '...' : '');
}

function describe({ pid, user, application, state, seconds, query, isAutovacuum }: Blocker): string {
  if (pid === 0) return 'a prepared transaction (see pg_prepared_xacts)';
  if (isAutovacuum) return `pid ${pid} (autovacuum)`;
  const facts = [
    user && `user ${oneLine(user, 63)}`,
    application && `application ${oneLine(application, 63)}`,
    state,
    seconds !== null && `transaction open for ${seconds}s`,
    query && (state ? `query: ${oneLine(query, 200)}` : 'its query shows only to members of pg_read_all_stats'),
  ].filter(Boolean);
  return facts.length > 0 ? `pid ${pid} (${facts.join(', ')})` : `pid ${pid}`;
}

export function describeBlockers(blockers: readonly Blocker[]): string {
  const more = blockers.length > 3 ? ` and ${blockers.length - 3} more` : '';
  return blockers.slice(0, 3).map(describe).join(' and ') + more;
}

/** For when no second connection saw the wait: the open transactions that hold locks on tables, the oldest first. */
export function likelyBlockers(session: Session): Promise<Blocker[]> {
  return session.rows(
    sessionsAmong(`ARRAY(SELECT coalesce(pid, 0) FROM pg_catalog.pg_locks
      WHERE granted AND relation >= 16384 AND pid IS DISTINCT FROM pg_backend_pid()
        AND database = (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()))`),
  );
}
