// Public schemas, which are not part of the project. SAMPLE_SCHEMAS names another folder of SQL files to try, and
// SAMPLE_QUICK leaves out the C#. A file's first line may give options, as in `-- import --schema public`.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pascalCase } from '../../src/schema/names/casing';
import { isMissing } from '../support/tools';
import { projectRoot } from '../support/workspace';
import { isExplained } from './dumps';
import { expectSameRows, readAndCopy, route } from './round-trip';

const folder = process.env.SAMPLE_SCHEMAS ?? join(projectRoot, '../shared/schemas');
const files = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.sql')) : [];
if (files.length === 0) process.stderr.write(`Skipped: there are no sample schemas in ${folder}.\n`);
const skipsCSharp = Boolean(process.env.SAMPLE_QUICK) || isMissing('dotnet');

/** Without what makes or picks the database, and without psql's own commands. */
function sqlOf(file) {
  return readFileSync(join(folder, file), 'utf8').replace(/^((DROP|CREATE) DATABASE .*|\\\w.*)$/gm, '');
}

/** Prints the sample's figures, and holds it to the goal. Other tools' history tables are skipped on purpose. */
async function measure(file) {
  const sql = sqlOf(file);
  const trip = await route(sql, { args: /^-- import (.*)/.exec(sql)?.[1].split(' ') });
  const { total, missing, extra, listed } = trip;
  const histories = listed.filter((line) => line.includes('it is the history of'));
  const ofHistory = missing.filter((statement) => isExplained(statement, histories)).length;
  const same = total - missing.length;
  const percent = (count) => `${(Math.floor((same / count) * 10_000) / 100).toFixed(2)}%`;
  const figures = [file, total, same, percent(total), percent(total - ofHistory), listed.length];
  process.stdout.write(`| ${figures.join(' | ')} |\n${listed.map((line) => `    ${line}\n`).join('')}`);
  expect.soft([...missing, ...extra].filter((statement) => !isExplained(statement, listed))).toEqual([]);
  expect.soft(same / (total - ofHistory)).toBeGreaterThanOrEqual(0.995);
  if (missing.length === ofHistory) expect.soft(trip.verified.code, trip.verified.output).toBe(0);
  return trip;
}

test.skipIf(!files.includes('chinook.sql'))('Chinook comes over whole, with all its rows', async () => {
  const trip = await measure('chinook.sql');
  expect([trip.listed, trip.missing, trip.extra]).toEqual([[], [], []]);
  expect(trip.project.read('schema/album.elephant')).toBe(
    'album {\n  albumId int pk\n  title string type [VARCHAR(160)]\n  artistId int fk artist(artistId) ix\n}\n',
  );

  if (skipsCSharp) return;
  const tables = 'artist album genre media_type track playlist playlist_track employee customer invoice invoice_line';
  expect(await readAndCopy(trip, tables.split(' ').map(pascalCase))).toEqual({ tables: 11, rows: 15_607 });
  for (const table of tables.split(' ')) await expectSameRows(trip, table);
});

test.for(files.filter((file) => file !== 'chinook.sql'))('%s comes over but for what is listed', async (file) => {
  const trip = await measure(file);
  if (skipsCSharp) return;
  // A materialized view of a dump has no rows yet, and cannot be read.
  for (const { name } of await trip.original.rows(`SELECT oid::regclass AS name FROM pg_class WHERE relkind = 'm'`))
    await trip.original.run(`REFRESH MATERIALIZED VIEW ${name}`);
  const [, tables] = /^Imported (\d+) table/m.exec(trip.stdout);
  expect((await readAndCopy(trip)).tables).toBeGreaterThanOrEqual(Number(tables));
});
