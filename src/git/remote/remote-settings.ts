// The settings with which the mirror reaches the repository on GitHub.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Git, records, type Setting } from '../git';

export interface Remote {
  readonly url: string;
  /** The value of the Authorization header. */
  readonly authorization?: string;
}

/** Keys of git's `http` section. None holds a credential for the repository, runs a program or turns a check off. */
const pathKeys = ['sslcainfo', 'sslcapath', 'proxysslcainfo'];
const routeKeys = [...pathKeys, 'sslbackend', 'schannelusesslcainfo', 'proxy', 'proxyauthmethod'];

export function remoteSettings({ url, authorization }: Remote): Setting[] {
  const header = `http.${url}.extraheader`;
  const authenticated: Setting[] = [
    // An empty value drops the headers set so far. GitHub answers two Authorization headers with a 400.
    [header, ''],
    [header, `Authorization: ${authorization}`],
    ['credential.helper', ''],
  ];
  return [
    ['remote.origin.url', url],
    ['remote.origin.promisor', 'true'],
    ['remote.origin.partialclonefilter', 'blob:none'],
    ['protocol.version', '2'],
    ['gc.auto', '0'],
    ['maintenance.auto', 'false'],
    ['push.followTags', 'false'],
    ['push.recurseSubmodules', 'no'],
    // A stalled server ends the command instead of the job's time.
    ['http.lowSpeedLimit', '1'],
    ['http.lowSpeedTime', '60'],
    ...(authorization ? authenticated : []),
  ];
}

/** The proxy and the certificate authorities that the checkout uses for the server, which may be the only way there. */
export async function routeSettings(checkout: Git, { url }: Remote): Promise<Setting[]> {
  // No commit can hold a `.git`, so a pull request cannot supply this configuration.
  const git = checkout.withEnvironment({ GIT_DIR: join(checkout.folder, '.git') });
  const { stdout } = await git.attempt(['config', '-z', '--get-urlmatch', 'http', url]);
  const settings = records(stdout).flatMap((record): Setting[] => {
    const [, key = '', value = 'true'] = /^http\.(\w+)(?:\n(.*))?$/s.exec(record) ?? [];
    if (!routeKeys.includes(key)) return [];
    // Git expands `~` and `%(prefix)` itself.
    const isPath = pathKeys.includes(key) && /^[^~%]/.test(value);
    return [[`http.${url}.${key}`, isPath ? resolve(checkout.folder, value) : value]];
  });
  const proxy = await git.optionalText(['config', '--get', 'remote.origin.proxy']);
  return proxy === undefined ? settings : [...settings, ['remote.origin.proxy', proxy]];
}

/** Git that trusts the authorities which the runner names for Node; nothing when it names none. */
export function trustingNodeAuthorities(git: Git): Git | undefined {
  const file = git.environment.NODE_EXTRA_CA_CERTS;
  if (!file || !existsSync(file)) return undefined;
  return git.withEnvironment({ GIT_SSL_CAINFO: resolve(file) }).withSettings([['http.schannelUseSSLCAInfo', 'true']]);
}
