import { hasErrors, Refusal } from '../../syntax/diagnostic';
import { type CheckResult, printJson, printText } from '../check-report';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { planWorkTree } from '../planning';

async function check(invocation: Invocation): Promise<CheckResult> {
  // Nothing is written, so a destructive migration that is missing can be shown like any other.
  const { root, plan, showPath } = await planWorkTree(invocation.directory, { allowDestructive: true });
  const result = { changes: plan.changes, diagnostics: plan.diagnostics, showPath };
  const ref = invocation.option('base');
  if (ref === undefined) return result;
  const { openBase } = await import('../../git/base');
  const { reviewMigrations } = await import('../../project/migrations/migration-review');
  const { diagnostics, migrations } = await reviewMigrations(plan, await openBase(root, ref));
  return { ...result, diagnostics: [...plan.diagnostics, ...diagnostics], migrations };
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const format = invocation.option('format') ?? 'text';
  if (format !== 'text' && format !== 'json') {
    throw new Refusal(undefined, `Unknown format \`${format}\`.`, 'Use `--format text` or `--format json`.');
  }
  const result = await check(invocation);
  (format === 'json' ? printJson : printText)(result, invocation.options('C').join('/'));
  if (hasErrors(result.diagnostics)) return exitCodes.badInput;
  return result.changes.length > 0 ? exitCodes.stale : exitCodes.fine;
}
