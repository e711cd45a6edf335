import { expect, test } from 'vitest';
import { createBench } from './history';
import { runSequence } from './random/sequence';

// For a long run: SEQUENCES=2000 npx vitest run test/migrations/random-edits. FIRST_SEED says where to start.
const count = Number(process.env.SEQUENCES ?? 25);
const firstSeed = Number(process.env.FIRST_SEED ?? 1);
const batchSize = 25;
const batches = Array.from({ length: Math.ceil(count / batchSize) }, (_, batch) => ({
  from: firstSeed + batch * batchSize,
  to: firstSeed + Math.min(count, (batch + 1) * batchSize) - 1,
}));

// Each batch has new databases, since dropped objects slow a catalog down.
test.for(batches)(
  'random edits keep the catalog and the rows right, seeds $from to $to',
  { timeout: 900_000 },
  async ({ from, to }) => {
    const bench = await createBench();
    try {
      for (let seed = from; seed <= to; seed++)
        expect((await runSequence(bench, seed)).length).toBeGreaterThanOrEqual(5);
    } finally {
      await bench.close();
    }
  },
);
