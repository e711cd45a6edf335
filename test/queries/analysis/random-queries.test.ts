// Random statements run on a real server, on rows with NULLs, and their results must be as the analysis said.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createAnalyser } from '../../../src/queries/analysis/analyser';
import { createDatabase } from '../../support/database';
import { sharedEngine } from '../../support/engine';
import { seeded } from './random/expressions';
import { randomStatement } from './random/queries';
import { columns, rowsSql, schemaSql, tables, valuesOf } from './random/tables';

const runs = Number(process.env.PROPERTY_RUNS ?? 200);

/** The rows of each table, in each of the server's copies of the schema. */
const rowCounts = [
  [4, 4, 4],
  [5, 3, 4],
  [3, 0, 2],
  [0, 2, 0],
  [1, 1, 1],
];

const engine = sharedEngine();
let database: Awaited<ReturnType<typeof createDatabase>>;

beforeAll(async () => {
  database = await createDatabase();
  await engine.run(schemaSql());
  // As after migrations, the server's tables have their columns in another order, and one more.
  const migrated = [{ name: 'newer', definition: 'int4' }, ...columns.toReversed()];
  for (const [index, counts] of rowCounts.entries()) {
    const random = seeded(index);
    const rows = tables.map((table, at) => rowsSql(random, table, counts[at])).join('');
    await database.run(`CREATE SCHEMA s${index}; SET search_path = s${index}; ${schemaSql(migrated)} ${rows}`);
  }
  await database.run('SET jit = off');
});
afterAll(() => database.close());

async function rowsOf({ sql, parameters }) {
  const rows = [];
  for (const index of rowCounts.keys()) {
    await database.run(`BEGIN; SET LOCAL search_path = s${index}`);
    const values = [1, index === 1 ? 2 : null].slice(0, parameters.length);
    const result = await database.client
      .query({ text: sql, values, rowMode: 'array' })
      .finally(() => database.run('ROLLBACK'));
    for (const row of result.rows) rows.push(row);
  }
  return rows;
}

/** What is wrong with a column's facts, given its values. */
function contradictions(column, values, checksOrigins) {
  const present = values.filter((value) => value !== null);
  const elements = column.type.array ? present.flat(2) : present;
  const allowed = [null, ...column.origins.flatMap(({ table, column: name }) => valuesOf(table.name, name))];
  const isStray = (value) => !allowed.includes(value) && !allowed.includes(Number(value));
  return [
    !column.nullable && present.length < values.length && 'is NULL',
    !column.nullableElements && elements.includes(null) && 'has a NULL element',
    checksOrigins &&
      column.origins.length > 0 &&
      !column.hasConstants &&
      elements.some(isStray) &&
      'has another origin',
  ].filter(Boolean);
}

test('no result or element that is called non-nullable is NULL, and none comes from another column', async () => {
  const analyse = createAnalyser(engine);
  const totals = {
    run: 0,
    refused: 0,
    rows: 0,
    columns: 0,
    neverNull: 0,
    proved: 0,
    arrays: 0,
    provedElements: 0,
    withOrigins: 0,
  };
  const failures = [];
  for (let seed = 0; seed < runs; seed++) {
    const { sql, writes } = randomStatement(seed);
    const { facts, faults } = await analyse({ sql, nullable: [false, true] });
    // Some statements are no valid SQL. PostgreSQL must be the one to say so.
    if (faults?.some(({ code }) => !code)) failures.push(`seed ${seed}: ${JSON.stringify(faults)}: ${sql}`);
    const rows = facts && (await rowsOf(facts).catch((error) => error));
    if (!Array.isArray(rows)) {
      if (rows && !rows.code) throw rows;
      totals.refused++;
      continue;
    }
    totals.run++;
    totals.rows += rows.length;
    for (const [index, column] of rows.length > 0 ? facts.columns.entries() : []) {
      const values = rows.map((row) => row[index]);
      const wrong = contradictions(column, values, !writes && facts.parameters.length === 0);
      failures.push(...wrong.map((what) => `seed ${seed}: ${column.name} ${what}: ${facts.sql}`));
      totals.columns++;
      totals.neverNull += Number(!values.includes(null));
      totals.proved += Number(!column.nullable);
      totals.arrays += Number(column.type.array);
      totals.provedElements += Number(column.type.array && !column.nullableElements);
      totals.withOrigins += Number(column.origins.length > 0);
    }
  }
  if (process.env.PROPERTY_RUNS) console.log({ ...totals, failures: failures.length });
  expect(failures.sort((left, right) => left.length - right.length).slice(0, 5)).toEqual([]);
  expect(totals.run).toBeGreaterThan(runs * 0.8);
  // Calling everything nullable would be sound too.
  expect(totals.proved).toBeGreaterThan(totals.neverNull * 0.6);
}, 3_600_000);
