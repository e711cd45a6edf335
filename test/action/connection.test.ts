// Each way in which GitHub cannot be reached, or says no, gets its own advice.
import { execFileSync, spawnSync } from 'node:child_process';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connectionAdvice, fetchAdvice } from '../../src/git/remote/remote-failure';
import { customerWithAge, withMigrations } from '../support/generated-workspace';
import { isMissing } from '../support/tools';
import { workspace } from '../support/workspace';
import { hosted } from './hosted';

const quiet = { comment: false, review: false };
const quietFix = { ...quiet, mode: 'fix' };

/** With migrations, the base must be fetched. */
async function stalePullRequest(options) {
  const repository = await hosted(withMigrations, options);
  repository.push('topic', { 'schema/customer.elephant': customerWithAge });
  return { repository, github: repository.github, job: repository.pullRequest() };
}

/** Over HTTPS, with a certificate that is its own authority. */
async function privatePullRequest(name = 'IP:127.0.0.1') {
  const keys = workspace();
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test';
  execFileSync('openssl', [...request.split(' '), '-addext', `subjectAltName=${name}`], {
    cwd: keys.root,
    stdio: 'pipe',
  });
  const tls = { key: keys.read('key'), cert: keys.read('cert') };
  return { ...(await stalePullRequest({ tls })), authority: keys.path('cert'), certificate: tls.cert };
}

/** Leads every tunnel to the stand-in, whatever host it asks for, unless it is told to refuse. */
async function proxyTo(github) {
  const proxy = { refusal: undefined, tunnels: 0 };
  const server = createServer().on('connect', (_request, client) => {
    client.on('error', () => {});
    if (proxy.refusal) return client.end(`HTTP/1.1 ${proxy.refusal}\r\n\r\n`);
    proxy.tunnels++;
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(connect(github.server.address().port, '127.0.0.1').on('error', () => {})).pipe(client);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}` });
}

function expectAdvice({ errors, warnings }, forGit, forApi) {
  expect([errors[0].message, warnings[0].message]).toEqual([
    expect.stringMatching(forGit),
    expect.stringMatching(forApi),
  ]);
  expect(errors[0].message + warnings[0].message).not.toMatch(/contents: |pull-requests: |\(500\)/);
}

// Before 3.2, openssl has no `--version`.
const lacksOpenssl = spawnSync('openssl', ['version']).status !== 0 && isMissing('openssl');

describe.skipIf(lacksOpenssl)('a private certificate authority', () => {
  test('is named as the cause by a fetch, a comment and a signed commit, each with its own setting', async () => {
    const { job, authority } = await privatePullRequest();
    expectAdvice(await job.run(), /not trusted.*`GIT_SSL_CAINFO`/, /not trusted.*`NODE_EXTRA_CA_CERTS`/);
    const signed = await job.run({ ...quietFix, 'signed-commits': true }, { GIT_SSL_CAINFO: authority });
    expect(signed.errors[0].message).toMatch(/cannot push.*not trusted.*`NODE_EXTRA_CA_CERTS`/s);
    const mistyped = await job.run(quiet, { GIT_SSL_CAINFO: `${authority}.missing` });
    expect(mistyped.errors[0].message).toContain('could not read its file of certificate authorities');
  });

  test('that NODE_EXTRA_CA_CERTS names is trusted by git too', async () => {
    const { job, authority, github } = await privatePullRequest();
    const result = await job.run({ mode: 'fix' }, { NODE_EXTRA_CA_CERTS: authority });
    expect(result).toMatchObject({ code: 0, outputs: { 'commit-sha': github.tip('topic') } });
    expect(result.warnings).toEqual([]);
  });

  test('does not make a certificate for another name pass', async () => {
    const { job, authority } = await privatePullRequest('DNS:other.test');
    expectAdvice(await job.run({}, { NODE_EXTRA_CA_CERTS: authority }), /another name/, /another name/);
  });

  test("and a proxy are taken from the checkout's configuration", async () => {
    const { job, github, certificate } = await privatePullRequest();
    const proxy = await proxyTo(github);
    job.checkout.write({ '.git/authority.pem': certificate });
    job.checkout.git('config', `http.${github.url}/.sslCAInfo`, '.git/authority.pem');
    job.checkout.git('config', 'http.proxy', proxy.url);
    const result = await job.run(quietFix, { no_proxy: '', NO_PROXY: '' });
    expect(result).toMatchObject({ code: 0, outputs: { 'commit-sha': github.tip('topic') } });
    expect(proxy.tunnels).toBeGreaterThan(0);
  });

  test('behind a proxy that refuses is not blamed', async () => {
    const { job, github } = await privatePullRequest();
    const proxy = Object.assign(await proxyTo(github), { refusal: '407 Proxy Authentication Required' });
    // The API's client uses no proxy for a loopback address. Only the proxy sees this name.
    const env = { https_proxy: proxy.url, no_proxy: '', NO_PROXY: '', GITHUB_API_URL: 'https://api.github.test' };
    expectAdvice(await job.run({}, env), /The proxy did not.*`http.proxy`/, /The proxy did not.*`https_proxy`/);
  });
});

test('a server that is down is not taken for a missing permission', async () => {
  const { job, github } = await stalePullRequest();
  github.stop();
  expectAdvice(await job.run(), /No connection could be made/, /ECONNREFUSED.*No connection could be made/);
});

test('a job that must fetch and has no git is told to install it', async () => {
  const { job } = await stalePullRequest();
  const { errors } = await job.run(quiet, { PATH: job.checkout.path('no-tools') });
  expect(errors[0].message).toContain('needs git 2.29');
});

test('a token that is not accepted is not told to get permissions', async () => {
  const { job } = await stalePullRequest();
  expectAdvice(await job.run({ token: 'ghs_expired' }), /did not accept the token/, /401.*did not accept the token/);
});

test('a push or a comment that is refused for another cause than permission says so', async () => {
  const { job, github, repository } = await stalePullRequest();
  const adviceOnPush = async (fault) => {
    github.intercept = (call) => (call.includes('receive-pack') ? fault : undefined);
    return (await job.run(quietFix)).errors[0].message;
  };
  expect(await adviceOnPush({ status: 401 })).toContain('did not accept the token');
  expect(await adviceOnPush({ status: 403 })).toMatch(/denied access.*If that names no cause/s);
  repository.protect('error: GH013: Repository rule violations found. - File path is restricted');
  expect(await adviceOnPush(undefined)).toContain('a rule of the repository forbids it');

  const warningFor = async (fault) => {
    github.intercept = (call) => (call.startsWith('POST /api/v3') ? fault : undefined);
    return (await job.run()).warnings[0].message;
  };
  const locked = await warningFor({ status: 403, message: 'Unable to create comment because issue is locked.' });
  expect(locked).toMatch(/issue is locked \(403\)\. The result stands/);
  expect(await warningFor({ status: 403, headers: { 'retry-after': '3600' } })).toContain('rate limit');
});

test('causes that no server on this machine can bring about are known by their words', () => {
  for (const [words, advice] of [
    ["unable to access 'https://github.test/a/b/': Could not resolve host: github.test", /host name/],
    ['Could not resolve proxy: proxy.test', /The proxy/],
    ['CONNECT tunnel failed, response 403', /The proxy/],
    ['SSL certificate problem: unable to get local issuer certificate', /not trusted/],
    ['SSL certificate problem: certificate has expired', /not valid at this time/],
    ['schannel: SEC_E_UNTRUSTED_ROOT (0x80090325)', /not trusted/],
    ['Operation too slow. Less than 1 bytes/sec transferred the last 60 seconds', /stalled/],
    ['The requested URL returned error: 503', /error of its own/],
    ['remote error: upload-pack: not our ref 15e685d', /does not offer that commit/],
    ["couldn't find remote ref refs/heads/self-signed-certificate", /branch was deleted/],
    ['write error: No space left on device', /^Mend what git reports/],
  ]) {
    expect(fetchAdvice(`fatal: ${words}`)).toMatch(advice);
  }
  expect(connectionAdvice('getaddrinfo ENOTFOUND api.github.test', 'node')).toContain('host name');
});
