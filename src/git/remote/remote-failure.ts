// Tells from git's or Node's words why a server could not be used, and what to do about it.

/** What made the connection. Each has its own list of trusted authorities and its own proxy settings. */
export type Client = 'git' | 'node';

const untrusted =
  /certificate (problem|verif|has expired|is not yet valid)|self.signed certificate|unable to (verify the first|get (local )?issuer) certificate|server verification failed|SEC_E_UNTRUSTED_ROOT|CERT_TRUST_/i;

const authorityVariable = { git: 'GIT_SSL_CAINFO', node: 'NODE_EXTRA_CA_CERTS' } as const;
const proxySettings = { git: "`https_proxy`, `no_proxy` and git's `http.proxy`", node: '`https_proxy` and `no_proxy`' };

export function isUntrusted(message: string): boolean {
  return untrusted.test(message);
}

export function isPassingFault(stderr: string): boolean {
  return /error: (429|5\d\d)|HTTP (429|5\d\d)|early EOF|timed out|too slow|reset by peer|Empty reply|resolve host/i.test(
    stderr,
  );
}

/** For a failure before the server could answer. Nothing when the message names no known cause. */
export function connectionAdvice(message: string, client: Client): string | undefined {
  const proxy = proxySettings[client];
  const causes: readonly (readonly [RegExp, string])[] = [
    [
      /certificate subject name|does not match certificate's|SEC_E_WRONG_PRINCIPAL|hostname mismatch/i,
      "The server's certificate is for another name. Check the certificate, and any proxy that replaces it.",
    ],
    [
      /certificate (has expired|is not yet valid)|SEC_E_CERT_EXPIRED/i,
      "The server's certificate is not valid at this time. Check its dates and the runner's clock.",
    ],
    [
      /error setting certificate|Problem with the SSL CA cert|error adding trust anchors/i,
      'Git could not read its file of certificate authorities. Check `GIT_SSL_CAINFO` and `http.sslCAInfo`.',
    ],
    [
      untrusted,
      "The server's certificate is not trusted. If a private authority issued it, set " +
        `\`${authorityVariable[client]}\` to the file with that authority's certificate.`,
    ],
    [
      /resolve proxy|from proxy after CONNECT|CONNECT tunnel failed|Proxy CONNECT|Proxy response|error: 407|proxy syntax/i,
      `The proxy did not pass the request on. Check its address and credentials in ${proxy}.`,
    ],
    [
      /resolve host|ENOTFOUND|EAI_AGAIN/i,
      `A host name could not be resolved. Check the runner's DNS and, if it needs a proxy, ${proxy}.`,
    ],
    [
      /Failed to connect|Could(n't| not) connect|Connection refused|ECONNREFUSED|E(HOST|NET)UNREACH|Connect Timeout/i,
      `No connection could be made. Check that the server is up, the runner's firewall and, if it needs a proxy, ${proxy}.`,
    ],
    [
      /timed out|due to timeout|too slow|early EOF|reset by peer|Empty reply|ECONNRESET|ETIMEDOUT|other side closed/i,
      'The connection broke off or stalled. Run the job again.',
    ],
  ];
  return causes.find(([pattern]) => pattern.test(message))?.[1];
}

/** For an answer whose meaning is the same for git and the API, whatever was asked. */
export function statusAdvice(status: number): string | undefined {
  if (status === 401) return 'GitHub did not accept the token. Check that `token` is set, and not expired or revoked.';
  if (status === 429) return "GitHub's rate limit was reached. Run the job again later.";
  return status >= 500 ? 'The server answered with an error of its own. Run the job again.' : undefined;
}

/** The HTTP status behind git's message, or 0. Git has its own words for two of them. */
export function statusIn(stderr: string): number {
  if (/Authentication failed|could not read Username/.test(stderr)) return 401;
  if (/repository '.*' not found/.test(stderr)) return 404;
  return Number(/(?:returned error:|HTTP) (\d{3})\b/.exec(stderr)?.[1] ?? 0);
}

export function fetchAdvice(stderr: string): string {
  if (/couldn't find remote ref refs\/heads\//.test(stderr)) {
    return 'The branch was deleted or renamed, or was never pushed.';
  }
  if (/couldn't find remote ref|not our ref|unadvertised object/.test(stderr)) {
    return 'The repository does not offer that commit. If a push has replaced it, see the run for that push.';
  }
  const status = statusIn(stderr);
  const denied = 'GitHub denied access. Check that the token is for this repository and has `contents: read`.';
  return (
    connectionAdvice(stderr, 'git') ??
    statusAdvice(status) ??
    ([403, 404].includes(status) ? denied : 'Mend what git reports, or run the job again.')
  );
}
