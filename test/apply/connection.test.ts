import { execFileSync, spawnSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { connect } from '../../src/database/connection';
import { parseConnectionString } from '../../src/database/connection-string';
import { migratingProject } from '../migrations/project';
import { startPostgres } from '../support/postgres-server';
import { Workspace } from '../support/workspace';

async function ask(connectionString, sql) {
  const client = await connect(connectionString);
  try {
    return Object.values((await client.query(sql)).rows[0] ?? {})[0];
  } finally {
    await client.end();
  }
}

describe('reading a connection string', () => {
  test.for([
    ['Server=db;Port=6432;User ID=me;PWD=" a;b""c";DB=shop;Maximum Pool Size=5;', ' a;b"c'],
    [" host = db:6432 ; username = me ; password = 'it''s=' ; database = shop", "it's="],
    ['postgres://me:p%40ss%2F@db:6432/shop?application_name=x', 'p@ss/'],
    ['postgresql://me:p@s:s#@db:6432/shop', 'p@s:s#'],
    ['postgres:///?host=db&port=6432&dbname=shop&user=me&password=a=b', 'a=b'],
  ])('%s', ([text, password]) => {
    expect(parseConnectionString(text, {})).toMatchObject({
      servers: [{ host: 'db', port: 6432 }],
      sslMode: 'prefer',
      values: { user: 'me', database: 'shop', password },
    });
  });

  test('several hosts, IPv6 and the environment', () => {
    expect(parseConnectionString('Host=a, [::1]:2, ::1', { PGPORT: '1', PGSSLMODE: 'verify-full' })).toMatchObject({
      servers: [
        { host: 'a', port: 1 },
        { host: '::1', port: 2 },
        { host: '::1', port: 1 },
      ],
      sslMode: 'verify-full',
    });
  });

  test.for([
    ['Host=db;Password=one;hunter2', 'neither a list'],
    ['Host=db;Password=one;hunter2=x', 'unknown keyword'],
    ['Host=db;Password="hunter2', 'neither a list'],
    ['Host=db;Database=shop Password=hunter2', 'lacks a separator'],
    ['host=db password=hunter2', 'lacks a separator'],
    ['Host=db;SslMod=Require;Password=hunter2', 'Did you mean `sslmode`?'],
    ['Host=db;SSL Mode=hunter2', 'unknown SSL mode'],
    ['Password=hunter2', 'names no host'],
    ['postgres://me:12/hunter2@db/shop', '`@` after its host'],
    ['postgres://me:12?hunter2@db/shop', '`@` after its host'],
    ['postgres://me:hunter2/shop', 'invalid host or port'],
    ['postgres://me:hunter2%@db/shop', 'percent-encoded'],
    ['mysql://me:hunter2@db/shop', 'neither a list'],
  ])('%s is refused without its password', ([text, cause]) => {
    let said = '';
    try {
      parseConnectionString(text, {});
    } catch ({ diagnostic }) {
      said = `${diagnostic.message} ${diagnostic.hint}`;
    }
    expect(said).toContain(cause);
    expect(said).not.toContain('hunter2');
  });
});

describe('a server without TLS', () => {
  const server = () => `Host=127.0.0.1;Port=${inject('postgresPort')};Username=postgres;Password=postgres`;

  test('is reached by default, with the settings of the string', async () => {
    const settings = "SELECT current_setting('search_path') || current_setting('TimeZone')";
    expect(await ask(`${server()};Search Path=a, b;Timezone=Asia/Tokyo`, settings)).toBe('a, bAsia/Tokyo');
  });

  test('is refused when TLS is required', async () => {
    await expect(connect(`${server()};SSL Mode=Require`)).rejects.toThrow('does not support SSL');
  });
});

describe.skipIf(spawnSync('openssl', ['version']).status !== 0)('a server with TLS and passwords', () => {
  const files = new Workspace();
  const isEncrypted = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
  let server = { port: 0, stop: async () => {} };
  const npgsql = (more) =>
    `Host=127.0.0.1;Port=${server.port};Database=postgres;Username=postgres;Password=postgres;${more}`;

  function certify(name, subjectAltName) {
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=${name}`.split(' ');
    const output = ['-addext', `subjectAltName=${subjectAltName}`, '-keyout', `${name}.key`, '-out', `${name}.crt`];
    execFileSync('openssl', [...request, ...output], { cwd: files.root, stdio: 'pipe' });
  }

  /** The server writes the files itself, so that they are its own whichever user it runs as. */
  async function serve(name) {
    const client = await connect(npgsql(''));
    const write = (file, text) =>
      client.query(`COPY (SELECT unnest(string_to_array('${text}', E'\\n'))) TO PROGRAM 'umask 077; cat > ${file}'`);
    await write('server.key', files.read(`${name}.key`));
    await write('server.crt', files.read(`${name}.crt`));
    await write('pg_hba.conf', 'hostssl all me 127.0.0.1/32 scram-sha-256\nhost all postgres 127.0.0.1/32 trust');
    await client.query('ALTER SYSTEM SET ssl = on');
    await client.query('SELECT pg_reload_conf()');
    await client.end();
    await expect
      .poll(() => ask(npgsql(`SSL Mode=VerifyCA;Root Certificate=${files.path(`${name}.crt`)}`), isEncrypted), {
        timeout: 30_000,
      })
      .toBe(true);
  }

  beforeAll(async () => {
    certify('right', 'IP:127.0.0.1');
    certify('misnamed', 'DNS:other.test');
    server = await startPostgres(['fsync=off']);
    await ask(npgsql(''), "CREATE ROLE me LOGIN SUPERUSER PASSWORD 'hunter2;@'");
  });

  afterAll(async () => {
    await server.stop();
    files.remove();
  });

  test('each SSL mode checks what it promises', async () => {
    const root = (name) => `Root Certificate=${files.path(`${name}.crt`)}`;
    await serve('misnamed');
    await expect(connect(npgsql(`SSL Mode=VerifyFull;${root('misnamed')}`))).rejects.toThrow('does not match');
    await serve('right');
    const modes = ['Disable', 'Allow', 'Prefer', 'Require', `VerifyFull;${root('right')}`];
    expect(await Promise.all(modes.map((mode) => ask(npgsql(`SSL Mode=${mode}`), isEncrypted)))).toEqual([
      false,
      false,
      true,
      true,
      true,
    ]);
    await expect(connect(npgsql('SSL Mode=VerifyFull'))).rejects.toThrow('self-signed');
    await expect(connect(npgsql(`SSL Mode=VerifyCA;${root('misnamed')}`))).rejects.toThrow('self-signed');
    const url = `postgres://me:hunter2%3B%40@127.0.0.1:${server.port}/postgres?sslmode=`;
    expect(await ask(`${url}allow`, isEncrypted)).toBe(true);
    await expect(connect(`${url}require&sslrootcert=${files.path('misnamed.crt')}`)).rejects.toThrow('self-signed');
  });

  test('`apply` prints no password, right or wrong', async () => {
    await serve('right');
    const project = migratingProject('', { '1.sql': 'SELECT 1 / 0;' });
    for (const [credentials, expected] of [
      ['Username=me;Password="hunter2;@"', 'division by zero'],
      ['Username=me;Password=hunter2', 'password authentication failed for user "me"'],
      ['Username=me', 'asks for a password'],
    ]) {
      const connection = `Host=127.0.0.1;Port=${server.port};Database=postgres;${credentials}`;
      const { code, output } = await project.cli(['apply', '--connection', connection]);
      expect([code, output]).toEqual([2, expect.stringContaining(expected)]);
      expect(output).not.toContain('hunter2');
    }
  });
});
