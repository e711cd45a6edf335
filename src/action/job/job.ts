import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { setSecret } from '@actions/core';
import { type CheckoutState, findCheckout, stateOf } from '../../git/checkout';
import { Mirror } from '../../git/remote/mirror';
import type { Remote } from '../../git/remote/remote-settings';
import { runnerGit } from '../../git/runner-git';
import { workTree } from '../../git/trees/work-tree';
import { diskTree } from '../../project/disk/disk-tree';
import type { FileTree } from '../../project/files/file-tree';
import { planProjects } from '../../project/plan/plan';
import type { Plan, PlanRequest } from '../../project/plan/plan-types';
import { Refusal } from '../../syntax/diagnostic';
import type { Inputs } from './inputs';
import type { Log } from './log';
import { withTemporaryFolder } from './temporary-folder';
import type { Workflow } from './workflow';

/** One run of the Action: what it was asked, and where it finds the repository. */
export interface Job {
  readonly inputs: Inputs;
  readonly workflow: Workflow;
  readonly log: Log;
  /** The working directory, from the repository root. */
  readonly directory: string;
  readonly workTree: FileTree;
  /** Absent when the files came without `.git`. */
  readonly checkout?: CheckoutState;
  /** False when the job checked out another repository, about which the event says nothing. */
  readonly isEventsRepository: boolean;
  /** Where a branch of the repository stood when the checkout fetched it, if it did. */
  fetchedTip(branch: string): Promise<string | undefined>;
  mirror(): Promise<Mirror>;
  /** For a report, which shows a destructive migration like any other. */
  plan(tree: FileTree, openBase?: PlanRequest['openBase']): Promise<Plan>;
  /** For a diagram, which needs no queries and so no engine. */
  planSchemas(tree: FileTree): Promise<Plan>;
  /** For a commit, which never holds a destructive migration that nobody allowed. */
  planToWrite(tree: FileTree, openBase: PlanRequest['openBase']): Promise<Plan>;
}

export async function withJob<Result>(
  given: Pick<Job, 'inputs' | 'workflow' | 'log'>,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  const { inputs, workflow, log } = given;
  const remote = remoteOf(workflow, inputs.token);
  const wanted = workingFolder(workflow.workspace, inputs.workingDirectory);
  return withTemporaryFolder(workflow.temporaryFolder, log, async (temporaryFolder) => {
    // On pull_request_target the folder may exist only in the pull request.
    const start = nearestFolder(wanted);
    const git = runnerGit(start, workflow.workspace, temporaryFolder);
    const checkout = await findCheckout(git);
    const state = checkout && (await stateOf(checkout));
    const parts = checkout ? [checkout.directory, relative(start, wanted)] : [relative(workflow.workspace, wanted)];
    const directory = posix.join(...parts.flatMap((part) => part.split(sep))).replace(/^\.$/, '');
    const now = new Date();
    const source = { remote, checkout: checkout?.git, commit: state?.commit ?? workflow.commit };
    let mirror: Promise<Mirror> | undefined;
    return work({
      ...given,
      directory,
      workTree: checkout ? workTree(checkout.git) : diskTree(workflow.workspace),
      checkout: state,
      isEventsRepository: isEventsRepository(workflow, state),
      fetchedTip: async (branch) =>
        checkout?.git.optionalText(['rev-parse', '--verify', `refs/remotes/origin/${branch}`]),
      mirror: () => (mirror ??= Mirror.create(git, temporaryFolder, source)),
      plan: (tree, openBase) => planProjects(tree, { directory, now, openBase, allowDestructive: true }),
      planSchemas: (tree) => planProjects(tree, { directory, now, allowDestructive: true, skipQueries: true }),
      planToWrite: (tree, openBase) => planProjects(tree, { directory, now, openBase }),
    });
  });
}

function remoteOf({ serverUrl, repository }: Workflow, token: string): Remote {
  const url = `${serverUrl}/${repository}`;
  if (!token) return { url };
  const credentials = Buffer.from(`x-access-token:${token}`).toString('base64');
  setSecret(token);
  setSecret(credentials);
  return { url, authorization: `Basic ${credentials}` };
}

function workingFolder(workspace: string, workingDirectory: string): string {
  const folder = resolve(workspace, workingDirectory);
  const fromWorkspace = relative(workspace, folder);
  if (fromWorkspace.split(sep)[0] !== '..' && !isAbsolute(fromWorkspace)) return folder;
  throw new Refusal(
    undefined,
    `The input \`working-directory\` is \`${workingDirectory}\`, which is outside the workspace.`,
    'Name a folder of the checked-out repository.',
  );
}

function nearestFolder(path: string): string {
  return existsSync(path) && statSync(path).isDirectory() ? path : nearestFolder(dirname(path));
}

function isEventsRepository({ commit, repository, pullRequest }: Workflow, checkout?: CheckoutState): boolean {
  if (!checkout?.originUrl || checkout.commit === commit || checkout.commit === pullRequest?.headCommit) return true;
  return [repository, pullRequest?.headRepository].some((name) => isCloneOf(checkout, name));
}

/** `repository` is `owner/name`. */
export function isCloneOf({ originUrl = '' }: CheckoutState, repository: string | undefined): boolean {
  const origin = /[^/:]+\/[^/]+$/.exec(originUrl.replace(/(\.git)?\/*$/, ''))?.[0];
  return origin !== undefined && origin.toLowerCase() === repository?.toLowerCase();
}
