import { counted, formatDiagnostic, printable, withoutWorkflowCommands } from '../project/report';
import { type Diagnostic, errorsAmong } from '../syntax/diagnostic';

const colours = { red: 31, green: 32, yellow: 33, cyan: 36 } as const;
export type Colour = keyof typeof colours;
/** Picks a colour for a line, or none. */
export type Palette = (line: string) => Colour | undefined;

const severityColours = { error: 'red', warning: 'yellow', notice: 'cyan' } as const;
const mostDiagnostics = 500;
let showsProgress = false;

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

function write(stream: NodeJS.WriteStream, text: string, palette?: Palette): void {
  progress('');
  // The hook and the command line also run inside workflows.
  const safe = process.env.GITHUB_ACTIONS ? withoutWorkflowCommands(printable(text)) : printable(text);
  const coloured = palette && !process.env.NO_COLOR && isTerminal(stream);
  const paint = (line: string): string => {
    const colour = palette?.(line);
    return colour ? `\x1b[${colours[colour]}m${line}\x1b[0m` : line;
  };
  stream.write(`${coloured ? safe.replace(/^.+$/gm, paint) : safe}\n`);
}

/** Adds the line end. */
export function print(text: string, palette?: Palette): void {
  write(process.stdout, text, palette);
}

export function printError(text: string, palette?: Palette): void {
  write(process.stderr, text, palette);
}

/** One line that the next one replaces, on a terminal only. */
export function progress(text: string): void {
  if ((text === '' && !showsProgress) || !isTerminal(process.stderr)) return;
  showsProgress = text !== '';
  process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[], showPath?: (path: string) => string): void {
  const errors = errorsAmong(diagnostics);
  // In a flood, errors must not be the ones left out.
  const shown = diagnostics.length > mostDiagnostics && errors.length > 0 ? errors : diagnostics;
  for (const diagnostic of shown.slice(0, mostDiagnostics)) {
    const colour = severityColours[diagnostic.severity];
    printError(`${formatDiagnostic(diagnostic, showPath)}\n`, (line) =>
      /^(\S| +\| )/.test(line) ? colour : undefined,
    );
  }
  const left = diagnostics.length - Math.min(shown.length, mostDiagnostics);
  if (left > 0) printError(`Not shown: ${counted(left, 'more message')}.`);
}
