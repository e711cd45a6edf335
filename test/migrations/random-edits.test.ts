import { createLivedInBench } from './random/lived-in-bench';
import { testSequences } from './random/seed-batches';
import { runSequence } from './random/sequence';

testSequences('random edits keep the catalog, the rows and what no template knows', {
  usualCount: 40,
  createBench: createLivedInBench,
  runSequence,
});
