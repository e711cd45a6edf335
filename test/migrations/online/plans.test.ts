import { afterAll, expect, test } from 'vitest';
import { createBench } from '../history';
import { backfillCases, onlineCases } from './cases';
import { generateInto, startOnline } from './online-history';

const bench = await createBench();
afterAll(() => bench.close());

const changesIn = (files) =>
  [...files].filter(([path]) => path.endsWith('.json')).flatMap(([, text]) => JSON.parse(text).changes);

// Every run also compares the marks with the locks, so a plan without a mark has scanned under no lock.
test.for([...onlineCases, ...backfillCases])('online, $name blocks no table', async (edit) => {
  const { files, plan, run, expectSchema } = await startOnline(bench, edit.before, edit.seed);
  const offline = new Map(files);
  const { scripts, sql } = plan(edit.after);
  expect(sql).not.toMatch(/Blocked meanwhile: (?!only writes to those rows)/);
  expect(scripts).toHaveLength(edit.files);
  await run(...scripts);
  await expectSchema(edit.after);
  generateInto(offline, edit.after, false);
  expect(changesIn(files)).toEqual(changesIn(offline));
  expect([...plan(edit.after).changes, ...plan(edit.after, false).changes]).toEqual([]);
});

test.for([...onlineCases, ...backfillCases])('offline, $name has true marks', async (edit) => {
  const { plan, run } = await startOnline(bench, edit.before, edit.seed);
  const { scripts } = plan(edit.after, false);
  expect(scripts).toHaveLength(1);
  await run(...scripts);
});
