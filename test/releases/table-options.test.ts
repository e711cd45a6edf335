// Release 15e685d imported partitioned and unlogged tables as plain ones.
import { expect, onTestFinished, test } from 'vitest';
import { catalogOf } from '../support/catalog';
import { createDatabase } from '../support/database';
import { releasedBundle } from '../support/releases';
import { bundle, runProcess, workspace } from '../support/workspace';

const original = `CREATE TABLE payment (id serial, paid_at date, amount int NOT NULL, PRIMARY KEY (id, paid_at)) PARTITION BY RANGE (paid_at);
  CREATE INDEX ON payment (amount); CREATE UNLOGGED TABLE session (id serial PRIMARY KEY)`;
const rows = `CREATE TABLE payment_all PARTITION OF payment DEFAULT;
  INSERT INTO payment VALUES (1, '2026-01-05', 7); INSERT INTO session VALUES (1)`;

test('templates from its import can say what the tables are, for the original database and for an empty one', async () => {
  const [live, empty] = await Promise.all([createDatabase(), createDatabase()]);
  onTestFinished(() => Promise.all([live.close(), empty.close()]));
  await live.run(`${original}; ${rows}`);
  const before = await catalogOf(live);
  const project = workspace({});
  const run = async (tool, ...args) => {
    const { code, output } = await runProcess(process.execPath, [tool, ...args], { cwd: project.root });
    expect(code, output).toBe(0);
  };
  const first = releasedBundle('15e685d');
  await run(first, 'import', '--connection', live.url);
  await run(first, 'init');
  await run(first, 'generate');
  await run(first, 'apply', '--baseline', '--connection', live.url);

  for (const path of project.files().filter((file) => file.endsWith('.elephant'))) {
    const text = project.read(path).replace('payment {', 'payment partition [RANGE (paid_at)] {');
    project.write({ [path]: text.replace('session {', 'session unlogged {') });
  }
  await run(bundle, 'generate');
  await run(bundle, 'check');
  for (const { url } of [live, empty]) await run(bundle, 'apply', '--connection', url);
  await empty.run(rows);
  for (const database of [live, empty]) expect(await catalogOf(database)).toEqual(before);
  expect(await live.rows('SELECT amount FROM payment JOIN session USING (id)')).toEqual([{ amount: 7 }]);
});
