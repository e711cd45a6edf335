import { openWorkTree, type WorkTree } from '../../git/trees/work-tree';
import { unlistedTemplateNotices } from '../../project/discovery/unlisted-templates';
import { applyChanges } from '../../project/disk/write';
import type { FileChange } from '../../project/plan/plan-types';
import { unlistedQueryNotices } from '../../project/queries/unlisted-queries';
import { counted } from '../../project/report';
import { errorsAmong, hasErrors, Refusal } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { type PlannedRun, planWorkTree } from '../planning';
import { print, printDiagnostics, printError, progress } from '../terminal';

const verbs = { missing: 'created', changed: 'updated', orphaned: 'deleted' } as const;
const mostListed = 40;

function report(changes: readonly FileChange[], showPath: (path: string) => string): void {
  // A migration is what the user must read, so it is listed however long the list gets.
  const listed = changes.filter(({ role }, index) => index < mostListed || role === 'migration');
  const lines = listed.map(({ kind, path }) => `${verbs[kind]} ${showPath(path)}`);
  if (listed.length < changes.length) lines.push(`... and ${counted(changes.length - listed.length, 'more file')}`);
  print(lines.length > 0 ? lines.join('\n') : 'Generated files are up to date.');
}

async function planAll(
  invocation: Invocation,
  workTree: WorkTree,
  request: Parameters<typeof planWorkTree>[2],
): Promise<PlannedRun> {
  if (invocation.flag('replan')) return (await import('../replan')).replan(invocation, workTree, request);
  const run = await planWorkTree(invocation, workTree, request);
  if (!errorsAmong(run.plan.diagnostics).some(({ hint }) => hint.includes('--allow-destructive'))) return run;
  return { ...run, plan: await (await import('../replan')).withReplanAdvice(invocation, run, request) };
}

export async function run(invocation: Invocation): Promise<ExitCode> {
  const { directory, positionals } = invocation;
  const [input, outputFolder] = positionals;
  const request = { migrationName: invocation.option('name'), allowDestructive: invocation.flag('allow-destructive') };
  if (invocation.option('base') !== undefined && !invocation.flag('replan')) {
    throw new Refusal(
      undefined,
      '`--base` only says which migrations `--replan` replaces.',
      'Add `--replan`, or leave it out.',
    );
  }
  if (
    input !== undefined &&
    (request.migrationName !== undefined || request.allowDestructive || invocation.flag('replan'))
  ) {
    throw new Refusal(undefined, 'A one-off writes no migration.', 'Leave out the path to generate the whole project.');
  }
  const allowDowngrade = invocation.flag('allow-downgrade');
  const workTree = await openWorkTree(directory);
  const { root, plan, showPath } =
    input === undefined
      ? await planAll(invocation, workTree, { ...request, upgrade: true, allowDowngrade, allowFailingMigration: true })
      : await (await import('../one-off')).planOneOff(workTree, directory, input, outputFolder, allowDowngrade);
  printDiagnostics(plan.diagnostics, showPath);
  if (hasErrors(plan.diagnostics)) {
    printError(`${counted(errorsAmong(plan.diagnostics).length, 'error')}. Nothing was written.`);
    return exitCodes.badInput;
  }
  applyChanges(root, plan.changes, (done) => {
    if (done % 200 === 0) progress(`Writing ${done} of ${plan.changes.length} files...`);
  });
  // Whoever expected something to happen may have put a template or query where it is not read.
  if (plan.changes.length === 0 && input === undefined) {
    printDiagnostics(await unlistedTemplateNotices(workTree.tree, workTree.directory, plan.projects), showPath);
    printDiagnostics(await unlistedQueryNotices(workTree.tree, plan.projects), showPath);
  }
  report(plan.changes, showPath);
  return exitCodes.fine;
}
