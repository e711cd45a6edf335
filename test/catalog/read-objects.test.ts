import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { readEngineObjects } from '../../src/catalog/engine-objects';
import { inNeedsOrder } from '../../src/catalog/needs-order';
import { startOwnerEngine } from '../../src/engine/start-engine';
import { splitStatements } from '../../src/migrations/statements';
import { runWithStandIns } from '../../src/objects/stand-ins';
import { databaseWith, dumpOf, objectsOf, runEach } from './support';

const sink = readFileSync('test/catalog/kitchen-sink.sql', 'utf8');
const roles = ['sink_reader', 'Sink Writer'];

test('the entries of a database rebuild it, and their drops take it apart', async () => {
  const original = await databaseWith(sink, roles);
  const objects = inNeedsOrder(await objectsOf(original));
  expect(new Set(objects.map(({ key }) => key)).size).toBe(objects.length);
  const copy = await databaseWith();
  const empty = dumpOf(copy);
  await runEach(
    copy,
    objects.map(({ sql }) => sql),
  );
  expect(dumpOf(copy)).toBe(dumpOf(original));

  await runEach(
    copy,
    objects.flatMap(({ replace, kind }) => (kind === 'extension' ? [] : (replace ?? []))),
  );
  expect(dumpOf(copy)).toBe(dumpOf(original));

  // These come and go with their tables.
  const isMadeAtOnce = ({ key }) => /^column public\.(payment\.(id|paid)|person\.age)$/.test(key);
  const dropped = objects.filter((object) => object.key !== 'schema public' && !isMadeAtOnce(object));
  await runEach(copy, dropped.map(({ drop }) => drop).reverse());
  expect(dumpOf(copy)).toBe(empty);
});

test('a role without rights, in a session of odd settings, reads the same', async () => {
  const database = await databaseWith(sink, [...roles, 'sink_nobody']);
  const session = `SET LOCAL ROLE sink_nobody; SET LOCAL timezone = 'Asia/Tokyo'; SET LOCAL datestyle = German;
    SET LOCAL quote_all_identifiers = on; SET LOCAL search_path = tools`;
  expect(await objectsOf(database, { migrator: 'postgres' }, session)).toEqual(await objectsOf(database));
});

test('the engine gives the keys and needs that a server does, and SQL that the server takes', async () => {
  const engine = await startOwnerEngine();
  onTestFinished(() => engine.close());
  for (const { sql } of splitStatements(sink)) await runWithStandIns(engine, sql);
  const objects = await readEngineObjects(engine);
  const original = await databaseWith(sink, roles);
  const outline = (list) => list.map(({ key, parent, needs, fixed }) => ({ key, parent, needs, fixed }));
  expect(outline(objects)).toEqual(outline(await objectsOf(original)));
  const copy = await databaseWith();
  await runEach(
    copy,
    inNeedsOrder(objects).map(({ sql }) => sql),
  );
  expect(dumpOf(copy)).toBe(dumpOf(original));

  const needs = Object.fromEntries(objects.map(({ key, needs }) => [key, needs]));
  expect(needs['view public.totals']).toEqual([
    'column public.payment.person_id',
    'column public.person.email',
    'column public.person.id',
    'constraint person_pkey on public.person',
    'extension citext',
    'partition public.payment_old',
    'schema public',
    'table public.payment',
    'table public.person',
  ]);
  expect(needs['materialized view public.a_snapshot']).toEqual(['schema public', 'view public.totals']);
  expect(needs['column public.person.labels']).toEqual(['domain public.label', 'table public.person']);
  expect(needs['column public.person.email']).toEqual(['extension citext', 'table public.person']);
  expect(needs['grant to sink_reader on column public.person.age']).toContain(
    'grant to sink_reader on table public.person',
  );
});
