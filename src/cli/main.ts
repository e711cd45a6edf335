import packageFile from '../../package.json';
import { type Diagnostic, error, messageOf, Refusal } from '../syntax/diagnostic';
import { asksForJson, parseCommandLine } from './arguments';
import { printJson } from './check-report';
import { type ExitCode, exitCodes } from './command';
import { commandHelp, generalHelp } from './help';
import { print, printDiagnostics, printError, progress } from './terminal';
import { tuneForShortRun } from './v8-flags';

async function dispatch(args: string[]): Promise<ExitCode> {
  const line = parseCommandLine(args);
  switch (line.kind) {
    case 'version':
      print(packageFile.version);
      return exitCodes.fine;
    case 'help':
      print(line.name && line.command ? commandHelp(line.name, line.command) : generalHelp());
      return exitCodes.fine;
    case 'nothing':
      printError(generalHelp());
      return exitCodes.badInput;
    case 'run': {
      const { run } = await line.command.load();
      // Not earlier: under other flags, Node would compile its own modules instead of taking them ready-made.
      tuneForShortRun();
      return run(line.invocation);
    }
  }
}

function diagnosticOf(failure: unknown): Diagnostic {
  if (failure instanceof Refusal) return failure.diagnostic;
  const cause = messageOf(failure);
  return error(
    undefined,
    `Lazy Elephant failed unexpectedly: ${cause}`,
    'Please report it, with the template that causes it.',
  );
}

/** A program that asked for JSON gets JSON, whatever went wrong. */
async function reportFailure(diagnostic: Diagnostic, args: readonly string[]): Promise<void> {
  if (asksForJson(args)) await printJson({ changes: [], diagnostics: [diagnostic], showPath: (path) => path }, '');
  else printDiagnostics([diagnostic]);
}

export async function runCommandLine(args: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early; the exit code still tells the result.
  process.stdout.on('error', () => {});
  try {
    process.exitCode = await dispatch(args);
  } catch (failure) {
    await reportFailure(diagnosticOf(failure), args);
    process.exitCode = exitCodes.badInput;
  }
  progress('');
}
