import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isMissing } from '../support/tools';
import { isExplained } from './dumps';
import { expectSameRows, readAndCopy, route } from './round-trip';

const lacksDotnet = isMissing('dotnet');

test('whatever a database holds is imported or listed, and the rest loads, compiles and runs', async ({ skip }) => {
  const trip = await route(readFileSync(new URL('hostile.sql', import.meta.url), 'utf8'));
  await expect(trip.stdout).toMatchFileSnapshot('hostile.listed.txt');
  expect([...trip.missing, ...trip.extra].filter((statement) => !isExplained(statement, trip.listed))).toEqual([]);
  expect(trip.project.read('schema/kinds.elephant')).toContain('label string? type [public.code AS VARCHAR(10)]');
  const written = [...trip.project.files('schema'), ...trip.project.files('objects')];
  expect(written.filter((path) => !/^(schema|objects\/\w+)\/(?!con\.)[\w.]+$/.test(path))).toEqual([]);
  expect(new Set(written.map((path) => path.toLowerCase())).size).toBe(written.length);

  skip(lacksDotnet);
  await trip.original.run('REFRESH MATERIALIZED VIEW totals');
  expect((await readAndCopy(trip, ['Order2', 'Kinds', 'Event'])).tables).toBe(31);
  const { fields } = await trip.copy.run('SELECT * FROM kinds');
  await expectSameRows(trip, 'kinds', fields.map(({ name }) => `"${name}"`).join());
  await expectSameRows(trip, '"Order"');
  await expectSameRows(trip, 'event');
});
