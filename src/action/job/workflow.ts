import { existsSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';

export interface PullRequest {
  readonly number: number;
  readonly headCommit: string;
  readonly headBranch: string;
  /** `owner/name`; absent when the fork was deleted. */
  readonly headRepository?: string;
  readonly baseBranch: string;
  readonly isOpen: boolean;
}

/** What the runner says about the job and the event that started it. */
export interface Workflow {
  readonly event: string;
  /** `owner/name` */
  readonly repository: string;
  readonly commit: string;
  readonly ref: string;
  readonly pullRequest?: PullRequest;
  /** The commit that a merge queue's entry is built on. */
  readonly queueBase?: string;
  /** Tells this job from every other in the repository, and stays the same from run to run. */
  readonly job: string;
  readonly isRerun: boolean;
  readonly workspace: string;
  readonly temporaryFolder: string;
  readonly serverUrl: string;
  readonly apiUrl: string;
  readonly graphqlUrl: string;
}

interface Payload {
  readonly pull_request?: {
    readonly number?: number;
    readonly state?: string;
    readonly head?: { readonly sha?: string; readonly ref?: string; readonly repo?: { readonly full_name: string } };
    readonly base?: { readonly ref?: string };
  };
  readonly merge_group?: { readonly base_sha: string };
}

export function readWorkflow(environment: NodeJS.ProcessEnv): Workflow {
  const { GITHUB_EVENT_PATH: path, RUNNER_TEMP: temporaryFolder } = environment;
  const payload: Payload = (path && existsSync(path) && JSON.parse(readFileSync(path, 'utf8').trim() || '{}')) || {};
  const apiUrl = withoutSlash(environment.GITHUB_API_URL || 'https://api.github.com');
  return {
    event: environment.GITHUB_EVENT_NAME ?? '',
    repository: environment.GITHUB_REPOSITORY ?? '',
    commit: environment.GITHUB_SHA ?? '',
    ref: environment.GITHUB_REF ?? '',
    pullRequest: pullRequestOf(payload, environment),
    queueBase: payload.merge_group?.base_sha,
    job: `${environment.GITHUB_WORKFLOW}\n${environment.GITHUB_JOB}`,
    isRerun: Number(environment.GITHUB_RUN_ATTEMPT) > 1,
    workspace: environment.GITHUB_WORKSPACE || process.cwd(),
    temporaryFolder: temporaryFolder || tmpdir(),
    serverUrl: withoutSlash(environment.GITHUB_SERVER_URL || 'https://github.com'),
    apiUrl,
    graphqlUrl: environment.GITHUB_GRAPHQL_URL || `${apiUrl.replace(/\/v3$/, '')}/graphql`,
  };
}

/** Local runners make up events that lack fields. */
function pullRequestOf({ pull_request: pull }: Payload, environment: NodeJS.ProcessEnv): PullRequest | undefined {
  if (!pull?.number || !pull.head?.sha) return undefined;
  return {
    number: pull.number,
    headCommit: pull.head.sha,
    headBranch: pull.head.ref ?? environment.GITHUB_HEAD_REF ?? '',
    headRepository: pull.head.repo?.full_name,
    baseBranch: pull.base?.ref ?? environment.GITHUB_BASE_REF ?? '',
    isOpen: pull.state !== 'closed',
  };
}

export function isFromFork({ pullRequest, repository }: Workflow): boolean {
  return pullRequest !== undefined && pullRequest.headRepository !== repository;
}

/** Nothing for a ref that is not a branch. */
export function branchOf(ref = ''): string | undefined {
  return /^refs\/heads\/(.+)/.exec(ref)?.[1];
}

function withoutSlash(url: string): string {
  return url.replace(/\/+$/, '');
}
