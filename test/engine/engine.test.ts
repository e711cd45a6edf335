import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Engine } from '../../src/engine/engine';
import { startEngine } from '../../src/engine/start-engine';

let engine: Engine;
beforeAll(async () => {
  engine = await startEngine(['citext', 'vector', 'postgis']);
});
afterAll(() => engine.close());

test('a statement is described, with its analysed tree in a notice', async () => {
  await engine.run('CREATE EXTENSION citext; CREATE EXTENSION vector; CREATE TABLE t (a varchar(5), b citext)');
  await engine.run('SET debug_print_rewritten = on; SET client_min_messages = log');
  const { parameterTypes, columns, notices } = await engine.describe('SELECT a FROM t LIMIT $1');
  expect([parameterTypes, columns]).toEqual([[20], [{ name: 'a', type: 1043, modifier: 9 }]]);
  expect(notices[0].detail).toContain('{QUERY');
  await expect(engine.describe("SELECT '🐘', x")).rejects.toMatchObject({ fields: { code: '42703', offset: 13 } });
  expect((await engine.run('SELECT 0; SELECT 1, NULL')).rows).toEqual([['1', null]]);
});
