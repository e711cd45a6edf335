// Gets fix mode's commit onto the branch: by `git push`, or through the API where it must be signed.
import type { NewCommit } from '../../git/fast-import';
import { connectionAdvice, isPassingFault, statusAdvice, statusIn } from '../../git/remote/remote-failure';
import { apiAdvice, describeFailure } from '../api-failure';
import { connectToGitHub, retryDelay, statusOf } from '../github';
import type { Job } from '../job/job';

export type PushResult = { readonly succeeded: true; readonly commit: string } | FailedPush;

export interface FailedPush {
  readonly succeeded: false;
  /** Known when git made it, since a push can succeed and lose its answer. */
  readonly commit?: string;
  readonly detail: string;
  /** Of the HTTP answer, or 0. */
  readonly status: number;
  /** For a cause that has nothing to do with the branch, such as the connection. */
  readonly advice?: string;
  readonly retryDelay?: number;
}

const createCommit = `mutation ($input: CreateCommitOnBranchInput!) {
  createCommitOnBranch(input: $input) { commit { oid } }
}`;

/** Puts one commit on top of `newCommit.parent`, and fails if the branch is no longer there. */
export function pushCommit(job: Job, branch: string, newCommit: NewCommit): Promise<PushResult> {
  return job.inputs.signedCommits ? commitThroughApi(job, branch, newCommit) : push(job, branch, newCommit);
}

async function push(job: Job, branch: string, newCommit: NewCommit): Promise<PushResult> {
  const mirror = await job.mirror();
  const commit = await mirror.commit(newCommit);
  const { succeeded, stderr } = await mirror.push(commit, branch);
  if (succeeded) return { succeeded, commit };
  const status = statusIn(stderr);
  const advice = connectionAdvice(stderr, 'git') ?? statusAdvice(status);
  return {
    succeeded,
    commit,
    detail: stderr.trim(),
    status,
    advice,
    retryDelay: isPassingFault(stderr) ? 1000 : undefined,
  };
}

async function commitThroughApi(
  job: Job,
  branch: string,
  { parent, message, changes }: NewCommit,
): Promise<PushResult> {
  const [headline, ...body] = message.split('\n');
  const input = {
    branch: { repositoryNameWithOwner: job.workflow.repository, branchName: branch },
    expectedHeadOid: parent,
    message: { headline, body: body.join('\n').trim() },
    fileChanges: {
      additions: changes
        .filter(({ kind }) => kind !== 'orphaned')
        .map(({ path, after }) => ({ path, contents: Buffer.from(after).toString('base64') })),
      deletions: changes.filter(({ kind }) => kind === 'orphaned').map(({ path }) => ({ path })),
    },
  };
  try {
    const github = await connectToGitHub(job.workflow, job.inputs.token);
    const data = await github.graphql<{ createCommitOnBranch: { commit: { oid: string } } }>(createCommit, { input });
    return { succeeded: true, commit: data.createCommitOnBranch.commit.oid };
  } catch (thrown) {
    return {
      succeeded: false,
      detail: describeFailure(thrown),
      status: statusOf(thrown),
      advice: apiAdvice(thrown),
      retryDelay: retryDelay(thrown, 0),
    };
  }
}
