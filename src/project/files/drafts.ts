// A draft is a file's next content, written beside it so that a rename can put it in place at once.
import { unlinkSync } from 'node:fs';
import type { Disk } from './disk';
import { codeOf, retrying } from './disk-failure';
import { folderOf, joinPath } from './paths';

/** `number` tells it from the other drafts of this run. */
export function draftPath(path: string, number: number): string {
  return joinPath(folderOf(path), `.lazy-elephant-${process.pid}-${number}.tmp`);
}

export function removeFile(onDisk: string): void {
  try {
    retrying(() => unlinkSync(onDisk));
  } catch (failure) {
    if (codeOf(failure) !== 'ENOENT') throw failure;
  }
}

export function discardDraft(onDisk: string): void {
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

/** A run that is killed leaves drafts where it had work to do, so the run that finishes the work finds them. */
export function discardAbandonedDrafts(disk: Disk, folder: string): void {
  for (const { name } of disk.entries(folder)) {
    const pid = Number(/^\.lazy-elephant-(\d+)-\d+\.tmp$/.exec(name)?.[1]);
    if (pid && (pid === process.pid || !isRunning(pid))) discardDraft(disk.onDisk(joinPath(folder, name)));
  }
}
