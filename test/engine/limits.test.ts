import { expect, test } from 'vitest';
import { EngineStopped } from '../../src/engine/engine';
import { ownEngine } from '../support/engine';

const forEver = (body) => `DO $$ BEGIN LOOP ${body} END LOOP; END $$`;
const folded = `CREATE FUNCTION spin() RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN LOOP END LOOP; END';
  EXPLAIN SELECT spin()`;
const wildPointer = "CREATE FUNCTION wild(int) RETURNS int LANGUAGE internal AS 'textlen'; SELECT wild(-16)";

test.each([
  ['a function that is folded without end', { statementSeconds: 0.3 }, folded, 'time', '0.3 s for one statement'],
  ['the time of all statements', { totalSeconds: 0.3 }, forEver(''), 'time', '0.3 s in all'],
  [
    'a flood of notices',
    { replyMegabytes: 1 },
    forEver("RAISE NOTICE '%', repeat('x', 999);"),
    'memory',
    'answer grew',
  ],
  [
    'a flood of rows',
    { replyMegabytes: 1 },
    'SELECT generate_series(1, 2000000000)',
    'memory',
    'answer grew past 1 MB',
  ],
  [
    'a table without end',
    { fileMegabytes: 2 },
    'CREATE TABLE t AS SELECT generate_series(1, 1e12)',
    'memory',
    'files grew',
  ],
  ['nesting that PostgreSQL does not notice', {}, "SELECT repeat('[', 5000000)::jsonb", 'memory', 'nested too deeply'],
  ['a wild pointer', { superuser: true }, wildPointer, 'crash', 'out of bounds'],
])('%s stops the engine, for the calls behind it too', async (_, limits, sql, reason, message) => {
  const engine = await ownEngine(limits);
  const [first, queued] = await Promise.allSettled([engine.run(sql), engine.run('SELECT 1')]);
  expect(first.reason).toBeInstanceOf(EngineStopped);
  expect(first.reason).toMatchObject({ reason, message: expect.stringContaining(message) });
  expect(queued.reason).toBe(first.reason);
  await expect(engine.run('SELECT 1')).rejects.toBe(first.reason);
});

test('memory that grows bit by bit ends in an error, and is free again after it', async () => {
  const engine = await ownEngine({ memoryMegabytes: 144 });
  const hoard = "SELECT cardinality(array_agg(repeat(repeat('x', 1000), 1000 + g))) FROM generate_series(1, $) g";
  await expect(engine.run(hoard.replace('$', '1000'))).rejects.toMatchObject({ fields: { code: '53200' } });
  expect((await engine.run(hoard.replace('$', '10'))).rows).toEqual([['10']]);
});
