// A file's next content is written beside it first, so that a rename can put it in place at once.
import { unlinkSync } from 'node:fs';
import { folderOf, joinPath } from '../files/paths';
import type { Disk } from './disk';
import { codeOf, retrying } from './disk-failure';

/** `number` tells it from the other temporary files of this run. */
export function temporaryPath(path: string, number: number): string {
  return joinPath(folderOf(path), `.lazy-elephant-${process.pid}-${number}.tmp`);
}

export function removeFile(onDisk: string): void {
  try {
    retrying(() => unlinkSync(onDisk));
  } catch (failure) {
    if (codeOf(failure) !== 'ENOENT') throw failure;
  }
}

export function discardTemporary(onDisk: string): void {
  try {
    removeFile(onDisk);
  } catch {
    // It does no harm, and the next run that writes here tries again.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (failure) {
    return codeOf(failure) === 'EPERM';
  }
}

/** A run that is killed leaves temporary files where it had work to do, so the run that finishes the work finds them. */
export function discardAbandonedTemporaries(disk: Disk, folder: string): void {
  for (const { name } of disk.entries(folder)) {
    const pid = Number(/^\.lazy-elephant-(\d+)-\d+\.tmp$/.exec(name)?.[1]);
    if (pid && (pid === process.pid || !isRunning(pid))) discardTemporary(disk.onDisk(joinPath(folder, name)));
  }
}
