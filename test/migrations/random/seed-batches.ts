// Runs seeded sequences in batches. SEQUENCES says how many, and FIRST_SEED where to start. SEQUENCE_REPORT names a JSON
// file for the totals and the failing seeds; seeds that it holds are not run again.
import { afterAll, expect, test } from 'vitest';
import { Report } from './report';

const batchSize = 40;

export function testSequences(title, { usualCount, createBench, runSequence }) {
  const count = Number(process.env.SEQUENCES ?? usualCount);
  const firstSeed = Number(process.env.FIRST_SEED ?? 1);
  const report = new Report(process.env.SEQUENCE_REPORT);
  const batches = Array.from({ length: Math.ceil(count / batchSize) }, (_, batch) => ({
    from: firstSeed + batch * batchSize,
    to: firstSeed + Math.min(count, (batch + 1) * batchSize) - 1,
  }));

  afterAll(() => console.log(String(report)));

  // Each batch has new databases, since dropped objects slow a catalog down.
  test.for(batches)(`${title}, seeds $from to $to`, { timeout: 900_000 }, async ({ from, to }) => {
    const seeds = Array.from({ length: to - from + 1 }, (_, index) => from + index);
    const due = seeds.filter((seed) => !report.has(seed));
    const bench = due.length > 0 ? await createBench() : undefined;
    try {
      for (const seed of due)
        report.finish(seed, await runSequence(bench, seed, report.count).catch((failure) => failure));
      report.save();
    } finally {
      await bench?.close();
    }
    const failed = seeds.filter((seed) => seed in report.failures);
    expect(failed, report.failures[failed[0]]).toEqual([]);
  });
}
