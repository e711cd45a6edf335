// Serves a bare repository over HTTP, through the real `git http-backend`.
import { spawn } from 'node:child_process';
import { cleanEnvironment } from '../support/workspace';

/** `path` is the request's path below the repository. */
export async function serveRepository({ bare, request, path, query, login, body }) {
  const backend = spawn('git', ['http-backend'], {
    env: {
      ...cleanEnvironment,
      GIT_PROJECT_ROOT: bare,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: request.headers['git-protocol'] ?? '',
      PATH_INFO: path,
      QUERY_STRING: query,
      REQUEST_METHOD: request.method,
      REMOTE_USER: login,
      CONTENT_TYPE: request.headers['content-type'] ?? '',
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
    },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  backend.stdin.on('error', () => {}).end(body);
  const output = Buffer.concat(await backend.stdout.toArray());
  const head = output.toString('latin1', 0, output.indexOf('\r\n\r\n'));
  return {
    status: Number(/^Status: (\d+)/m.exec(head)?.[1] ?? 200),
    headers: { 'content-type': /^Content-Type: (.*)/m.exec(head)?.[1] ?? 'text/plain' },
    body: output.subarray(head.length + 4),
  };
}
