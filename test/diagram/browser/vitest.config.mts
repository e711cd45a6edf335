import { defineConfig } from 'vitest/config';
import { csharpAsText } from '../../support/csharp-as-text.mts';

export default defineConfig({
  plugins: [csharpAsText],
  test: { include: ['*.check.ts'], testTimeout: 300_000, hookTimeout: 60_000 },
});
