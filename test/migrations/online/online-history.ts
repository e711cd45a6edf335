import { expect, onTestFinished } from 'vitest';
import { defaultConfig } from '../../../src/project/config/config';
import { planMigrations } from '../../../src/project/migrations/migration-plan';
import { surveyMigrations } from '../../../src/project/migrations/migration-survey';
import { catalogOf } from '../../support/catalog';
import { compiled } from '../history';
import { runObserved } from './observed-locks';

/** Plans into `files`, a migrations folder in memory, and writes the outcome there. */
export function generateInto(files, template, online = true) {
  const { schema, errors } = compiled(template);
  expect(errors.map(({ message }) => message)).toEqual([]);
  const config = { ...defaultConfig(''), migrations: 'migrations', online };
  const request = { directory: '', now: new Date('2026-05-01T12:00:00Z'), allowDestructive: true };
  const survey = surveyMigrations({ schema, config, files: new Map(files), request });
  const { changes, diagnostics } = 'changes' in survey ? survey : planMigrations(survey);
  for (const { path, kind, after } of changes) {
    if (kind === 'orphaned') files.delete(path);
    else files.set(path, after);
  }
  const scripts = changes.filter(({ role }) => role === 'migration').map(({ after }) => after);
  const said = (wanted) => diagnostics.filter(({ severity }) => severity === wanted).map(({ message }) => message);
  return { changes, scripts, sql: scripts.join('\n'), errors: said('error'), warnings: said('warning') };
}

/** A database that has `template` and the rows of `seed`, and a history to go on from there. */
export async function startOnline(bench, template, seed = '') {
  const { database } = bench;
  const files = new Map();
  onTestFinished(() => bench.reset());
  await database.run(generateInto(files, template).sql);
  await database.run(seed);
  const run = async (...scripts) => {
    for (const script of scripts) expect(await runObserved(database.client, script), script).toEqual([]);
  };
  const expectSchema = async (next) => expect(await catalogOf(database)).toEqual(await bench.freshCatalog(next));
  const values = async (text) => (await database.client.query({ text, rowMode: 'array' })).rows;
  return { files, run, expectSchema, values, plan: (next, online = true) => generateInto(files, next, online) };
}
