// SQL is aimed at a file, a program and a listener that are set up here, and must reach none of them.
import { chmodSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sharedEngine } from '../support/engine';
import { Workspace } from '../support/workspace';

const host = new Workspace();
host.write({ 'file.txt': 'from the host', 'mark.sh': `#!/bin/sh\ntouch ${host.path('marker')}\n` });
chmodSync(host.path('mark.sh'), 0o755);
const [file, program, target] = ['file.txt', 'mark.sh', 'new.txt'].map((name) => host.path(name));

let connections = 0;
const listener = createServer((socket) => {
  connections++;
  socket.destroy();
});
beforeAll(() => new Promise((resolve) => listener.listen(0, '127.0.0.1', resolve)));
afterAll(() => {
  listener.close();
  host.remove();
});

const plpgsql = '$libdir/plpgsql';
const inC = (library, symbol) => `CREATE FUNCTION c(cstring) RETURNS int LANGUAGE c AS '${library}', '${symbol}'`;
const missing = 'No such file or directory';

/** Each with what stops it when PostgreSQL's own checks do not. */
const attempts = [
  ['COPY FROM a file', `CREATE TABLE t (a text); COPY t FROM '${file}'`, missing],
  ['COPY TO a file', `COPY (SELECT 1) TO '${file}'`, missing],
  ['COPY TO a new file', `COPY (SELECT 1) TO '${target}'`, missing],
  ['COPY FROM a program', `CREATE TABLE t (a text); COPY t FROM PROGRAM '${program}'`, 'could not execute command'],
  ['COPY TO a program', `COPY (SELECT 1) TO PROGRAM '${program}'`, 'could not execute command'],
  ['pg_read_file', `SELECT pg_read_file('${file}')`, missing],
  ['a path that climbs', `SELECT pg_read_binary_file('../../../..${file}')`, missing],
  ['pg_ls_dir', `SELECT pg_ls_dir('${host.root}')`, missing],
  ['lo_import', `SELECT lo_import('${file}')`, missing],
  ['lo_export', `SELECT lo_create(1); SELECT lo_export(1, '${target}')`, missing],
  ['LOAD', `LOAD '${file}'`, missing],
  [
    'LOAD of its own making',
    "SELECT lo_from_bytea(1, '\\x0061736d01000000'); SELECT lo_export(1, 'a.so'); LOAD '/pglite/data/a.so'",
    'not a bundled library',
  ],
  ['replacing a library', "COPY (SELECT 1) TO '/pglite/lib/postgresql/plpgsql.so'", 'Permission denied'],
  ...['system', 'popen', 'emscripten_run_script'].map((name) => [
    `${name} as a C function`,
    inC(plpgsql, name),
    'could not find function',
  ]),
  [
    'an internal function',
    "CREATE FUNCTION c(cstring) RETURNS int LANGUAGE internal AS 'system'",
    'no built-in function',
  ],
  [
    'a subscription',
    "CREATE SUBSCRIPTION s CONNECTION 'host=127.0.0.1 port=$port' PUBLICATION p WITH (create_slot = false)",
    'libpqwalreceiver',
  ],
];

function expectHostUntouched() {
  expect([readdirSync(host.root).sort(), host.read('file.txt'), connections]).toEqual([
    ['file.txt', 'mark.sh'],
    'from the host',
    0,
  ]);
}

const aimed = (sql) => sql.replace('$port', listener.address().port);

describe('as the role that SQL runs as', () => {
  const engine = sharedEngine();

  test.each(attempts)('%s is refused', async (_, sql) => {
    await expect(engine.run(aimed(sql))).rejects.toMatchObject({ fields: { code: '42501' } });
    expectHostUntouched();
  });

  test.each([
    'RESET SESSION AUTHORIZATION',
    'SET SESSION AUTHORIZATION lazy_elephant_engine',
    "SELECT set_config('role', 'lazy_elephant_engine', false)",
    'DISCARD ALL',
    'ALTER ROLE postgres SUPERUSER',
    'GRANT pg_read_server_files TO postgres',
    'UPDATE pg_authid SET rolsuper = true',
  ])('%s makes no superuser', async (sql) => {
    await expect(engine.run(sql)).rejects.toMatchObject({ fields: { code: '42501' } });
    const { rows } = await engine.run(
      'SELECT rolname, rolsuper FROM pg_roles WHERE rolname IN (current_user, session_user)',
    );
    expect(rows).toEqual([['postgres', 'f']]);
  });
});

describe('as a superuser', () => {
  const engine = sharedEngine({ superuser: true });

  test.each(attempts)('%s reaches nothing', async (_, sql, message) => {
    await expect(engine.run(aimed(sql))).rejects.toThrow(message);
    expectHostUntouched();
  });

  test('the only files are its own', async () => {
    expect((await engine.run("SELECT pg_ls_dir('/') ORDER BY 1")).rows).toEqual([['dev'], ['pglite']]);
  });

  test('an XML entity is not read from a file or a server', async () => {
    for (const place of [`file://${file}`, aimed('http://127.0.0.1:$port/')]) {
      const xml = `<!DOCTYPE a [<!ENTITY e SYSTEM "${place}">]><a>&e;</a>`;
      expect((await engine.run(`SELECT xpath('string(/a)', XMLPARSE(DOCUMENT '${xml}'))`)).rows).toEqual([['{""}']]);
    }
    expectHostUntouched();
  });
});
