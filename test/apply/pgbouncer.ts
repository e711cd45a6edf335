import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { inject, onTestFinished } from 'vitest';
import { isMissing } from '../support/tools';
import { workspace } from '../support/workspace';
import { until } from './harness';

// Debian puts it outside the PATH of ordinary users.
const pgbouncer = spawnSync('pgbouncer', ['--version']).status === 0 ? 'pgbouncer' : '/usr/sbin/pgbouncer';
export const lacksPgBouncer = isMissing(pgbouncer);

/** PgBouncer in transaction mode before the database, until the test ends. Gives its URL. */
export async function startPgBouncer({ name, urlAt }, { size = 1, connectQuery = 'SELECT', more = '' } = {}) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const folder = workspace({
    users: `"${name}" "secret"`,
    'pgbouncer.ini': `[databases]
${name} = host=127.0.0.1 port=${inject('postgresPort')} connect_query='${connectQuery}'
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = trust
auth_file = users
pool_mode = transaction
default_pool_size = ${size}
server_round_robin = 1
${more}`,
  });
  chmodSync(folder.root, 0o755);
  // It refuses to run as root.
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  const user = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
  const child = spawn(pgbouncer, ['pgbouncer.ini'], { cwd: folder.root, stdio: 'ignore', ...user });
  onTestFinished(() => void child.kill('SIGKILL'));
  await until(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.destroy();
  });
  return urlAt(port);
}
