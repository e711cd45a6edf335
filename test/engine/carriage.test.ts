// The payload, and the engine in a bundle that stands alone.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installationParts } from '../../scripts/engine/installation.mjs';
import { payloadText, workerScript } from '../../src/engine/payload/carried';
import { readPayload, unpack } from '../../src/engine/payload/payload';
import { bundleWithEngine } from '../support/engine';
import { packagedFile } from '../support/packaged-tools';
import { cleanEnvironment, projectRoot, runProcess, shippedBundle, Workspace, workspace } from '../support/workspace';

const wasm = packagedFile('pglite', '@electric-sql/pglite/dist/pglite.wasm');

test.skipIf(!wasm)('all in the payload but the data directory is what the pinned packages give', () => {
  const payload = readPayload(payloadText());
  const carried = payload.parts.flatMap((files, index) => {
    const part = Buffer.from(unpack(payload, index));
    let end = 0;
    return files.map(([path, size]) => {
      end += size;
      return [path, part.subarray(end - size, end)];
    });
  });
  const expected = new Map([
    ['/pglite/postgres.wasm', readFileSync(wasm)],
    ...Object.values(installationParts()).flat(),
  ]);
  const installed = carried.filter(([path]) => !path.startsWith('/pglite/data/'));
  expect(installed.map(([path]) => path)).toEqual([...expected.keys()]);
  expect(installed.filter(([path, bytes]) => !bytes.equals(expected.get(path))).map(([path]) => path)).toEqual([]);
});

test("the Worker's script loads nothing that leads to files, sockets or programs, and evaluates no code", async () => {
  const script = await workerScript();
  const loaded = [...script.matchAll(/\brequire\((.*?)\)/g)].map(([, name]) => name.slice(1, -1));
  expect(loaded.sort()).toEqual(['node:path', 'node:v8', 'node:worker_threads', 'node:zlib']);
  expect(script).not.toMatch(/\b(eval|Function|import|fetch)\(/);
});

test('dist/index.js checks a query with no other file beside it', async () => {
  const tool = workspace({ 'index.js': readFileSync(shippedBundle) });
  const project = workspace({
    'lazy-elephant.json': { queries: 'queries' },
    'schema/item.elephant': 'item { id int pk }',
    'queries/items.sql': '-- name: ListItems :many\nSELECT idd FROM item;\n',
  });
  const { code, output } = await runProcess(process.execPath, [tool.path('index.js'), 'check'], { cwd: project.root });
  expect([code, output]).toEqual([2, expect.stringContaining('queries/items.sql:2:8')]);
});

describe('in a bundle', () => {
  const folder = new Workspace();
  afterAll(() => folder.remove());
  beforeAll(async () => {
    // It never closes the engine.
    folder.write({
      'entry.mjs': `import { startEngine } from ${JSON.stringify(join(projectRoot, 'src/engine/start-engine'))};
        startEngine().then(async (engine) => {
          await engine.run('SELECT missing').catch(() => {});
          const { rows } = await engine.run(\`DO 'BEGIN RAISE WARNING ''a''; RAISE LOG ''b''; END';
            SELECT now()::date, 1234.5::money, upper('é'), clock_timestamp(), random(), gen_random_uuid()\`);
          console.log(rows.join());
        });`,
    });
    await bundleWithEngine(folder.path('entry.mjs'), folder.path('plain.cjs'));
    folder.write({ 'crlf.cjs': folder.read('plain.cjs').replaceAll('\n', '\r\n') });
  });

  function run(file, env) {
    const options = { cwd: folder.root, env: { ...cleanEnvironment, ...env }, encoding: 'utf8', timeout: 100_000 };
    const { status, stdout, stderr } = spawnSync(process.execPath, [file], options);
    return { status, stdout, stderr };
  }

  test('it prints nothing, lets the process end, and answers alike in any locale and with CRLF', () => {
    const plain = run('plain.cjs', { TZ: 'UTC', LC_ALL: 'C' });
    expect(plain).toEqual({ status: 0, stdout: expect.stringMatching(/^2030-01-01,\$1,234.50,É,.*\n$/), stderr: '' });
    expect(
      run('crlf.cjs', { TZ: 'Pacific/Honolulu', LC_ALL: 'tr_TR.UTF-8', PGOPTIONS: '-c datestyle=german' }),
    ).toEqual(plain);
  });
});
