// What `verify` prints.
import type { MatchedHistory } from '../../database/verify/match-history';
import { counted } from '../../project/report';
import { listed, spanOfFault, unverifiedWarning } from '../../project/verify/unverified-warning';
import { sentence } from '../../queries/faults/wording';
import type { DatabaseObject } from '../../schema/database-objects';
import { type Diagnostic, error, hasErrors, notice, warning } from '../../syntax/diagnostic';
import { type Difference, definitionOf, objectOf } from '../../verify/compare/differences';
import type { DatabaseVerdict } from '../../verify/verify-database';
import { diagnosticJson, printAsJson } from '../check-report';
import { print, printDiagnostics } from '../terminal';
import type { QueryVerdict } from './verify-queries';

export interface VerifyResult {
  /** The server's major version. */
  readonly version: number;
  readonly history: MatchedHistory;
  readonly verdict: DatabaseVerdict;
  readonly queryCount: number;
  readonly queries: readonly QueryVerdict[];
  showPath(path: string): string;
}

function historyErrors({ applied, changed, unknown }: MatchedHistory): Diagnostic[] {
  const strangers = error(
    undefined,
    `This database has had migrations that are not in the folder: ${listed(unknown, 10)}.`,
    'Run `verify` at the commit that was deployed. What they made shows as a difference here, so no SQL is offered to undo it.',
  );
  return [
    ...(unknown.length > 0 ? [strangers] : []),
    ...changed.map(({ path, name }) =>
      error(
        path,
        `${name} has changed since this database had it, so the database is compared with its present text.`,
        'Restore the file, and put the change into a new migration. `apply` refuses to go on until then.',
      ),
    ),
    ...applied.flatMap(({ path, name, stepsDone }) => {
      const message = `This database has had only ${counted(stepsDone ?? 0, 'step')} of ${name}, and is compared with those.`;
      return stepsDone === undefined
        ? []
        : error(path, message, 'Run `apply` to finish it, unless one is running now.');
    }),
  ];
}

function queryDiagnostic({ query, state, message, order }: QueryVerdict, version: number): Diagnostic {
  const name = `${query.name}${order === undefined ? '' : ` in the order \`${order}\``}`;
  if (state === 'waiting')
    return notice(
      query.span,
      sentence(`${name} waits for a pending migration: ${message}`),
      'Run `apply` before you deploy it.',
    );
  if (state === 'unchecked') {
    const hint = 'The role needs USAGE on the schemas that the query names, and no table may be locked for long.';
    return warning(query.span, sentence(`${name} was not checked: ${message}`), hint);
  }
  const hint = `Mend any difference that it runs into. Otherwise it may use what PostgreSQL ${version} lacks, or what no migration makes: \`check\` asks PostgreSQL 19, and trusts the stubs.`;
  return error(query.span, sentence(`this server refuses ${name}: ${message}`), hint);
}

function diagnosticsOf({ history, verdict, queries, version }: VerifyResult): Diagnostic[] {
  return [
    ...historyErrors(history),
    ...queries.map((each) => queryDiagnostic(each, version)),
    ...unverifiedWarning(verdict.unverified, (fault) => {
      const file = history.applied[fault.file];
      return file && spanOfFault(file, fault);
    }),
  ];
}

export function isDifferent(result: VerifyResult): boolean {
  return result.verdict.differences.length > 0 || hasErrors(diagnosticsOf(result));
}

function mendOf({ history, verdict }: VerifyResult): string {
  return history.unknown.length > 0 ? '' : verdict.mend;
}

function differenceText(difference: Difference): string {
  const { state, key, expected, actual } = difference;
  const side = (label: string, object: DatabaseObject | undefined): string[] =>
    object ? [`  ${label} ${definitionOf(object).replaceAll('\n', `\n${' '.repeat(14)}`)}`] : [];
  // The SQL below has the whole of what is missing.
  const isShort = state !== 'missing' || /^(column|constraint|index)$/.test(objectOf(difference).kind);
  return [
    `${state.padEnd(7)} ${key}`,
    ...(isShort ? side('migrations:', expected) : []),
    ...side('database:  ', actual),
  ].join('\n');
}

function summary(result: VerifyResult): string {
  const { history, verdict, queries, queryCount } = result;
  const { length } = verdict.differences;
  const had = `the ${counted(history.applied.length, 'migration')} that it has had`;
  const schema =
    length > 0
      ? `The database has ${counted(length, 'difference')} from ${had}.`
      : `The database matches ${had}${verdict.undecided.length > 0 ? ', as far as it could be verified' : ''}.`;
  const accepted = ` The server accepts ${queryCount - queries.length} of ${queryCount} ${queryCount === 1 ? 'query' : 'queries'}.`;
  return `${length === 0 && history.unknown.length > 0 ? 'The database has had more than the folder holds.' : schema}${queryCount > 0 ? accepted : ''}`;
}

export function printVerifyText(result: VerifyResult): void {
  const { history, verdict, showPath } = result;
  printDiagnostics(diagnosticsOf(result), showPath);
  const mend = mendOf(result);
  const others = verdict.others.map(({ key }) => key);
  const paragraphs = [
    verdict.differences.map(differenceText).join('\n'),
    mend && `This SQL would mend the database. Read it first: what could lose data is commented out.\n\n${mend}`,
    verdict.undecided.length > 0
      ? `Different, but not judged, since the embedded PostgreSQL cannot tell what the migrations made of it: ${listed(verdict.undecided, 20)}.`
      : '',
    others.length > 0 ? `Only in the database, and no difference: ${listed(others, 10)}.` : '',
    history.pending.map(({ name }) => `pending ${name}`).join('\n'),
    summary(result),
  ];
  print(paragraphs.filter(Boolean).join('\n\n'));
}

export function printVerifyJson(result: VerifyResult): void {
  const { history, verdict, queries, version, showPath } = result;
  const names = (files: readonly { readonly name: string }[]): string[] => files.map(({ name }) => name);
  printAsJson({
    different: isDifferent(result),
    serverVersion: version,
    migrations: {
      applied: names(history.applied.filter(({ stepsDone }) => stepsDone === undefined)),
      partlyApplied: names(history.applied.filter(({ stepsDone }) => stepsDone !== undefined)),
      pending: names(history.pending),
      changed: names(history.changed),
      unknown: history.unknown,
    },
    differences: verdict.differences.map((each) => ({
      state: each.state,
      object: each.key,
      kind: objectOf(each).kind,
      expected: each.expected && definitionOf(each.expected),
      actual: each.actual && definitionOf(each.actual),
    })),
    sql: mendOf(result),
    undecided: verdict.undecided,
    others: verdict.others.map(({ key }) => key),
    queries: queries.map(({ query, ...rest }) => ({
      name: query.name,
      path: showPath(query.span.source.path),
      ...rest,
    })),
    diagnostics: diagnosticsOf(result).map((each) => diagnosticJson(each, showPath)),
  });
}
