import { findCheckout, tryAtPlainRoot } from '../../git/checkout';
import { Git } from '../../git/git';
import { indexTree } from '../../git/trees/stored-tree';
import { workTree } from '../../git/trees/work-tree';
import { planProjects } from '../../project/plan/plan';
import { hasErrors, noticesAmong, Refusal } from '../../syntax/diagnostic';
import { type ExitCode, exitCodes, type Invocation } from '../command';
import { planCommit } from '../hook/unstaged-migrations';
import { openCache } from '../open-cache';
import { print, printDiagnostics, progress } from '../terminal';

/** Judges what is being committed, that is, the index. */
export async function run(invocation: Invocation): Promise<ExitCode> {
  if (invocation.flag('check') && invocation.flag('stage')) {
    throw new Refusal(undefined, '`--check` writes nothing, so `--stage` has nothing to stage.', 'Use one of them.');
  }
  const start = new Git(invocation.directory);
  const rootIndex = await tryAtPlainRoot(start, indexTree);
  const checkout = rootIndex ? { git: start, directory: '' } : await findCheckout(start);
  if (!checkout) {
    throw new Refusal(undefined, 'The hook needs git and a git repository.', 'Outside one, use `generate` or `check`.');
  }
  const { git, directory } = checkout;
  const index = rootIndex ?? (await indexTree(git));
  const request = { directory, now: new Date(), cache: openCache(git.folder, invocation), progress };
  const commitPlan = invocation.flag('check')
    ? { plan: await planProjects(index, { ...request, allowDestructive: true }), unstagedMigrations: [] }
    : await planCommit({ index, disk: workTree(git) }, request);
  progress('');
  const { changes, diagnostics } = commitPlan.plan;
  const isStale = changes.length > 0 || commitPlan.unstagedMigrations.length > 0;
  if (!isStale && !hasErrors(diagnostics)) {
    printDiagnostics(noticesAmong(diagnostics));
    if (invocation.flag('by-hand'))
      print('The staged output matches the staged templates. Stage your changes to them first.');
    return exitCodes.fine;
  }
  printDiagnostics(diagnostics);
  if (hasErrors(diagnostics)) return exitCodes.badInput;

  const { regenerate, report } = await import('../hook/stale-commit');
  const hookRun = { git, index, directory, mayStage: invocation.flag('stage'), isByHand: invocation.flag('by-hand') };
  return invocation.flag('check') ? report(changes, hookRun) : regenerate(commitPlan, hookRun);
}
