// Public schemas, which are not part of the project. SAMPLE_SCHEMAS names another folder of SQL files to try.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pascalCase } from '../../src/schema/names/casing';
import { isMissing } from '../support/tools';
import { projectRoot } from '../support/workspace';
import { expectSameRows, readAndCopy, roundTrip, unlisted } from './round-trip';

const folder = process.env.SAMPLE_SCHEMAS ?? join(projectRoot, '../shared/schemas');
const files = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.sql')) : [];
if (files.length === 0) process.stderr.write(`Skipped: there are no sample schemas in ${folder}.\n`);
const lacksDotnet = isMissing('dotnet');

/** Without what makes or picks the database, and without psql's own commands. */
function sqlOf(file) {
  return readFileSync(join(folder, file), 'utf8').replace(/^((DROP|CREATE) DATABASE .*|\\\w.*)$/gm, '');
}

test.skipIf(!files.includes('chinook.sql'))('Chinook comes over whole, with all its rows', async ({ skip }) => {
  const trip = await roundTrip(sqlOf('chinook.sql'));
  expect(trip.listed).toEqual([]);
  expect(trip.differences).toEqual([]);
  expect(trip.project.read('schema/album.elephant')).toBe(
    'album {\n  albumId int pk\n  title string type [VARCHAR(160)]\n  artistId int fk artist(artistId) ix\n}\n',
  );

  skip(lacksDotnet);
  const tables = 'artist album genre media_type track playlist playlist_track employee customer invoice invoice_line';
  expect(await readAndCopy(trip, tables.split(' ').map(pascalCase))).toEqual({ tables: 11, rows: 15_607 });
  for (const table of tables.split(' ')) await expectSameRows(trip, table);
});

test.for(files.filter((file) => file !== 'chinook.sql'))(
  '%s comes over but for what is listed',
  async (file, { skip }) => {
    const trip = await roundTrip(sqlOf(file));
    expect(unlisted(trip)).toEqual([]);
    const views = await trip.original.rows(`SELECT oid::regclass::text AS name FROM pg_class
    WHERE relkind IN ('v', 'm') AND oid > 16383 AND oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e')`);
    for (const { name } of views) expect(trip.listed.join('\n')).toContain(name);

    skip(lacksDotnet);
    const [{ count }] = await trip.original.rows(`SELECT count(*)::int FROM pg_class
    WHERE relkind IN ('r', 'p') AND oid > 16383 AND NOT relispartition`);
    expect((await readAndCopy(trip)).tables).toBe(count);
  },
);
