// GitHub on loopback: real `git http-backend` behind authentication, and the API calls that the Action makes, which are
// refused where GitHub refuses them.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { cleanEnvironment } from '../support/workspace';
import { createCommitOnBranch } from './api-commit';
import { serveRepository } from './git-backend';
import { faultInGraphql, faultInRest } from './github-requests';

export const repositoryName = 'acme/shop';
const mostListedFiles = 3000;

class Rejection extends Error {
  constructor(
    readonly status,
    message,
  ) {
    super(message);
  }
}

export class GitHubStandIn {
  /** By token: its owner's login and what it may do. */
  tokens = new Map();
  comments = [];
  reviews = [];
  reviewComments = [];
  /** `METHOD path status` of each request. */
  requests = [];
  /** What was wrong with each request that no state of the repository would make right. */
  malformed = [];
  /** Gets `METHOD path` first. May wait, or answer `{ status, headers }`, with `afterwards` to do the work all the same. */
  intercept = () => undefined;
  /** What the branch's protection says to a commit through the API. */
  protection = undefined;
  pull = undefined;
  nextId = 1;
  outputs = new Map();

  constructor(readonly bare) {}

  /** With `tls`, a key and its certificate, it speaks HTTPS. */
  async start(tls) {
    this.server = (tls ? createTlsServer : createServer)({ ...tls }, async (request, response) => {
      const chunks = [];
      for await (const chunk of request) chunks.push(chunk);
      const url = new URL(request.url, this.url);
      const call = `${request.method} ${url.pathname}${url.search}`;
      const fault = await this.intercept(call);
      const work = !fault || fault.afterwards ? await this.answer(request, url, Buffer.concat(chunks)) : undefined;
      const { status, headers = {}, body = JSON.stringify({ message: fault?.message ?? 'Fault' }) } = fault ?? work;
      this.requests.push(`${call} ${status}`);
      response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(body);
    });
    await new Promise((resolve) => this.server.listen(0, '127.0.0.1', resolve));
    this.url = `${tls ? 'https' : 'http'}://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }

  git(args, input, env = {}) {
    const options = { cwd: this.bare, env: { ...cleanEnvironment, ...env }, input, encoding: 'utf8', stdio: 'pipe' };
    return execFileSync('git', args, { ...options, maxBuffer: 1 << 28 }).replace(/\n$/, '');
  }

  /** For a command that names commits by id, whose output cannot change. Starting git is most of a test's time. */
  gitOnce(args, input) {
    const key = JSON.stringify([args, input]);
    if (!this.outputs.has(key)) this.outputs.set(key, this.git(args, input));
    return this.outputs.get(key);
  }

  /** The commit of a full ref, if there is one, read without starting git. */
  resolve(ref) {
    const read = (name) => (existsSync(`${this.bare}/${name}`) ? readFileSync(`${this.bare}/${name}`, 'utf8') : '');
    const packed = () =>
      read('packed-refs')
        .split('\n')
        .find((line) => line.endsWith(` ${ref}`));
    return read(ref).trim() || packed()?.split(' ')[0];
  }

  tip(branch) {
    return this.resolve(`refs/heads/${branch}`) ?? this.git(['rev-parse', `refs/heads/${branch}`]);
  }

  /** The requests that changed, or tried to change, a comment or review. */
  writes() {
    return this.requests.filter((request) => /^(POST|PATCH|DELETE) \/api\/v3/.test(request));
  }

  /** The reviews that the conversation shows. None can be deleted, but one without text or comments is not shown. */
  shownReviews() {
    const withComments = new Set(this.reviewComments.map((comment) => comment.pull_request_review_id));
    return this.reviews.filter(({ id, body }) => body || withComments.has(id));
  }

  addComment(login, body) {
    this.comments.push({ id: this.nextId++, user: { login }, body });
  }

  reply(comment) {
    this.reviewComments.push({ ...comment, id: this.nextId++, user: { login: 'dev' }, in_reply_to_id: comment.id });
  }

  async answer(request, url, body) {
    try {
      if (request.headersDistinct.authorization?.length > 1) {
        throw new Rejection(400, 'Duplicate header: "Authorization"');
      }
      if (!url.pathname.startsWith('/api/')) return await this.serveGit(request, url, body);
      const caller = this.tokens.get(/^(?:token|bearer) (.+)/i.exec(request.headers.authorization ?? '')?.[1]);
      if (!caller) throw new Rejection(401, 'Bad credentials');
      const input = body.length > 0 ? JSON.parse(body.toString()) : {};
      const isGraphql = url.pathname === '/api/graphql';
      const result = isGraphql ? this.graphql(caller, input) : this.rest(caller, request.method, url, input);
      if (Array.isArray(result)) return page(result, url);
      if (!result) return { status: 204, body: '' };
      const isCreation = request.method === 'POST' && url.pathname.endsWith('/comments');
      return { status: isCreation ? 201 : 200, body: JSON.stringify(result) };
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      const headers = error.status === 401 ? { 'www-authenticate': 'Basic realm="GitHub"' } : {};
      const { status, message } = error;
      if (url.pathname.startsWith('/api/')) return { status, headers, body: JSON.stringify({ message }) };
      return { status, headers: { ...headers, 'content-type': 'text/plain' }, body: message };
    }
  }

  async serveGit(request, url, body) {
    const basic = /^basic (.+)/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    const caller = this.tokens.get(Buffer.from(basic, 'base64').toString().split(':')[1]);
    if (!caller) throw new Rejection(401, 'Bad credentials');
    if (!url.pathname.startsWith(`/${repositoryName}/`) || !caller.contents) throw new Rejection(404, 'Not Found');
    if (request.url.endsWith('git-receive-pack') && caller.contents !== 'write') {
      throw new Rejection(403, `Permission to ${repositoryName}.git denied to ${caller.login}.`);
    }
    const path = url.pathname.slice(repositoryName.length + 1);
    return serveRepository({ bare: this.bare, request, path, query: url.search.slice(1), login: caller.login, body });
  }

  rest(caller, method, url, input) {
    const path = url.pathname.replace(`/api/v3/repos/${repositoryName}/`, '');
    const route = `${method} ${path.replace(/\d+/, 'N')}`;
    const fault = faultInRest(route, Object.fromEntries(url.searchParams), input);
    if (fault) {
      this.malformed.push(fault);
      throw new Rejection(422, fault);
    }
    const isAllowed = method === 'GET' ? caller.pullRequests : caller.pullRequests === 'write';
    if (!isAllowed) throw new Rejection(403, 'Resource not accessible by integration');
    const number = Number(/\d+/.exec(path)?.[0]);
    if (!/^\w+\/comments/.test(path) && number !== this.pull?.number) throw new Rejection(404, 'Not Found');
    // As on GitHub, write access is enough to change anyone's comment.
    const find = (list) => list.find(({ id }) => id === number) ?? fail(404, 'Not Found');
    const remove = (list) => void list.splice(list.indexOf(find(list)), 1);
    const routes = {
      'GET pulls/N': () => ({ number, state: this.pullState(), head: { sha: this.pullHead() } }),
      'GET pulls/N/files': () => this.files().slice(0, mostListedFiles),
      'GET pulls/N/comments': () => this.reviewComments.map((comment) => this.withCurrentLine(comment)),
      'POST pulls/N/reviews': () => this.createReview(caller, input),
      'DELETE pulls/comments/N': () => remove(this.reviewComments),
      'GET issues/N/comments': () => this.comments,
      'POST issues/N/comments': () => {
        this.addComment(caller.login, input.body);
        return this.comments.at(-1);
      },
      'PATCH issues/comments/N': () => Object.assign(find(this.comments), input),
      'DELETE issues/comments/N': () => remove(this.comments),
    };
    return routes[route]();
  }

  /** Deleting its branch closes a pull request. */
  pullState() {
    const { isFork, branch, state } = this.pull;
    return isFork || this.resolve(`refs/heads/${branch}`) ? state : 'closed';
  }

  pullHead() {
    const { isFork, branch, number } = this.pull;
    return isFork || this.pullState() === 'closed' ? this.resolve(`refs/pull/${number}/head`) : this.tip(branch);
  }

  files() {
    const range = `${this.tip('main')}...${this.pullHead()}`;
    return this.gitOnce(['-c', 'core.quotePath=false', 'diff', '--no-renames', range])
      .split(/^diff --git /m)
      .slice(1)
      .map((file) => ({
        filename: /^a\/(.*) b\/\1\n/.exec(file)[1],
        patch: /^@@ [\s\S]*/m.exec(file)?.[0].replace(/\n$/, ''),
      }));
  }

  lineAt({ path, side, line }) {
    const commit = side === 'LEFT' ? this.gitOnce(['merge-base', this.tip('main'), this.pullHead()]) : this.pullHead();
    return this.gitOnce(['cat-file', '--batch'], `${commit}:${path}\n`).split('\n')[line];
  }

  withCurrentLine(comment) {
    return { ...comment, line: this.lineAt(comment) === comment.lineText ? comment.line : null };
  }

  createReview(caller, input) {
    if (input.event !== 'COMMENT') fail(422, 'A workflow may only comment');
    if (input.commit_id !== this.pullHead()) fail(422, 'The commitOID is not part of the pull request');
    const files = this.files();
    for (const comment of input.comments) {
      const { patch = '' } = files.find(({ filename }) => filename === comment.path) ?? fail(422, 'Path is invalid');
      const sign = { LEFT: '-', RIGHT: '\\+' }[comment.side];
      const hunks = [...patch.matchAll(new RegExp(`^@@[^@]* ${sign}(\\d+)(?:,(\\d+))? `, 'gm'))];
      const hunkOf = (line) => hunks.findIndex(([, start, count = 1]) => line >= +start && line < +start + +count);
      if (hunkOf(comment.line) < 0) fail(422, 'Pull request review thread line must be part of the diff');
      if (comment.start_line === undefined) continue;
      if (comment.start_line >= comment.line || !comment.start_side) fail(422, 'Start line must precede the end line');
      if (hunkOf(comment.start_line) !== hunkOf(comment.line)) fail(422, 'Start line must be part of the same hunk');
    }
    const review = { ...input, id: this.nextId++ };
    const shared = { user: { login: caller.login }, pull_request_review_id: review.id };
    for (const comment of input.comments) {
      this.reviewComments.push({ ...comment, ...shared, id: this.nextId++, lineText: this.lineAt(comment) });
    }
    this.reviews.push(review);
    return review;
  }

  graphql(caller, { query, variables }) {
    const fault = faultInGraphql({ query, variables });
    if (fault) {
      this.malformed.push(fault);
      return { errors: [{ message: fault }] };
    }
    if (query.includes('viewer')) return { data: { viewer: { login: caller.login } } };
    return createCommitOnBranch(this, repositoryName, caller, variables.input);
  }
}

function fail(status, message) {
  throw new Rejection(status, message);
}

function page(items, url) {
  const size = Number(url.searchParams.get('per_page') ?? 30);
  const number = Number(url.searchParams.get('page') ?? 1);
  url.searchParams.set('page', number + 1);
  const headers = number * size < items.length ? { link: `<${url}>; rel="next"` } : {};
  return { status: 200, headers, body: JSON.stringify(items.slice((number - 1) * size, number * size)) };
}
