// Compares the migrations folder with what a database has had, wholly or in part.
import type pg from 'pg';
import { splitStatements } from '../../migrations/statements';
import { runsInSteps, type Step, stepsOf } from '../../migrations/steps/file-steps';
import { displayName, type QualifiedName } from '../../schema/model';
import { quoteText } from '../../schema/names/quoting';
import { Refusal } from '../../syntax/diagnostic';
import {
  changedSinceApplied,
  checksumOf,
  hasChecksum,
  historyTable,
  readHistory,
  refuseHistory,
} from './history-table';
import type { MigrationFile } from './migration-file';
import {
  checksumOfStep,
  lostItsMark,
  type Progress,
  progressTable,
  readProgress,
  requireSameStart,
} from './no-transaction/progress-table';
import { Session } from './session/session';

export interface Comparison {
  readonly pending: MigrationFile[];
  /** The names that the database has had, wholly or in part, of files that are gone. */
  readonly withoutFile: string[];
  /** By name, the pending files of which it has had a part. */
  readonly begun: ReadonlyMap<string, Progress>;
}

/** A swap, a renumbering or an UPDATE would run a second time without any error. */
function appliedUnderAnotherName(file: MigrationFile, formerName: string, table: string): Refusal {
  const what = table === historyTable ? 'text' : 'start';
  return new Refusal(
    file.path,
    `This database has had the ${what} of ${file.name} already, as ${formerName}. Nothing was applied.`,
    `If the file was renamed or planned again, run \`UPDATE ${table} SET name = ${quoteText(file.name)} WHERE ` +
      `name = ${quoteText(formerName)}\`. To run it a second time, delete that row.`,
  );
}

function startsWith(file: MigrationFile, { done, started }: Progress): boolean {
  if (!runsInSteps(file)) return false;
  const checksums = stepsOf(file).map(checksumOfStep);
  return [...done, ...(started ? [started] : [])].every(({ checksum }, index) => checksum === checksums[index]);
}

export async function compareWithHistory(client: pg.Client, files: readonly MigrationFile[]): Promise<Comparison> {
  const session = new Session(client);
  const [history, progress] = await session
    .read(async () => [await readHistory(session), await readProgress(session)] as const)
    .catch(refuseHistory);
  const [changed, ...others] = files.filter((file) => !hasChecksum(file, history.get(file.name) ?? checksumOf(file)));
  if (changed) throw changedSinceApplied(changed, others);
  const names = new Set(files.map(({ name }) => name));
  const pending = files.filter(({ name }) => !history.has(name));
  const begun = new Map([...progress].filter(([name]) => !history.has(name)));
  const withoutFile = [...history.keys(), ...begun.keys()].filter((name) => !names.has(name)).sort();
  const formerNames = new Map(withoutFile.map((name) => [history.get(name), name]));
  for (const file of pending) {
    const formerName = formerNames.get(checksumOf(file));
    if (formerName && splitStatements(file.text).length > 0)
      throw appliedUnderAnotherName(file, formerName, historyTable);
    for (const [name, part] of begun.has(file.name) ? [] : begun) {
      if (!names.has(name) && startsWith(file, part)) throw appliedUnderAnotherName(file, name, progressTable);
    }
  }
  return { pending, withoutFile, begun };
}

export interface PlannedFile {
  readonly file: MigrationFile;
  readonly steps: readonly Step[];
  /** How many of them an earlier run has done. */
  readonly doneCount: number;
}

/** Refuses all that can be seen to be wrong with the files before one of them runs. It changes nothing. */
export async function planFiles(client: pg.Client, files: readonly MigrationFile[]): Promise<PlannedFile[]> {
  const session = new Session(client);
  const standardStrings = `current_setting('standard_conforming_strings')::bool`;
  const [isStandard, progress] = await session
    .read(async () => [await session.value<boolean>(standardStrings), await readProgress(session)] as const)
    .catch(refuseHistory);
  return files.map((file) => {
    const done = progress.get(file.name)?.done;
    if (done && !runsInSteps(file)) throw lostItsMark(file);
    const steps = stepsOf(file, isStandard);
    requireSameStart(file, steps, done ?? []);
    return { file, steps, doneCount: done?.length ?? 0 };
  });
}

export async function missingTables(client: pg.Client, tables: readonly QualifiedName[]): Promise<string[]> {
  const { rows } = await client.query<QualifiedName>(
    `SELECT * FROM unnest($1::text[], $2::text[]) AS wanted (schema, name)
     EXCEPT SELECT schemaname::text, tablename::text FROM pg_catalog.pg_tables ORDER BY 1, 2`,
    [tables.map(({ schema }) => schema), tables.map(({ name }) => name)],
  );
  return rows.map(displayName);
}
