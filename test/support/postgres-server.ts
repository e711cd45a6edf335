// Vitest's global setup: one throwaway PostgreSQL on loopback for the whole run.
import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

/** The folder that `POSTGRES_BIN` names, or else that of the newest installed server. */
export function serverBinaries() {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = process.env.POSTGRES_BIN
    ? [process.env.POSTGRES_BIN]
    : [...versions.map((version) => join(debian, version, 'bin')), ...process.env.PATH.split(delimiter)];
  const found = folders.find((folder) =>
    ['initdb', 'pg_ctl', 'postgres'].every((name) => existsSync(join(folder, name))),
  );
  if (!found)
    throw new Error('The tests need PostgreSQL. Install it, or set POSTGRES_BIN to the folder that holds initdb.');
  return found;
}

function freePort() {
  return new Promise<number>((resolve) => {
    const probe = createServer().listen(0, '127.0.0.1', () => {
      const { port } = probe.address();
      probe.close(() => resolve(port));
    });
  });
}

function startServer(binaries, folder, flags) {
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  const user = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const run = (name, ...args) =>
    execFileSync(join(binaries, name), ['-D', join(folder, 'data'), ...args], { ...user, cwd: folder });
  run('initdb', '-U', 'postgres', '-A', 'trust', '--encoding=UTF8', '--locale=C', '--no-sync');
  run('pg_ctl', '-w', '-l', join(folder, 'log'), '-o', flags.join(' '), 'start');
  return () => run('pg_ctl', '-m', 'immediate', 'stop');
}

/** `settings` are `name=value` pairs for postgresql.conf. */
export async function startPostgres(settings = []) {
  const binaries = serverBinaries();
  const folder = mkdtempSync(join(tmpdir(), 'lazy-elephant-pg-'));
  const port = await freePort();
  const flags = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', ...settings].flatMap(
    (setting) => ['-c', setting],
  );
  const stop = startServer(binaries, folder, flags);
  return {
    port,
    stop() {
      stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export default async function setup({ provide }) {
  const server = await startPostgres([
    'fsync=off',
    'full_page_writes=off',
    'max_connections=200',
    'max_locks_per_transaction=256',
  ]);
  provide('postgresPort', server.port);
  return server.stop;
}
