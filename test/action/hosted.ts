import { chmodSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { generateIn, shop } from '../support/generated-workspace';
import { workspace } from '../support/workspace';
import { GitHubStandIn, repositoryName } from './github-stand-in';
import { runStep } from './runner';

export const token = 'ghs_standInWorkflowToken';
export const bot = 'github-actions[bot]';
const pullNumber = 7;

/** A repository on the stand-in whose `main` is up to date, and a developer's clone of it. */
export async function hosted(files = shop, { objectFormat = 'sha1', tls } = {}) {
  const developer = await generateIn(workspace(files), { now: new Date('2026-01-01T00:00:00Z') });
  developer.git('init', '-q', '-b', 'main', `--object-format=${objectFormat}`);
  developer.commitAll();
  const bare = workspace();
  bare.git('clone', '-q', '--bare', '--template=', developer.root, '.');
  const settings = `[uploadpack]\nallowFilter\nallowAnySHA1InWant\n[receive]\ndenyNonFastForwards\nhideRefs = refs/pull\n`;
  bare.write({ config: bare.read('config') + settings });
  const github = await new GitHubStandIn(bare.root).start(tls);
  onTestFinished(() => {
    github.stop();
    // The Action makes no more than a warning of most refusals, which a test could overlook.
    expect(github.malformed).toEqual([]);
  });
  github.tokens.set(token, { login: bot, contents: 'write', pullRequests: 'write' });
  return new Hosted(developer, bare, github, objectFormat);
}

class Hosted {
  constructor(
    readonly developer,
    readonly bare,
    readonly github,
    readonly objectFormat,
  ) {}

  permit(permissions) {
    this.github.tokens.set(token, { login: bot, ...permissions });
  }

  /** Brings the developer to the tip of a branch, which starts at `main` if it is new. */
  switchTo(branch) {
    const exists = this.bare.git('branch', '--list', branch) !== '';
    this.developer.git('fetch', '-q', this.bare.root, exists ? branch : 'main');
    this.developer.git('checkout', '-q', '-B', branch, 'FETCH_HEAD');
    return this.developer;
  }

  publish(branch) {
    this.developer.commitAll();
    this.bare.git('fetch', '-q', this.developer.root, `HEAD:refs/heads/${branch}`);
    return this.github.tip(branch);
  }

  push(branch, files) {
    this.switchTo(branch).write(files);
    return this.publish(branch);
  }

  async pushGenerated(branch, files, request) {
    await generateIn(this.switchTo(branch).write(files), request);
    return this.publish(branch);
  }

  /** A rule of the server's, as GitHub words it when it turns a push down. */
  protect(message) {
    this.bare.write({ 'hooks/pre-receive': `#!/bin/sh\necho '${message}' >&2\nexit 1\n` });
    chmodSync(this.bare.path('hooks/pre-receive'), 0o755);
  }

  /** What actions/checkout leaves: one commit, on a branch only if `ref` is one, and its credentials. */
  checkOut(ref, { depth = 1, persistCredentials = true } = {}) {
    const checkout = workspace();
    checkout.git('init', '-q', '--template=', `--object-format=${this.objectFormat}`);
    const remoteRef = ref.replace(
      /^refs\/(heads\/)?/,
      ref.includes('/heads/') ? 'refs/remotes/origin/' : 'refs/remotes/',
    );
    checkout.git(
      'fetch',
      '-q',
      '--no-tags',
      ...(depth ? [`--depth=${depth}`] : []),
      this.bare.root,
      `${ref}:${remoteRef}`,
    );
    const branch = /^refs\/heads\/(.+)/.exec(ref)?.[1];
    checkout.git('checkout', '-q', ...(branch ? ['-B', branch] : ['--detach']), remoteRef);
    const basic = Buffer.from('x-access-token:ghs_checkoutToken').toString('base64');
    const header = `[http "${this.github.url}/"]\nextraheader = AUTHORIZATION: basic ${basic}\n`;
    const origin = `[remote "origin"]\nurl = ${this.github.url}/${repositoryName}\n`;
    return checkout.write({
      '.git/config': checkout.read('.git/config') + origin + (persistCredentials ? header : ''),
    });
  }

  /** The job that GitHub starts for the pull request from `topic` into `main`, as both are now. */
  pullRequest({ name = 'pull_request', fork = false, ref, state = 'open', ...options } = {}) {
    const { bare, github } = this;
    const [base, head] = [github.tip('main'), github.tip('topic')];
    const mergeRef = `refs/pull/${pullNumber}/merge`;
    this.developer.git('checkout', '-q', '--detach', base);
    this.developer.git('merge', '-q', '--no-ff', '--no-edit', head);
    bare.git('fetch', '-q', this.developer.root, `+HEAD:${mergeRef}`, `+${head}:refs/pull/${pullNumber}/head`);
    github.pull = { number: pullNumber, branch: 'topic', isFork: fork, state };
    if (fork) bare.git('branch', '-D', 'topic');
    const pull_request = {
      number: pullNumber,
      state,
      head: { sha: head, ref: 'topic', repo: { full_name: fork ? 'visitor/shop' : repositoryName } },
      base: { sha: base, ref: 'main' },
    };
    const eventRef = name === 'pull_request' ? mergeRef : 'refs/heads/main';
    return this.job(name, eventRef, { pull_request }, this.checkOut(ref ?? eventRef, options));
  }

  /** As after a merge or a close that keeps the branch. */
  closePullRequest() {
    this.github.pull.state = 'closed';
    this.bare.git('update-ref', '-d', `refs/pull/${pullNumber}/merge`);
  }

  /** Calling `run` again is a rerun: the same event and the same checkout. */
  job(name, ref, event = {}, checkout = this.checkOut(ref)) {
    const { url } = this.github;
    const context = {
      GITHUB_EVENT_NAME: name,
      GITHUB_REF: ref,
      GITHUB_SHA: this.bare.git('rev-parse', ref),
      GITHUB_REPOSITORY: repositoryName,
      GITHUB_SERVER_URL: url,
      GITHUB_API_URL: `${url}/api/v3`,
      GITHUB_GRAPHQL_URL: `${url}/api/graphql`,
    };
    const run = (inputs = {}, env = {}, bundle = undefined) =>
      runStep({ checkout, event, inputs, token, bundle, env: { ...context, ...env } });
    return { checkout, run };
  }
}
