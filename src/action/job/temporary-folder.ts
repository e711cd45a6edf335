import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../syntax/diagnostic';
import type { Log } from './log';

/** Lends `work` a new folder. The runner empties its own after the job, so a failure to remove this one is only logged. */
export async function withTemporaryFolder<Result>(
  parent: string,
  log: Log,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = createIn(parent);
  try {
    return await work(folder);
  } finally {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch (thrown) {
      log.print(`The temporary folder could not be removed, which changes no result. ${messageOf(thrown)}`);
    }
  }
}

/** In a container, the runner's folder may be missing or belong to another user. */
function createIn(parent: string): string {
  try {
    return mkdtempSync(join(parent, 'lazy-elephant-'));
  } catch {
    return mkdtempSync(join(tmpdir(), 'lazy-elephant-'));
  }
}
