import { unifiedDiff } from '../project/diff';
import type { FileChange } from '../project/plan/plan-types';
import { counted, mendCommand } from '../project/report';
import { type Diagnostic, errorsAmong, hasErrors } from '../syntax/diagnostic';
import { locate } from '../syntax/source';
import { type Colour, print, printDiagnostics, printError } from './terminal';

export interface CheckResult {
  readonly changes: readonly FileChange[];
  readonly diagnostics: readonly Diagnostic[];
  /** Those that `--base` lacks. */
  readonly migrations?: readonly {
    readonly path: string;
    readonly hazards: readonly { readonly kind: string; readonly message: string }[];
  }[];
  showPath(path: string): string;
}

function diffColour(line: string): Colour | undefined {
  if (line.startsWith('@@')) return 'cyan';
  if (line.startsWith('+')) return 'green';
  return line.startsWith('-') ? 'red' : undefined;
}

/** `typedFolder` is the user's own `-C`, which the mending command needs too. */
export function printText({ changes, diagnostics, migrations = [], showPath }: CheckResult, typedFolder: string): void {
  // A record is for the tool; its migration says the same to people.
  for (const change of changes.filter(({ role }) => role !== 'migration record')) {
    print(unifiedDiff({ ...change, path: showPath(change.path) }), diffColour);
  }
  printDiagnostics(diagnostics, showPath);
  for (const { path, hazards } of migrations) {
    print(
      [`New migration: ${showPath(path)}`, ...hazards.map(({ kind, message }) => `  ${kind}: ${message}`)].join('\n'),
    );
  }
  if (changes.length > 0) {
    print(changes.map(({ kind, path }) => `${kind.padEnd(8)} ${showPath(path)}`).join('\n'));
    print(
      `\n${counted(changes.length, 'generated file')} ${changes.length === 1 ? 'is' : 'are'} stale. To mend that, run: ${mendCommand(typedFolder, 'lazy-elephant')}`,
    );
  }
  if (hasErrors(diagnostics)) printError(`${counted(errorsAmong(diagnostics).length, 'error')}.`);
  else if (changes.length === 0) print('Generated files are up to date.');
}

export function printJson({ changes, diagnostics, migrations, showPath }: CheckResult, typedFolder: string): void {
  const report = {
    stale: changes.length > 0,
    command: changes.length > 0 ? mendCommand(typedFolder, 'lazy-elephant') : undefined,
    files: changes.map((change) => {
      const path = showPath(change.path);
      const { kind, role, template } = change;
      return { path, kind, role, template: template && showPath(template), diff: unifiedDiff({ ...change, path }) };
    }),
    diagnostics: diagnostics.map(({ severity, message, hint, path, span }) => {
      const { line, column, endLine, endColumn } = span ? locate(span) : ({} as Partial<ReturnType<typeof locate>>);
      return { severity, path: path && showPath(path), line, column, endLine, endColumn, message, hint };
    }),
    migrations: migrations?.map(({ path, hazards }) => ({ path: showPath(path), hazards })),
  };
  // Escaped here, it passes the guard against workflow commands unchanged.
  print(JSON.stringify(report, undefined, 2).replaceAll('##[', '#\\u0023['));
}
