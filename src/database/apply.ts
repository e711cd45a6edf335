// Runs the migration files that a database has not had, each in one transaction, or records them as a baseline.
import pg from 'pg';
import { type Statement, splitStatements } from '../migrations/statements';
import { displayName, type QualifiedName } from '../schema/model';
import { quoteText } from '../schema/names/quoting';
import { messageOf, Refusal } from '../syntax/diagnostic';
import type { Source, Span } from '../syntax/source';
import { beginLocked, checksumOf, historyTable, readHistory, recordOnce } from './history-table';

export interface MigrationFile extends Source {
  /** The file's name, which identifies it in the history table. */
  readonly name: string;
}

export interface ApplyListener {
  waiting(): void;
  started(file: MigrationFile): void;
  finished(file: MigrationFile): void;
}

function changedSinceApplied(file: MigrationFile, others: readonly MigrationFile[] = []): Refusal {
  const also = others.length > 0 ? ` So have ${others.map(({ name }) => name).join(', ')}.` : '';
  return new Refusal(
    file.path,
    `${file.name} has changed since it was applied to this database: its checksum differs.${also}`,
    'Restore the file and put the change into a new migration. If the database already matches the new text, run ' +
      `\`UPDATE ${historyTable} SET checksum = '${checksumOf(file)}' WHERE name = ${quoteText(file.name)}\`.`,
  );
}

/** A swap, a renumbering or an UPDATE would run a second time without any error. */
function appliedUnderAnotherName(file: MigrationFile, formerName: string): Refusal {
  return new Refusal(
    file.path,
    `This database has had the text of ${file.name} already, as ${formerName}. Nothing was applied.`,
    `If the file was renamed or planned again, run \`UPDATE ${historyTable} SET name = ${quoteText(file.name)} WHERE ` +
      `name = ${quoteText(formerName)}\`. To run it a second time, delete that row.`,
  );
}

/** The files that the database has not had, and the names that it has had of files that are gone. */
export async function compareWithHistory(
  client: pg.Client,
  files: readonly MigrationFile[],
): Promise<{ pending: MigrationFile[]; withoutFile: string[] }> {
  const history = await readHistory(client).catch(refuseHistory);
  const [changed, ...others] = files.filter(
    (file) => (history.get(file.name) ?? checksumOf(file)) !== checksumOf(file),
  );
  if (changed) throw changedSinceApplied(changed, others);
  const names = new Set(files.map(({ name }) => name));
  const pending = files.filter(({ name }) => !history.has(name));
  const withoutFile = [...history.keys()].filter((name) => !names.has(name)).sort();
  const formerNames = new Map(withoutFile.map((name) => [history.get(name), name]));
  for (const file of pending) {
    const formerName = formerNames.get(checksumOf(file));
    if (formerName && splitStatements(file.text).length > 0) throw appliedUnderAnotherName(file, formerName);
  }
  return { pending, withoutFile };
}

function refuseHistory(failure: unknown): never {
  throw new Refusal(
    undefined,
    `Cannot use the history table ${historyTable}: ${messageOf(failure)}.`,
    'Connect to a writable server as a user who may create that schema and table, or who owns them.',
  );
}

/** From the server's position, which counts characters from 1, to the end of that line. */
function spanOf(source: Source, statement: Statement, position = 1): Span {
  const start = statement.start + [...statement.sql].slice(0, position - 1).join('').length;
  const lineEnd = source.text.indexOf('\n', start);
  return { source, start, end: lineEnd < 0 ? source.text.length : lineEnd };
}

/** A file may be wrapped in one BEGIN and COMMIT. Any other end of a transaction would leave it half applied. */
export function statementsOf(file: MigrationFile): Statement[] {
  const all = splitStatements(file.text);
  const isWrapped =
    /^(begin|start)( work| transaction)?$/.test(all[0]?.words ?? '') &&
    /^(commit|end)( work| transaction)?$/.test(all.at(-1)?.words ?? '');
  const statements = isWrapped ? all.slice(1, -1) : all;
  const control = /^(begin|start transaction|commit|end|abort|prepare transaction|rollback(?!( \w+)? to ))( |$)/;
  const stray = statements.find(({ words }) => control.test(words));
  if (!stray) return statements;
  throw new Refusal(
    spanOf(file, stray),
    `${file.name} starts or ends a transaction of its own. Nothing was applied.`,
    'Each file runs in one transaction. Remove this statement, or split the file in two here.',
  );
}

function remedyFor({ code, hint }: pg.DatabaseError, file: MigrationFile): string {
  const baseline = `\`apply --baseline --to ${file.name}\``;
  if (code === '25001')
    return `Each file runs in one transaction. Run this one by hand, then record it with ${baseline}.`;
  if (code === '42P07' || code === '42710') return `If the database already has all this file makes, run ${baseline}.`;
  return `${hint ? `${hint} ` : ''}Mend the file or the data, then run \`apply\` again.`;
}

/** `statement` is absent when the commit failed, as it does for a deferred constraint. */
function failureIn(file: MigrationFile, statement: Statement | undefined, failure: unknown): Refusal {
  const position = failure instanceof pg.DatabaseError ? Number(failure.position ?? 1) : 1;
  const place = statement ? spanOf(file, statement, position) : file.path;
  if (!(failure instanceof pg.DatabaseError)) {
    return new Refusal(
      place,
      `The connection was lost while applying ${file.name}: ${messageOf(failure)}.`,
      'A file is applied wholly or not at all. Run `apply` again.',
    );
  }
  const detail = failure.detail ? ` ${failure.detail}` : '';
  const message = `${file.name} failed and was not applied: ${failure.message.replace(/\.$/, '')}.${detail}`;
  return new Refusal(place, message, remedyFor(failure, file));
}

/** False when another run got there first. */
async function claim(client: pg.Client, file: MigrationFile, mode: 'run' | 'baseline'): Promise<boolean> {
  const row = { name: file.name, checksum: checksumOf(file), baselined: mode === 'baseline' };
  const recorded = await recordOnce(client, row).catch(refuseHistory);
  if (recorded !== undefined && recorded !== row.checksum) throw changedSinceApplied(file);
  return recorded === undefined;
}

/** Gives the number applied. After a failure the transaction is still open: ending the client rolls it back. */
export async function applyFiles(
  client: pg.Client,
  files: readonly MigrationFile[],
  listener: ApplyListener,
): Promise<number> {
  let applied = 0;
  for (const { file, statements } of files.map((file) => ({ file, statements: statementsOf(file) }))) {
    const run = (sql: string, statement?: Statement): Promise<unknown> =>
      client.query(sql).catch((failure: unknown) => Promise.reject(failureIn(file, statement, failure)));
    await beginLocked(client, listener.waiting).catch(refuseHistory);
    if (!(await claim(client, file, 'run'))) {
      await client.query('ROLLBACK').catch(refuseHistory);
      continue;
    }
    listener.started(file);
    for (const statement of statements) await run(statement.sql, statement);
    await run('COMMIT');
    applied++;
    listener.finished(file);
    // Under psql each file has a session of its own, so no SET or temporary table reaches the next.
    await client.query('DISCARD ALL').catch(refuseHistory);
  }
  return applied;
}

/** Records all the files, or none, and runs nothing. */
export async function baselineFiles(
  client: pg.Client,
  files: readonly MigrationFile[],
  onWait: () => void,
): Promise<MigrationFile[]> {
  await beginLocked(client, onWait).catch(refuseHistory);
  const recorded: MigrationFile[] = [];
  for (const file of files) if (await claim(client, file, 'baseline')) recorded.push(file);
  await client.query('COMMIT').catch(refuseHistory);
  return recorded;
}

export async function missingTables(client: pg.Client, tables: readonly QualifiedName[]): Promise<string[]> {
  const { rows } = await client.query<QualifiedName>(
    `SELECT * FROM unnest($1::text[], $2::text[]) AS wanted (schema, name)
     EXCEPT SELECT schemaname::text, tablename::text FROM pg_catalog.pg_tables ORDER BY 1, 2`,
    [tables.map(({ schema }) => schema), tables.map(({ name }) => name)],
  );
  return rows.map(displayName);
}
