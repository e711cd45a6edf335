import { chmodSync, symlinkSync } from 'node:fs';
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
  const bare = workspace();
  bare.git('init', '-q', '--bare', '--template=', '-b', 'main', `--object-format=${objectFormat}`);
  // The two share their objects, so that a commit passes between them without a fetch, which starts four processes.
  symlinkSync(bare.path('objects'), developer.write({ '.git/objects': null }).path('.git/objects'));
  const settings = `[uploadpack]\nallowFilter\nallowAnySHA1InWant\n[receive]\ndenyNonFastForwards\nhideRefs = refs/pull\n`;
  bare.write({ config: bare.read('config') + settings });
  const github = await new GitHubStandIn(bare.root).start(tls);
  onTestFinished(() => {
    github.stop();
    // The Action makes no more than a warning of most refusals, which a test could overlook.
    expect(github.malformed).toEqual([]);
  });
  github.tokens.set(token, { login: bot, contents: 'write', pullRequests: 'write' });
  const repository = new Hosted(developer, bare, github, objectFormat);
  repository.publish('main');
  return repository;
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
    const tip = this.github.resolve(`refs/heads/${branch}`) ?? this.github.tip('main');
    this.developer.git('checkout', '-q', '-B', branch, tip);
    return this.developer;
  }

  developerHead() {
    const head = this.developer.read('.git/HEAD').trim();
    return head.startsWith('ref: ') ? this.developer.read(`.git/${head.slice(5)}`).trim() : head;
  }

  publish(branch) {
    this.developer.commitAll();
    this.bare.write({ [`refs/heads/${branch}`]: `${this.developerHead()}\n` });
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
    bare.write({ [mergeRef]: `${this.developerHead()}\n`, [`refs/pull/${pullNumber}/head`]: `${head}\n` });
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
      GITHUB_SHA: this.github.resolve(ref),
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
