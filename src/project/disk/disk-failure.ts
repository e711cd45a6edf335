// Waits for a file that is busy, and says why the disk refused one.
import { closeSync, lstatSync, openSync } from 'node:fs';
import { messageOf } from '../../syntax/diagnostic';

/** In milliseconds, about three seconds in all. */
const pauses = [10, 20, 50, 100, 200, 400, 600, 800, 800];

/** libuv's flag for opening a file on Windows without sharing it. Node passes it on, but has no name for it. */
const unshared = 0x10000000;

export function codeOf(failure: unknown): string | undefined {
  return (failure as NodeJS.ErrnoException | undefined)?.code;
}

/** Windows gives this one answer for a file that is open, one that is read-only, and missing permissions. */
function isDeniedByWindows(failure: unknown): boolean {
  return process.platform === 'win32' && ['EPERM', 'EACCES'].includes(codeOf(failure) ?? '');
}

/** Virus scanners, indexers and editors open a file for a moment, during which Windows lets nobody replace it. */
export function retrying<T>(operation: () => T): T {
  for (const pause of pauses) {
    try {
      return operation();
    } catch (failure) {
      if (codeOf(failure) !== 'EBUSY' && !isDeniedByWindows(failure)) throw failure;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  return operation();
}

function causeOnWindows(onDisk: string): 'held' | 'read-only' | undefined {
  try {
    const stats = lstatSync(onDisk);
    if (!stats.isFile()) return undefined;
    if ((stats.mode & 0o200) === 0) return 'read-only';
    closeSync(openSync(onDisk, unshared));
    return undefined;
  } catch (failure) {
    return codeOf(failure) === 'EBUSY' ? 'held' : undefined;
  }
}

export interface Explanation {
  readonly cause: string;
  /** Without a full stop. */
  readonly remedy: string;
}

export function explainFailure(failure: unknown, onDisk: string): Explanation {
  switch ((isDeniedByWindows(failure) && causeOnWindows(onDisk)) || codeOf(failure)) {
    case 'held':
    case 'EBUSY':
      return { cause: 'another program holds it open', remedy: 'Close it there, as in an editor or a database tool' };
    case 'read-only':
      return { cause: 'it is read-only', remedy: 'Clear that attribute, as with `attrib -r`' };
    case 'EROFS':
      return { cause: 'the disk is read-only', remedy: 'Mount it for writing, or work in a copy' };
    case 'ENOSPC':
      return { cause: 'the disk is full', remedy: 'Free some space' };
    case 'EDQUOT':
      return { cause: 'your disk quota is used up', remedy: 'Free some space' };
    case 'EACCES':
    case 'EPERM':
      return { cause: 'permission is denied', remedy: 'Check its owner and permissions, and those of its folder' };
    default: {
      // The system's words, without its code and the absolute path.
      const message = messageOf(failure);
      return { cause: /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message, remedy: 'Check its name and the disk' };
    }
  }
}
