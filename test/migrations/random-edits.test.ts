import { afterAll, expect, test } from 'vitest';
import { createLivedInBench } from './random/lived-in-bench';
import { Report } from './random/report';
import { runSequence } from './random/sequence';

// For a long run: SEQUENCES=2000 npx vitest run test/migrations/random-edits. FIRST_SEED says where to start.
// SEQUENCE_REPORT names a JSON file for the totals and the failing seeds. Seeds that it holds are not run again.
const count = Number(process.env.SEQUENCES ?? 40);
const firstSeed = Number(process.env.FIRST_SEED ?? 1);
const report = new Report(process.env.SEQUENCE_REPORT);
const batchSize = 40;
const batches = Array.from({ length: Math.ceil(count / batchSize) }, (_, batch) => ({
  from: firstSeed + batch * batchSize,
  to: firstSeed + Math.min(count, (batch + 1) * batchSize) - 1,
}));

afterAll(() => console.log(String(report)));

// Each batch has new databases, since dropped objects slow a catalog down.
test.for(batches)(
  'random edits keep the catalog, the rows and what no template knows, seeds $from to $to',
  { timeout: 900_000 },
  async ({ from, to }) => {
    const seeds = Array.from({ length: to - from + 1 }, (_, index) => from + index);
    const due = seeds.filter((seed) => !report.has(seed));
    const bench = due.length > 0 ? await createLivedInBench() : undefined;
    try {
      for (const seed of due)
        report.finish(seed, await runSequence(bench, seed, report.count).catch((failure) => failure));
      report.save();
    } finally {
      await bench?.close();
    }
    const failed = seeds.filter((seed) => seed in report.failures);
    expect(failed, report.failures[failed[0]]).toEqual([]);
  },
);
