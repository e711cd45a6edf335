import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { csharpAsText } from './test/support/csharp-as-text.mts';
import { LongestFirst } from './test/support/longest-first.mts';

export default defineConfig({
  plugins: [csharpAsText],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/postgres-server.ts'],
    sequence: { sequencer: LongestFirst },
    // These limits only catch hangs: the tests start compilers, git and servers.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    // Most tests wait on a child process, so three workers pay off even on two cores.
    maxWorkers: Math.max(3, availableParallelism() - 1),
  },
});
