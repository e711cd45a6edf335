import { spawnSync } from 'node:child_process';

/** For `describe.skipIf(isMissing('dotnet'))`. In CI a missing tool is a failure, so that no suite skips unseen. */
export function isMissing(command) {
  if (spawnSync(command, ['--version']).status === 0) return false;
  const message = `\`${command}\` is not installed, so the tests that need it cannot run.`;
  if (process.env.CI === 'true') throw new Error(message);
  process.stderr.write(`Skipped: ${message}\n`);
  return true;
}
