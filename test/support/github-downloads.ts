// Stands in for the two ways in which npm gets `github:lazy-elephant/action`: git for the refs, and a tarball over HTTPS.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { projectRoot, Workspace } from './workspace';

const tarballHost = 'codeload.github.com';

/** What a clone has that an install looks at, with no node_modules. */
export function publishedRepository() {
  const repository = new Workspace();
  const paths = ['package.json', 'package-lock.json', 'lazy-elephant.schema.json', '.pre-commit-hooks.yaml', 'dist'];
  for (const path of paths) cpSync(join(projectRoot, path), repository.path(path), { recursive: true });
  repository.commitAll().git('tag', 'v1');
  return repository;
}

/** With `env`, git may use only files, and npm and prek only a proxy that forwards nothing. */
export async function serveDownloads(repository) {
  const keys = new Workspace();
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${tarballHost} -keyout key -out cert`;
  execFileSync('openssl', request.split(' '), { cwd: keys.root, stdio: 'pipe' });
  const commit = repository.git('rev-parse', 'HEAD');
  const tarball = execFileSync('git', ['archive', '--format=tgz', '--prefix=action/', commit], {
    cwd: repository.root,
    maxBuffer: 2 ** 26,
  });
  const downloads = createSecureServer({ key: keys.read('key'), cert: keys.read('cert') }, ({ url }, response) => {
    if (url === `/lazy-elephant/action/tar.gz/${commit}`) response.end(tarball);
    else response.writeHead(404).end();
  });
  const proxy = createServer((_request, response) => response.writeHead(403).end());
  proxy.on('connect', ({ url }, socket) => {
    socket.on('error', () => {});
    if (url !== `${tarballHost}:443`) socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    else socket.write('HTTP/1.1 200 OK\r\n\r\n', () => downloads.emit('connection', socket));
  });
  await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  const address = `http://127.0.0.1:${proxy.address().port}`;
  return {
    env: {
      GIT_ALLOW_PROTOCOL: 'file',
      GIT_CONFIG_COUNT: '1',
      GIT_CONFIG_KEY_0: `url.${pathToFileURL(repository.root)}.insteadOf`,
      GIT_CONFIG_VALUE_0: 'https://github.com/lazy-elephant/action.git',
      HTTPS_PROXY: address,
      https_proxy: address,
      NO_PROXY: '',
      no_proxy: '',
      npm_config_proxy: address,
      npm_config_https_proxy: address,
      npm_config_cafile: keys.path('cert'),
    },
    close() {
      proxy.close();
      keys.remove();
    },
  };
}
