// Measures how long a migration holds up an application, with `online` on and off. See docs/online.md.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { runnerImport } from 'vite';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const rows = Number(parseArgs({ options: { rows: { type: 'string', default: '5000000' } } }).values.rows);
if (!Number.isInteger(rows) || rows < 1) throw new Error('--rows takes a whole number, as in --rows 100000.');
const customers = 10_000;
const customer = 'customer { id int pk, visits int }';
const before = `${customer} purchase { id int pk, customerId int, placed int, total int? }`;
const after = `${customer} purchase { id int pk, customerId int fk customer(id), placed int ix, total int }`;
const traffic = `\\set id random(1, ${rows})
\\set customer random(1, ${customers})
SELECT total FROM purchase WHERE id = :id;
UPDATE purchase SET total = total + 1 WHERE id = :id;
UPDATE customer SET visits = visits + 1 WHERE id = :customer;
INSERT INTO purchase VALUES (nextval('next_purchase'), :customer, :id, 1);
`;

// Node 20 cannot import TypeScript by itself.
const { module: support } = await runnerImport(here('../../test/support/postgres-server.ts'));
// Waiting for a disk would be taken for waiting for a lock.
const server = await support.startPostgres(['fsync=off', 'autovacuum=off', 'shared_buffers=256MB', 'max_wal_size=4GB']);
const root = mkdtempSync(join(tmpdir(), 'lazy-elephant-bench-'));
const urlOf = (database) => `postgres://postgres:postgres@127.0.0.1:${server.port}/${database}`;
const cli = (cwd, ...args) =>
  execFileSync(process.execPath, [here('../../dist/index.js'), ...args], { cwd, stdio: 'pipe', encoding: 'utf8' });

async function query(database, ...statements) {
  const client = new pg.Client(urlOf(database));
  await client.connect();
  try {
    const results = [];
    for (const statement of statements) results.push(await client.query(statement));
    return results.at(-1).rows;
  } finally {
    await client.end();
  }
}

function generate(template, online) {
  writeFileSync(join(root, 'lazy-elephant.json'), JSON.stringify({ migrations: 'migrations', online }));
  writeFileSync(join(root, 'schema.elephant'), template);
  cli(root, 'generate');
}

/** Runs `work` under a steady load. A transaction's time counts from when it was due, so a queue adds to it. */
async function underLoad(database, work) {
  const logs = join(root, `logs-${database}`);
  mkdirSync(logs);
  const options = ['-n', '-c4', '--rate=200', '-T3600', '-l', '-f', join(root, 'traffic.txt'), urlOf(database)];
  const pgbench = spawn('pgbench', options, { cwd: logs, stdio: ['ignore', 'ignore', 'inherit'] });
  const exit = once(pgbench, 'exit');
  let seconds;
  try {
    await sleep(1000);
    const start = performance.now();
    work();
    seconds = (performance.now() - start) / 1000;
    await sleep(1000);
  } finally {
    // This is how its own timer ends a run, so it writes out its log.
    pgbench.kill('SIGALRM');
  }
  const [code] = await exit;
  if (code !== 0) throw new Error('pgbench failed, so a statement of the application did.');
  const lines = readdirSync(logs).flatMap((name) => readFileSync(join(logs, name), 'utf8').trim().split('\n'));
  const stall = lines.reduce((longest, line) => Math.max(longest, Number(line.split(' ')[2]) / 1000), 0);
  return { seconds, stall, count: lines.length };
}

async function measure(database, online) {
  const listed = () => readdirSync(join(root, 'migrations')).filter((name) => name.endsWith('.sql'));
  for (const name of listed().sort().slice(1)) rmSync(join(root, 'migrations', name));
  generate(after, online);
  const { seconds, stall, count } = await underLoad(database, () =>
    cli(root, 'apply', '--connection', urlOf(database)),
  );
  console.log(`| ${online ? 'on' : 'off'} | ${stall.toFixed(0)} ms | ${seconds.toFixed(1)} s | ${count} |`);
  return stall;
}

try {
  writeFileSync(join(root, 'traffic.txt'), traffic);
  generate(before, false);
  await query('postgres', 'CREATE DATABASE loaded');
  cli(root, 'apply', '--connection', urlOf('loaded'));
  const [{ server_version: version }] = await query(
    'loaded',
    `INSERT INTO customer SELECT n, 0 FROM generate_series(1, ${customers}) AS n`,
    `INSERT INTO purchase SELECT n, n % ${customers} + 1, hashint4(n), 1 FROM generate_series(1, ${rows}) AS n`,
    `CREATE SEQUENCE next_purchase START ${rows + 1}`,
    'VACUUM ANALYZE',
    'SHOW server_version',
  );
  await query('postgres', 'CREATE DATABASE copied TEMPLATE loaded STRATEGY file_copy');
  console.log(
    `${rows} rows, PostgreSQL ${version}, ${cpus().length} x ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}\n`,
  );
  console.log('| `online` | Longest stall | `apply` takes | Transactions |\n| --- | ---: | ---: | ---: |');
  await measure('loaded', false);
  if ((await measure('copied', true)) >= 1000) {
    console.error('\nWith `online` on, a stall must be under a second.');
    process.exitCode = 1;
  }
} finally {
  await server.stop();
  rmSync(root, { recursive: true, force: true });
}
