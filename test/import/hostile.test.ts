import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isMissing } from '../support/tools';
import { expectSameRows, readAndCopy, roundTrip, unlisted } from './round-trip';

const lacksDotnet = isMissing('dotnet');

test('whatever a database holds is imported or listed, and the rest loads, compiles and runs', async ({ skip }) => {
  const trip = await roundTrip(readFileSync(new URL('hostile.sql', import.meta.url), 'utf8'));
  await expect(trip.stdout).toMatchFileSnapshot('hostile.listed.txt');
  expect(unlisted(trip).map(({ key, after }) => [key, after])).toEqual([
    // Listed as the extension's schema.
    ['column public.defaults.id', 'uuid NOT NULL DEFAULT uuid_generate_v4()'],
    // PostgreSQL's own copy of a foreign key for the listed partition.
    [expect.stringMatching(/^constraint public.remark.remark_id_day_fkey/), undefined],
  ]);
  expect(trip.project.read('schema/kinds.elephant')).toContain('label string? type [VARCHAR(10)] collate [POSIX]');
  expect(trip.project.files().filter((path) => !path.startsWith('generated/'))).toEqual(trip.project.files('schema'));
  expect(trip.project.files('schema').filter((path) => !/^schema\/(?!con\.)[\w.]+$/.test(path))).toEqual([]);

  skip(lacksDotnet);
  expect(await readAndCopy(trip, ['Order2', 'Kinds', 'Event'])).toEqual({ tables: 29, rows: 3 });
  const { fields } = await trip.copy.run('SELECT * FROM kinds');
  await expectSameRows(trip, 'kinds', fields.map(({ name }) => `"${name}"`).join());
  await expectSameRows(trip, '"Order"');
  await expectSameRows(trip, 'event');
});
