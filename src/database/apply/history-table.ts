// The table in which a database remembers the migrations that it has had.
import { createHash } from 'node:crypto';
import pg from 'pg';
import { withoutMark } from '../../migrations/no-transaction';
import { quoteName, quoteText } from '../../schema/names/quoting';
import { messageOf, Refusal } from '../../syntax/diagnostic';
import type { MigrationFile } from './migration-file';
import type { SqlRunner } from './session/sql-runner';

export const historyTable = 'lazy_elephant.migrations';

export function checksumOf({ text }: { readonly text: string }): string {
  return createHash('sha256').update(text.replace(/\r\n?/g, '\n')).digest('hex');
}

/** A file that was run by hand and baselined may be given the mark later, so that a new database can run it. */
export function hasChecksum(file: MigrationFile, recorded: string): boolean {
  return checksumOf(file) === recorded || withoutMark(file.text).some((text) => checksumOf({ text }) === recorded);
}

export function refuseHistory(
  failure: unknown,
  remedy = 'Connect to a writable server as a user who may create that schema and table, or who owns them.',
): never {
  if (failure instanceof Refusal) throw failure;
  // PgBouncer's words.
  if (messageOf(failure).includes('statement pooling mode')) {
    const hint = 'Connect to the server itself, or to a pool in transaction or session mode.';
    throw new Refusal(undefined, 'This connection pooler is in statement mode, which allows no transaction.', hint);
  }
  throw new Refusal(undefined, `Cannot use the history table ${historyTable}: ${messageOf(failure)}.`, remedy);
}

export function changedSinceApplied(file: MigrationFile, others: readonly MigrationFile[] = []): Refusal {
  const also = others.length > 0 ? ` So have ${others.map(({ name }) => name).join(', ')}.` : '';
  return new Refusal(
    file.path,
    `${file.name} has changed since it was applied to this database: its checksum differs.${also}`,
    'Restore the file and put the change into a new migration. If the database already matches the new text, run ' +
      `\`UPDATE ${historyTable} SET checksum = '${checksumOf(file)}' WHERE name = ${quoteText(file.name)}\`.`,
  );
}

export function hasHistory(session: SqlRunner): Promise<boolean> {
  return session.value(
    `EXISTS (SELECT FROM pg_catalog.pg_tables WHERE schemaname = 'lazy_elephant' AND tablename = 'migrations')`,
  );
}

/** Checksums by file name. Creates nothing. */
export async function readHistory(session: SqlRunner): Promise<Map<string, string>> {
  if (!(await hasHistory(session))) return new Map();
  const rows = await session.rows<{ name: string; checksum: string }>(`SELECT name, checksum FROM ${historyTable}`);
  return new Map(rows.map(({ name, checksum }) => [name, checksum]));
}

async function createHistory(session: SqlRunner): Promise<void> {
  // IF NOT EXISTS would ask for the right to create schemas even when an administrator has made this one.
  if (!(await session.value(`EXISTS (SELECT FROM pg_catalog.pg_namespace WHERE nspname = 'lazy_elephant')`))) {
    const grant = `CREATE SCHEMA lazy_elephant AUTHORIZATION ${quoteName(await session.value('current_user'))}`;
    await session.run('CREATE SCHEMA lazy_elephant').catch((failure: unknown) => {
      if (!(failure instanceof pg.DatabaseError && failure.code === '42501')) throw failure;
      refuseHistory(failure, `This role may not create schemas. Have an administrator run \`${grant}\` once.`);
    });
  }
  await session.run(`CREATE TABLE ${historyTable} (
    name TEXT PRIMARY KEY,
    checksum TEXT NOT NULL,
    applied_at TIMESTAMPTZ NOT NULL DEFAULT clock_timestamp(),
    baselined BOOL NOT NULL
  )`);
}

/** For the run that has the turn: false when another got there first. It creates the table if need be. */
export async function isStillPending(session: SqlRunner, file: MigrationFile): Promise<boolean> {
  if (!(await hasHistory(session))) await createHistory(session);
  const recorded = await session.value<string | null>(
    `SELECT checksum FROM ${historyTable} WHERE name = ${quoteText(file.name)}`,
  );
  if (recorded !== null && !hasChecksum(file, recorded)) throw changedSinceApplied(file);
  return recorded === null;
}

export function recordFile(session: SqlRunner, file: MigrationFile, mode: 'run' | 'baseline'): Promise<void> {
  return session.run(`INSERT INTO ${historyTable} (name, checksum, baselined)
    VALUES (${quoteText(file.name)}, '${checksumOf(file)}', ${mode === 'baseline'})`);
}
