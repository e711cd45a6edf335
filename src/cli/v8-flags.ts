import { setFlagsFromString } from 'node:v8';

/** By Node's major version, since V8 renames its flags and complains of one that it does not know. */
const optimiseLater: Readonly<Record<string, string>> = {
  20: '--interrupt-budget=1000000',
  22: '--invocation-count-for-turbofan=45000',
  24: '--invocation-count-for-turbofan=45000 --invocation-count-for-maglev=4000',
};

/** The Action's HTTP parser is WebAssembly, and optimising it takes over a quarter of a run's processor time. */
export function tuneForFewRequests(): void {
  if (Number.parseInt(process.versions.node, 10) <= 26) setFlagsFromString('--liftoff-only');
}

/**
 * V8 expects a server: it optimises code early and claims fresh memory, neither of which pays off in a run of a
 * fraction of a second. These flags only move thresholds, so they are safe to set after the start.
 */
export function tuneForShortRun(): void {
  const threshold = optimiseLater[Number.parseInt(process.versions.node, 10)];
  if (threshold) setFlagsFromString(`${threshold} --no-parallel-scavenge --semi-space-growth-factor=1`);
}
