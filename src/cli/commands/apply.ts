import type pg from 'pg';
import { applyFiles, baselineFiles } from '../../database/apply';
import { parseDuration } from '../../database/apply/locks/durations';
import type { ApplyListener, LockLimits, MigrationFile } from '../../database/apply/migration-file';
import { compareWithHistory, missingTables, planFiles } from '../../database/apply/pending';
import { connect } from '../../database/connection';
import { openWorkTree } from '../../git/trees/work-tree';
import { type RecordedMigration, replay } from '../../migrations/replay/history';
import { nameOf, relativePath } from '../../project/files/paths';
import { counted } from '../../project/report';
import { closest, type Diagnostic, hasErrors, Refusal, warning } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { type History, readHistory } from '../migration-history';
import { print, printDiagnostics, progress } from '../terminal';

function upTo(files: readonly MigrationFile[], last: string | undefined): readonly MigrationFile[] {
  if (last === undefined) return files;
  const wanted = `${nameOf(last.replaceAll('\\', '/')).replace(/\.sql$/, '')}.sql`;
  const names = files.map(({ name }) => name);
  if (names.includes(wanted)) return files.slice(0, names.indexOf(wanted) + 1);
  const match = closest(wanted, names);
  const hint = match ? `Did you mean \`${match.word}\`?` : 'Give `--to` the name of a file in the migrations folder.';
  throw new Refusal(undefined, `There is no migration named ${wanted}.`, hint);
}

function waiting(holder: string | undefined): void {
  print('Waiting for another `apply` on this database...');
  if (holder) print(`It is ${holder}.`);
}

/** A baseline on the wrong database, or past what it has had, would skip those migrations for good. */
async function baselineWarnings(client: pg.Client, recorded: readonly RecordedMigration[]): Promise<Diagnostic[]> {
  const replayed = replay(recorded);
  const missing = 'state' in replayed ? await missingTables(client, [...replayed.state.tables.values()]) : [];
  if (missing.length === 0) return [];
  const message = `This database lacks ${counted(missing.length, 'table')} that these migrations make: ${missing.slice(0, 10).join(', ')}.`;
  const hint =
    'Baseline only what it has, with `--to <file>`. Deleting a row of lazy_elephant.migrations makes its file pending.';
  return [warning(undefined, message, hint)];
}

function halfAppliedWarning({ name }: MigrationFile): Diagnostic {
  const message = `This database has had only a part of ${name}, and a baseline skips the rest.`;
  return warning(undefined, message, 'Finish it by hand, and drop any index that it has left invalid.');
}

async function pendingLines(client: pg.Client, pending: readonly MigrationFile[]): Promise<string[]> {
  return (await planFiles(client, pending)).map(({ file, steps, doneCount }) =>
    doneCount > 0 ? `pending ${file.name} (${doneCount} of ${steps.length} steps are done)` : `pending ${file.name}`,
  );
}

/** A file that comes late was planned without the newer ones: a renumbering, say, would miss their columns. */
function requireSafeOrder(
  { recorded }: History,
  pending: readonly MigrationFile[],
  due: readonly MigrationFile[],
): void {
  const among = (files: readonly MigrationFile[]): RecordedMigration[] => {
    const paths = new Set(files.map(({ path }) => path));
    return recorded.filter(({ path }) => paths.has(path));
  };
  const waiting = new Set(among(pending));
  const late = among(due);
  const replayed = replay([...recorded.filter((migration) => !waiting.has(migration)), ...late]);
  if ('state' in replayed || !late.includes(replayed.clash.migration)) return;
  const { migration, culprit, cause } = replayed.clash;
  const name = nameOf(migration.path);
  throw new Refusal(
    migration.path,
    `${name} cannot follow ${culprit ? nameOf(culprit.path) : 'the newer migrations'} on this database: ${cause}. Nothing was applied.`,
    `A new database runs them in name order. Make this one afresh, or make the change by hand and record it with \`apply --baseline --to ${name}\`.`,
  );
}

async function migrate(
  client: pg.Client,
  invocation: Invocation,
  history: History,
  chosen: ReadonlySet<MigrationFile>,
  limits: LockLimits,
): Promise<void> {
  const compared = await compareWithHistory(client, history.files);
  if (compared.withoutFile.length > 0) {
    const message = `This database has had migrations that are not in the folder: ${compared.withoutFile.join(', ')}.`;
    const hint = 'They may be from another branch. A file that was renamed or planned again counts as a new one.';
    printDiagnostics([warning(undefined, message, hint)]);
  }
  const pending = compared.pending.filter((file) => chosen.has(file));
  const isBaseline = invocation.flag('baseline');
  if (!isBaseline && pending.length > 0) requireSafeOrder(history, compared.pending, pending);
  if (isBaseline && pending.length > 0) {
    const paths = new Set([...chosen].map(({ path }) => path));
    const recorded = history.recorded.filter(({ path }) => paths.has(path));
    printDiagnostics(await baselineWarnings(client, recorded));
    printDiagnostics(pending.filter(({ name }) => compared.begun.has(name)).map(halfAppliedWarning));
  }
  if (pending.length === 0) print('No migration is pending.');
  else if (invocation.flag('dry-run')) {
    print((isBaseline ? pending.map(({ name }) => `pending ${name}`) : await pendingLines(client, pending)).join('\n'));
  } else if (isBaseline) {
    for (const { name } of await baselineFiles(client, pending, waiting)) print(`baselined ${name}`);
  } else {
    const listener: ApplyListener = {
      waiting,
      note: print,
      started: ({ name }) => progress(`Applying ${name}...`),
      finished: ({ name }) => print(`applied ${name}`),
    };
    if ((await applyFiles(client, pending, listener, limits)) === 0) print('No migration is pending.');
  }
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const workTree = await openWorkTree(invocation.directory);
  const diagnostics: Diagnostic[] = [];
  let client: pg.Client | undefined;
  try {
    const limits: LockLimits = {
      lockTimeout: parseDuration('lock-timeout', invocation.option('lock-timeout')),
      retryFor: parseDuration('retry-for', invocation.option('retry-for')),
    };
    const history = await readHistory(workTree, diagnostics);
    if (history) {
      const chosen = new Set(upTo(history.files, invocation.option('to')));
      client = await connect(invocation.option('connection'));
      await migrate(client, invocation, history, chosen, limits);
    }
  } catch (failure) {
    if (!(failure instanceof Refusal)) throw failure;
    diagnostics.push(failure.diagnostic);
  } finally {
    await client?.end();
  }
  printDiagnostics(diagnostics, (path) => relativePath(workTree.directory, path));
  return hasErrors(diagnostics) ? exitCodes.badInput : exitCodes.fine;
}
