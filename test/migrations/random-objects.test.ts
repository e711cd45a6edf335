import { runObjectSequence } from './random/objects/object-sequence';
import { createVerifiedBench } from './random/objects/verified-bench';
import { testSequences } from './random/seed-batches';

testSequences('random edits of tables, views, functions, triggers and policies leave nothing for `verify` to find', {
  usualCount: 6,
  createBench: createVerifiedBench,
  runSequence: runObjectSequence,
});
