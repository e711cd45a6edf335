// The server's timeouts while a file runs.
import type { Statement } from '../../../migrations/statements';
import type { LockLimits } from '../migration-file';
import { setConfig } from '../session/session';
import type { SqlRunner } from '../session/sql-runner';

export const defaultLockTimeout = 2000;

/** In milliseconds, or NULL for no limit. */
function limitOf(setting: string): string {
  return `nullif(extract(epoch FROM current_setting('${setting}')::interval) * 1000, 0)`;
}

/** A wait must end as a lock timeout, which is tried again, before it ends as a statement timeout, which is not. */
function setLockTimeout(session: SqlRunner, wanted: string, isLocal: boolean): Promise<void> {
  const value = `CASE WHEN wanted >= ${limitOf('statement_timeout')} THEN ${limitOf('statement_timeout')} / 2 ELSE wanted END`;
  return session.run(
    `SELECT set_config('lock_timeout', ceil(${value})::int::text, ${isLocal}) FROM (SELECT ${wanted} AS wanted) AS limits`,
  );
}

function wantedLimit({ lockTimeout }: LockLimits): string {
  return `${lockTimeout ?? `least(${limitOf('lock_timeout')}, ${defaultLockTimeout})`}`;
}

export function limitLockWaits(session: SqlRunner, limits: LockLimits, isLocal: boolean): Promise<void> {
  return setLockTimeout(session, wantedLimit(limits), isLocal);
}

/** A file may choose its own limit, but not none at all, which is how every output of pg_dump starts. */
export async function keepLockLimit(
  session: SqlRunner,
  { sql }: Pick<Statement, 'sql'>,
  limits: LockLimits,
  isLocal: boolean,
): Promise<void> {
  if (!/(lock|statement)_timeout|(reset|discard)\s+all/i.test(sql)) return;
  const chosen = `SELECT nullif(setting::int, 0) FROM pg_catalog.pg_settings WHERE name = 'lock_timeout' AND source = 'session'`;
  await setLockTimeout(session, `coalesce((${chosen}), ${wantedLimit(limits)})`, isLocal);
}

/**
 * Runs work that is slow and blocks nobody without the time limits of the role or the database, which are meant for
 * queries. Those of the file or the connection string stay. With `isPatient` it waits for locks without limit, and goes
 * on if this process dies: a cancelled index build leaves an invalid index, and its work is lost.
 */
export async function withoutTimeLimits(
  session: SqlRunner,
  isPatient: boolean,
  work: () => Promise<void>,
): Promise<void> {
  const lifted = await session.rows<{ name: string; setting: string; source: string }>(
    `SELECT name, setting, source FROM pg_catalog.pg_settings WHERE setting <> '0' AND (
       name IN ('statement_timeout', 'transaction_timeout') AND source NOT IN ('session', 'client')
       OR name IN ('lock_timeout', 'client_connection_check_interval') AND ${isPatient})`,
  );
  await session.run(...lifted.map(({ name }) => setConfig(name, '0', false)));
  await work();
  await session.run(
    ...lifted.map(({ name, setting, source }) =>
      source === 'session' ? setConfig(name, setting, false) : `RESET ${name}`,
    ),
  );
}
