// The client for GitHub's API, and when to retry a call.
import { setTimeout as sleep } from 'node:timers/promises';
import type { getOctokit } from '@actions/github';
import { isUntrusted } from '../git/remote/remote-failure';
import type { Workflow } from './job/workflow';

export interface GitHub {
  readonly api: ReturnType<typeof getOctokit>;
  readonly repository: { readonly owner: string; readonly repo: string };
  graphql<Data>(query: string, variables?: Record<string, unknown>): Promise<Data>;
  /** Of these comments, those that the token's owner wrote. Anyone can paste a marker. */
  ownAmong<Comment extends Authored>(comments: readonly Comment[]): Promise<Comment[]>;
}

interface Authored {
  readonly user: { readonly login: string } | null;
}

interface Failure {
  readonly status?: number;
  readonly response?: { readonly headers?: Readonly<Record<string, string | undefined>> };
}

const requestTimeout = 30_000;
const retryDelays = [500, 2000];
/** A job does not wait longer than this for a rate limit to lift. */
const longestWait = 65_000;

export async function connectToGitHub(workflow: Workflow, token: string): Promise<GitHub> {
  const { getOctokit } = await import('@actions/github');
  const api = getOctokit(token, { baseUrl: workflow.apiUrl, userAgent: 'lazy-elephant' });
  api.hook.before('request', (options) => {
    options.request = { ...options.request, signal: AbortSignal.timeout(requestTimeout) };
  });
  const [owner = '', repo = ''] = workflow.repository.split('/');
  const graphql = <Data>(query: string, variables = {}): Promise<Data> =>
    api.graphql<Data>(query, { ...variables, baseUrl: workflow.graphqlUrl.replace(/\/graphql$/, '') });
  let login: string | undefined;
  return {
    api,
    repository: { owner, repo },
    graphql,
    async ownAmong(comments) {
      if (comments.length > 0) login ??= await loginOf(graphql);
      return comments.filter(({ user }) => user?.login === login);
    },
  };
}

/** `GET /user` refuses the token of a workflow or an App; this answers for every kind. */
async function loginOf(graphql: GitHub['graphql']): Promise<string> {
  try {
    return (await graphql<{ viewer: { login: string } }>('query { viewer { login } }')).viewer.login;
  } catch (thrown) {
    if (retryDelay(thrown, 0) !== undefined) throw thrown;
    return 'github-actions[bot]';
  }
}

/**
 * Retries all of `work` and not one request, because a write that got a 5xx may have happened. So `work` must look at
 * what is there before it writes.
 */
export async function withRetries<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await work();
    } catch (thrown) {
      const delay = retryDelay(thrown, attempt);
      if (delay === undefined) throw thrown;
      await sleep(delay);
    }
  }
}

/** How long to wait before trying again; nothing when that is of no use. */
export function retryDelay(thrown: unknown, attempt: number): number | undefined {
  if (attempt >= retryDelays.length) return undefined;
  const asked = requestedWait(thrown);
  if (asked !== undefined) return asked <= longestWait ? asked : undefined;
  // Octokit gives a failed connection the status 500. Waiting does not make a certificate trusted.
  const timedOut = thrown instanceof Error && /^(Abort|Timeout)Error$/.test(thrown.name);
  const mayPass = timedOut || ((thrown as Failure).status ?? 0) >= 500;
  return mayPass && !isUntrusted(String(thrown)) ? retryDelays[attempt] : undefined;
}

function requestedWait(thrown: unknown): number | undefined {
  const headers = (thrown as Failure).response?.headers ?? {};
  const after = headers['retry-after'];
  if (after) return Math.max(0, /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now());
  if (![403, 429].includes(statusOf(thrown))) return undefined;
  if (headers['x-ratelimit-remaining'] === '0') {
    return Math.max(0, Number(headers['x-ratelimit-reset']) * 1000 - Date.now());
  }
  // GitHub asks for a minute's pause after a rate limit that names no time.
  return statusOf(thrown) === 429 || /rate limit/i.test(String(thrown)) ? 60_000 : undefined;
}

/** Of GitHub's answer; 0 when there was none, and for an error that GraphQL reports in a successful one. */
export function statusOf(thrown: unknown): number {
  const { status = 0, response } = thrown as Failure;
  return response ? status : 0;
}

export function isRateLimited(thrown: unknown): boolean {
  return (statusOf(thrown) < 500 && requestedWait(thrown) !== undefined) || /rate limit/i.test(String(thrown));
}

/** For a deletion. Another run of the job may have been quicker. */
export function ignoreMissing(thrown: unknown): void {
  if (statusOf(thrown) !== 404) throw thrown;
}
