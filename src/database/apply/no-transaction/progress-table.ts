// The table that says how far a file that runs outside a transaction has come. A file has a row only until it is done.
import { noTransactionMark } from '../../../migrations/no-transaction';
import type { Step } from '../../../migrations/steps/file-steps';
import { spanOf } from '../../../migrations/steps/statement-places';
import { quoteText } from '../../../schema/names/quoting';
import { messageOf, Refusal } from '../../../syntax/diagnostic';
import { checksumOf } from '../history-table';
import type { MigrationFile } from '../migration-file';
import type { SqlRunner } from '../session/sql-runner';

export const progressTable = 'lazy_elephant.migration_progress';

const definition = `CREATE TABLE ${progressTable} (name TEXT PRIMARY KEY, done JSONB NOT NULL, started JSONB)`;

/** A statement that could not commit together with its progress, and whose end nobody has recorded. */
export interface Started {
  readonly sql: string;
  readonly checksum: string;
  /** What its repair saw in the catalog beforehand. */
  readonly before: readonly string[];
}

export interface DoneStep {
  readonly checksum: string;
  /** The values of the settings that it computed for its session, by name. */
  readonly settings?: Readonly<Record<string, string>>;
}

export interface Progress {
  readonly done: readonly DoneStep[];
  readonly started: Started | null;
}

/** Comments between statements and line endings do not count. */
export function checksumOfStep({ begin, statements, rollsBack }: Step): string {
  const texts = statements.map(({ sql, copyData = '' }) => `${sql.trimEnd()};${copyData}`);
  return checksumOf({ text: [begin?.sql, ...texts, rollsBack && 'ROLLBACK'].filter(Boolean).join('\n') }).slice(0, 16);
}

/** Null if there is no such table. */
function mayUse(session: SqlRunner): Promise<boolean | null> {
  return session.value(`SELECT has_table_privilege(oid, 'SELECT') FROM pg_catalog.pg_class
    WHERE relname = 'migration_progress' AND relnamespace = to_regnamespace('lazy_elephant')`);
}

/** By file name. A role that was granted only the history table can still apply ordinary files. */
export async function readProgress(session: SqlRunner): Promise<Map<string, Progress>> {
  if (!(await mayUse(session))) return new Map();
  const rows = await session.rows<Progress & { name: string }>(`SELECT name, done, started FROM ${progressTable}`);
  return new Map(rows.map((row) => [row.name, row]));
}

export async function requireProgressTable(session: SqlRunner, file: MigrationFile): Promise<void> {
  try {
    if ((await mayUse(session)) === null) await session.run(definition);
    await session.run(`SELECT FROM ${progressTable} LIMIT 0 FOR UPDATE`);
  } catch (failure) {
    throw new Refusal(
      file.path,
      `${file.name} runs outside a transaction, and cannot keep its progress in ${progressTable}: ${messageOf(failure)}.`,
      `Have an administrator run \`${definition}\` if it is missing, and grant this role SELECT, INSERT, UPDATE and DELETE on it.`,
    );
  }
}

function forget(name: string): string {
  return `DELETE FROM ${progressTable} WHERE name = ${quoteText(name)}`;
}

export function forgetProgress(session: SqlRunner, file: MigrationFile): Promise<void> {
  return session.run(forget(file.name));
}

export function writeProgress(session: SqlRunner, file: MigrationFile, { done, started }: Progress): Promise<void> {
  if (done.length === 0 && !started) return forgetProgress(session, file);
  return session.run(`INSERT INTO ${progressTable} (name, done, started)
    VALUES (${quoteText(file.name)}, ${quoteText(JSON.stringify(done))}, ${started ? quoteText(JSON.stringify(started)) : 'NULL'})
    ON CONFLICT (name) DO UPDATE SET done = EXCLUDED.done, started = EXCLUDED.started`);
}

function startAgain({ name }: MigrationFile): string {
  return `To run the file from its start instead, undo its steps by hand and run \`${forget(name)}\`.`;
}

export function lostItsMark(file: MigrationFile): Refusal {
  return new Refusal(
    file.path,
    `This database has had a part of ${file.name}, which then ran outside a transaction. Now all of it would run again.`,
    `Put \`${noTransactionMark}\` back at its top. ${startAgain(file)}`,
  );
}

/** What has not run yet may be edited, which is how a failed step is mended. */
export function requireSameStart(file: MigrationFile, steps: readonly Step[], done: readonly DoneStep[]): void {
  const changed = done.findIndex(({ checksum }, index) => !steps[index] || checksumOfStep(steps[index]) !== checksum);
  if (changed < 0) return;
  const statement = steps[changed]?.begin ?? steps[changed]?.statements[0];
  throw new Refusal(
    statement ? spanOf(file, statement) : file.path,
    `Step ${changed + 1} of ${file.name} has changed since this database had it.`,
    `Restore the file up to and including step ${done.length}; what follows may change. ${startAgain(file)}`,
  );
}
