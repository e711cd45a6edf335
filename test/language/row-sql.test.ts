import { expect, onTestFinished, test } from 'vitest';
import { createDatabase } from '../support/database';
import { compile } from '../support/templates';

const enums = `enum Mood native { Happy, VerySad ['it''s sad'] }\nenum Rank { Low, High = 5 }`;
const table = (check) => `${enums}\nt { price int, note string, at DateTime, mood Mood, rank Rank${check} }`;

async function databaseWithTable() {
  const database = await createDatabase();
  onTestFinished(database.close);
  await database.run(compile(table('')).sql);
  return database;
}

test('a slip that PostgreSQL would refuse is reported, with its remedy', async () => {
  const database = await databaseWithTable();
  for (const [sql, hint] of [
    ['pirce > 0', 'Did you mean `price`?'],
    ['note <> "closed"', 'single quotes'],
    ['note <> ‘closed’', 'single quotes'],
    ['rank <> High', 'Name one of its columns'],
    ["mood <> 'Happy'", "Write `'happy'`."],
    ["price > 0 OR mood NOT IN ('happy', 'VerySad')", "Write `'it''s sad'`."],
    ["(rank = 'High')", 'Write `5`.'],
    ["rank != 'Middle' AND price > 0", 'Write `0` or `5`.'],
  ]) {
    await expect(database.run(`ALTER TABLE t ADD CHECK (${sql})`), sql).rejects.toThrow();
    expect(compile(table(`, ck [${sql}]`)).diagnostics, sql).toMatchObject([{ hint: expect.stringContaining(hint) }]);
  }
});

test('SQL that PostgreSQL accepts raises no alarm', async () => {
  const database = await databaseWithTable();
  for (const sql of [
    "mood in ('happy', 'it''s sad') and rank = '5'",
    "mood::text = 'Happy' or 'x' || mood = 'xhappy'",
    "price between 1 and 2 and (note like 'a!%' escape '!') is not unknown",
    "at at time zone 'utc' > date '2020-01-01' + interval '1' day + make_interval(days => price)",
    "cast(price as double precision) > extract(epoch from at) and trim(both 'x' from note) is NORMALIZED",
    't.price > 0 and t is not null',
  ]) {
    await database.run(`ALTER TABLE t ADD CHECK (${sql})`);
    expect(compile(table(`, ck [${sql}]`)).diagnostics, sql).toEqual([]);
  }
});

test.each([
  ['a string df [‘new’]', 'straight quotes'],
  ['a decimal [10,2]', 'NUMERIC(10,2)'],
  ['a List<string>', '`T[]`'],
  ['a int uq where [a > 0]', 'ix unique where'],
  ['a int, uq (a) where [a > 0]', 'ix (..) unique where'],
])('`%s` is told of %s', (line, hint) => {
  expect(compile(`t { ${line} }`).diagnostics).toMatchObject([{ hint: expect.stringContaining(hint) }]);
});
