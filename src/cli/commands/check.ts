import { openWorkTree } from '../../git/trees/work-tree';
import { hasErrors } from '../../syntax/diagnostic';
import { type CheckResult, printJson, printText, reportFormat } from '../check-report';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { planWorkTree } from '../planning';

async function check(invocation: Invocation): Promise<CheckResult> {
  const workTree = await openWorkTree(invocation.directory);
  const ref = invocation.option('base');
  const base =
    ref === undefined ? undefined : await (await import('../../git/trees/base')).openBase(workTree.root, ref);
  const { plan, showPath } = await planWorkTree(invocation, workTree, {
    // Nothing is written, so a destructive migration that is missing can be shown like any other.
    allowDestructive: true,
    openBase: base && (async () => base.tip),
  });
  const result = { changes: plan.changes, diagnostics: plan.diagnostics, showPath };
  if (!base) return result;
  const { reviewMigrations } = await import('../../project/migrations/migration-review');
  const { diagnostics, migrations } = await reviewMigrations(plan, { ...base, tree: workTree.tree });
  return { ...result, diagnostics: [...plan.diagnostics, ...diagnostics], migrations };
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const format = reportFormat(invocation);
  const result = await check(invocation);
  await (format === 'json' ? printJson : printText)(result, invocation.options('C').join('/'));
  if (hasErrors(result.diagnostics)) return exitCodes.badInput;
  return result.changes.length > 0 ? exitCodes.stale : exitCodes.fine;
}
