import type { ReviewedMigration } from '../project/migrations/migration-review';
import type { FileChange } from '../project/plan/plan-types';
import { counted, hazardLabel, mendCommand } from '../project/report';
import { type Diagnostic, errorsAmong, hasErrors, Refusal } from '../syntax/diagnostic';
import { locate } from '../syntax/source';
import type { Invocation } from './command';
import { type Colour, print, printDiagnostics, printError } from './terminal';

export interface CheckResult {
  readonly changes: readonly FileChange[];
  readonly diagnostics: readonly Diagnostic[];
  /** Those that `--base` lacks. */
  readonly migrations?: readonly ReviewedMigration[];
  showPath(path: string): string;
}

/** Each change under the path that the reader needs. Only a stale run loads the library that makes diffs. */
async function withDiffs({ changes, showPath }: CheckResult): Promise<(FileChange & { diff: string })[]> {
  if (changes.length === 0) return [];
  const { unifiedDiff } = await import('../project/diff');
  return changes.map((change) => {
    const shown = { ...change, path: showPath(change.path) };
    return { ...shown, diff: unifiedDiff(shown) };
  });
}

function diffColour(line: string): Colour | undefined {
  if (line.startsWith('@@')) return 'cyan';
  if (line.startsWith('+')) return 'green';
  return line.startsWith('-') ? 'red' : undefined;
}

/** `typedFolder` is the user's own `-C`, which the mending command needs too. */
export async function printText(result: CheckResult, typedFolder: string): Promise<void> {
  const { changes, diagnostics, migrations = [], showPath } = result;
  // A record is for the tool; its migration says the same to people.
  for (const { role, diff } of await withDiffs(result)) if (role !== 'migration record') print(diff, diffColour);
  printDiagnostics(diagnostics, showPath);
  for (const { path, hazards, isPending } of migrations) {
    const marks = hazards.map(({ kind, message }) => `  ${hazardLabel(kind)}: ${message}`);
    print([`${isPending ? 'Missing' : 'New'} migration: ${showPath(path)}`, ...marks].join('\n'));
  }
  if (changes.length > 0) {
    print(changes.map(({ kind, path }) => `${kind.padEnd(8)} ${showPath(path)}`).join('\n'));
    print(
      `\n${counted(changes.length, 'generated file')} ${changes.length === 1 ? 'is' : 'are'} stale. To mend that, run: ${mendCommand(typedFolder)}`,
    );
  }
  if (hasErrors(diagnostics)) printError(`${counted(errorsAmong(diagnostics).length, 'error')}.`);
  else if (changes.length === 0) print('Generated files are up to date.');
}

export async function printJson(result: CheckResult, typedFolder: string): Promise<void> {
  const { changes, diagnostics, migrations, showPath } = result;
  const report = {
    stale: changes.length > 0,
    command: changes.length > 0 ? mendCommand(typedFolder) : undefined,
    files: (await withDiffs(result)).map(({ path, kind, role, template, diff }) => ({
      path,
      kind,
      role,
      template: template && showPath(template),
      diff,
    })),
    diagnostics: diagnostics.map((each) => diagnosticJson(each, showPath)),
    migrations: migrations?.map(({ path, hazards, isPending }) => ({
      path: showPath(path),
      pending: isPending,
      hazards,
    })),
  };
  printAsJson(report);
}

export function diagnosticJson(diagnostic: Diagnostic, showPath: (path: string) => string): object {
  const { severity, message, hint, path, span } = diagnostic;
  const { line, column, endLine, endColumn } = span ? locate(span) : ({} as Partial<ReturnType<typeof locate>>);
  return { severity, path: path && showPath(path), line, column, endLine, endColumn, message, hint };
}

export function reportFormat(invocation: Invocation): 'text' | 'json' {
  const format = invocation.option('format') ?? 'text';
  if (format === 'text' || format === 'json') return format;
  throw new Refusal(undefined, `Unknown format \`${format}\`.`, 'Use `--format text` or `--format json`.');
}

export function printAsJson(report: object): void {
  // Escaped here, it passes the guard against workflow commands unchanged.
  print(JSON.stringify(report, undefined, 2).replaceAll('##[', '#\\u0023['));
}
