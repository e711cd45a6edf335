import type pg from 'pg';
import { connect } from '../../database/connection';
import { matchHistory } from '../../database/verify/match-history';
import { readDatabaseHistory, readingOnly, textQuery } from '../../database/verify/read-database';
import { openWorkTree } from '../../git/trees/work-tree';
import { relativePath } from '../../project/files/paths';
import { type ProjectSql, readProjectSql } from '../../project/verify/project-sql';
import { isUntouched } from '../../project/verify/replay-files';
import { type Diagnostic, errorsAmong, hasErrors, Refusal } from '../../syntax/diagnostic';
import { type AppliedMigration, DatabaseVerifier, readLiveDatabase } from '../../verify/verify-database';
import { diagnosticJson, printAsJson, reportFormat } from '../check-report';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { type History, readHistory } from '../migration-history';
import { printDiagnostics, progress } from '../terminal';
import { verifyQueries } from '../verify/verify-queries';
import { isDifferent, printVerifyJson, printVerifyText, type VerifyResult } from '../verify/verify-report';

async function verify(
  client: pg.Client,
  { files }: History,
  project: ProjectSql,
): Promise<Omit<VerifyResult, 'showPath'>> {
  progress('Reading the database...');
  const [had, live] = await readingOnly(
    client,
    async () => [await readDatabaseHistory(client), await readLiveDatabase(textQuery(client))] as const,
  );
  const history = matchHistory(files, had);
  const migrations = history.applied.map(({ record, ...file }): AppliedMigration => {
    return { ...file, origin: record && isUntouched(file.text, record) ? 'generated' : 'edited' };
  });
  const verifier = new DatabaseVerifier();
  try {
    const verdict = await verifier.compare(migrations, live, {
      ...project,
      isBaselined: had.rows.some(({ baselined }) => baselined),
      progress: (done) => progress(`Replaying migration ${done + 1} of ${migrations.length}...`),
    });
    const isBehind = history.pending.length > 0 || had.begun.size > 0;
    const queries = await verifyQueries(client, project.queries, isBehind ? verifier.replay : undefined);
    return { version: live.version, history, verdict, queries, queryCount: project.queries.length };
  } finally {
    await verifier.close();
  }
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const format = reportFormat(invocation);
  const workTree = await openWorkTree(invocation.directory);
  const showPath = (path: string): string => relativePath(workTree.directory, path);
  const diagnostics: Diagnostic[] = [];
  let client: pg.Client | undefined;
  try {
    const history = await readHistory(workTree, diagnostics);
    const project = history && (await readProjectSql(workTree.tree, history, diagnostics, progress));
    if (history && project && !hasErrors(diagnostics)) {
      client = await connect(invocation.option('connection'));
      const result = { ...(await verify(client, history, project)), showPath };
      (format === 'json' ? printVerifyJson : printVerifyText)(result);
      return isDifferent(result) ? exitCodes.stale : exitCodes.fine;
    }
  } catch (failure) {
    if (!(failure instanceof Refusal)) throw failure;
    diagnostics.push(failure.diagnostic);
  } finally {
    await client?.end();
  }
  const errors = errorsAmong(diagnostics);
  if (format === 'json') printAsJson({ diagnostics: errors.map((each) => diagnosticJson(each, showPath)) });
  else printDiagnostics(errors, showPath);
  return exitCodes.badInput;
}
