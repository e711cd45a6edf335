// Times the generated C# beside hand-written Npgsql, Dapper and EF Core. See docs/data-layer-speed.md.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

const options = process.argv.slice(2);
const known = ['get', 'read', 'join', 'batch', 'insert', 'bulk', '--smoke'];
if (!options.every((option) => known.includes(option))) {
  console.error(`Give no argument for all cases, or some of: ${known.join(' ')}`);
  process.exit(2);
}

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'lazy-elephant-bench-'));
const run = (command, ...args) => execFileSync(command, args, { cwd: folder, stdio: 'inherit' });

// Node 20 cannot import TypeScript by itself.
const { module: support } = await runnerImport(here('../../test/support/postgres-server.ts'));
// Waiting for a disk would hide the differences between the clients.
const server = await support.startPostgres(['fsync=off', 'autovacuum=off', 'shared_buffers=256MB']);
try {
  cpSync(here('.'), folder, { recursive: true });
  // It becomes a project only here, so that a `check` of this repository does not take it for one.
  for (const name of ['person', 'purchase'])
    renameSync(join(folder, `schema/${name}.ele`), join(folder, `schema/${name}.elephant`));
  writeFileSync(join(folder, 'lazy-elephant.json'), JSON.stringify({ queries: 'queries' }));
  run(process.execPath, here('../../dist/index.js'), 'generate');
  run('dotnet', 'build', '-c', 'Release', '-o', 'bin', '-v:q', '--disable-build-servers');
  console.log(`\n${cpus()[0].model}, load ${loadavg()[0].toFixed(1)} at the start`);
  run('dotnet', 'bin/Bench.dll', `Host=127.0.0.1;Port=${server.port};Username=postgres;Password=postgres`, ...options);
  console.log(`\nLoad ${loadavg()[0].toFixed(1)} at the end`);
} finally {
  await server.stop();
  rmSync(folder, { recursive: true, force: true });
}
