// The table in which a database remembers the migrations that it has had.
import { createHash } from 'node:crypto';
import type pg from 'pg';
import type { Source } from '../syntax/source';

export const historyTable = 'lazy_elephant.migrations';

/** "lazyelep" as a number. Every release must take the same lock. */
const lockKey = '7809657890648384880';

export function checksumOf({ text }: Source): string {
  return createHash('sha256').update(text.replace(/\r\n?/g, '\n')).digest('hex');
}

async function isTrue(client: pg.Client, condition: string): Promise<boolean> {
  const { rows } = await client.query<{ holds: boolean }>(`SELECT ${condition} AS holds`);
  return rows[0]?.holds === true;
}

function hasHistory(client: pg.Client): Promise<boolean> {
  return isTrue(
    client,
    `EXISTS (SELECT FROM pg_catalog.pg_tables WHERE schemaname = 'lazy_elephant' AND tablename = 'migrations')`,
  );
}

/** Checksums by file name. Creates nothing. */
export async function readHistory(client: pg.Client): Promise<Map<string, string>> {
  if (!(await hasHistory(client))) return new Map();
  const { rows } = await client.query<{ name: string; checksum: string }>(`SELECT name, checksum FROM ${historyTable}`);
  return new Map(rows.map(({ name, checksum }) => [name, checksum]));
}

/**
 * Starts a transaction that alone may migrate the database. The lock ends with the transaction, so neither a killed
 * run nor a connection pooler can leave it held.
 */
export async function beginLocked(client: pg.Client, onWait: () => void): Promise<void> {
  // A stricter level would not see what the run ahead of this one committed.
  await client.query('BEGIN ISOLATION LEVEL READ COMMITTED');
  // Where it can, the server abandons a long statement, and its table locks, as soon as this process dies.
  await client.query(`SELECT set_config(name, '1000', true) FROM pg_catalog.pg_settings
    WHERE name = 'client_connection_check_interval' AND version() ~* 'linux'`);
  if (!(await isTrue(client, `pg_try_advisory_xact_lock(${lockKey})`))) {
    onWait();
    await client.query(`SELECT pg_advisory_xact_lock(${lockKey})`);
  }
  if (await hasHistory(client)) return;
  // IF NOT EXISTS would ask for the right to create schemas even when an administrator has made this one.
  if (!(await isTrue(client, `EXISTS (SELECT FROM pg_catalog.pg_namespace WHERE nspname = 'lazy_elephant')`))) {
    await client.query('CREATE SCHEMA lazy_elephant');
  }
  await client.query(`CREATE TABLE ${historyTable} (
    name TEXT PRIMARY KEY,
    checksum TEXT NOT NULL,
    applied_at TIMESTAMPTZ NOT NULL DEFAULT clock_timestamp(),
    baselined BOOL NOT NULL
  )`);
}

/** Adds the row, unless another run has: then it gives that run's checksum. */
export async function recordOnce(
  client: pg.Client,
  row: { readonly name: string; readonly checksum: string; readonly baselined: boolean },
): Promise<string | undefined> {
  const { rows } = await client.query<{ checksum: string }>(
    `WITH added AS (INSERT INTO ${historyTable} (name, checksum, baselined) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING)
     SELECT checksum FROM ${historyTable} WHERE name = $1`,
    [row.name, row.checksum, row.baselined],
  );
  return rows[0]?.checksum;
}
