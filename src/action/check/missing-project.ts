// Says why the job found nothing to check. In a workflow the cause is mostly where the repository was checked out.
import { existsSync, readdirSync } from 'node:fs';
import { join, posix, relative, resolve, sep } from 'node:path';
import { configFileName } from '../../project/files/file-tree';
import { nothingFound } from '../../project/plan/plan';
import type { Plan } from '../../project/plan/plan-types';
import type { Diagnostic } from '../../syntax/diagnostic';
import type { Job } from '../job/job';
import type { CheckedCommit } from './checked-commit';

/** How many folders deep a checkout is looked for. */
const searchDepth = 4;

export function missingProject(job: Job, checked: CheckedCommit, plan: Plan): Diagnostic | undefined {
  const nothing = nothingFound(plan, job.directory);
  return nothing && { ...nothing, hint: adviceFor(job, checked) };
}

function adviceFor({ workflow: { workspace }, inputs, checkout, workTree }: Job, { tree }: CheckedCommit): string {
  const wanted = relative(workspace, resolve(workspace, inputs.workingDirectory)).split(sep).join('/');
  const others = checkoutsBelow(workspace, '', searchDepth).filter((path) => !`${wanted}/`.startsWith(`${path}/`));
  // The input may be right but for the checkout's own folder.
  const choices = others.map((path) => (existsSync(join(workspace, path, wanted)) ? posix.join(path, wanted) : path));
  const [first] = choices;
  if (!checkout && choices.length === 1) {
    return `The repository is checked out in \`${others[0]}\`. Set \`working-directory: ${first}\`.`;
  }
  if (first !== undefined) {
    const list = choices.map((path) => `\`${path}\``).join(', ');
    return `The workspace has several checkouts. If the project is in another, set \`working-directory\` to it: ${list}.`;
  }
  if (!checkout && tree === workTree) {
    if (readdirSync(workspace).length === 0) return 'The workspace is empty. Run `actions/checkout` before this step.';
    return 'The workspace has no git checkout. Check that `actions/checkout` runs before this step, and `working-directory`.';
  }
  return `Check \`working-directory\` and any \`sources\` in ${configFileName}, or start a project with \`lazy-elephant init\`.`;
}

/** Paths from the workspace. A submodule, whose `.git` is a file, is no checkout of the job's. */
function checkoutsBelow(workspace: string, folder: string, depth: number): string[] {
  if (folder !== '' && existsSync(join(workspace, folder, '.git/HEAD'))) return [folder];
  if (depth === 0) return [];
  return subfoldersOf(join(workspace, folder))
    .filter((name) => name !== '.git' && name !== 'node_modules')
    .flatMap((name) => checkoutsBelow(workspace, posix.join(folder, name), depth - 1));
}

function subfoldersOf(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
  } catch {
    return [];
  }
}
