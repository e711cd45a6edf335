// Remembers a file before it is replaced or deleted, and puts it back. A copy on disk would outlive a killed run.
import {
  chmodSync,
  lstatSync,
  readFileSync,
  readlinkSync,
  renameSync,
  type Stats,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { codeOf, retrying } from './disk-failure';
import { discardTemporary, removeFile } from './temporary-files';

export type FormerFile =
  | { readonly kind: 'absent' }
  | { readonly kind: 'link'; readonly target: string }
  | { readonly kind: 'file'; readonly bytes: Buffer; readonly stats: Stats };

function readFormer(onDisk: string): FormerFile | undefined {
  const stats = lstatSync(onDisk);
  if (stats.isSymbolicLink()) return { kind: 'link', target: readlinkSync(onDisk) };
  return stats.isFile() ? { kind: 'file', bytes: readFileSync(onDisk), stats } : undefined;
}

/** Nothing for a folder or a device, which could not be put back. */
export function rememberFile(onDisk: string): FormerFile | undefined {
  try {
    return retrying(() => readFormer(onDisk));
  } catch (failure) {
    // It may be the reading that finds this out: a disk that ignores case can go on describing `APIKey.cs` from its
    // cache after `ApiKey.cs` is deleted.
    if (codeOf(failure) === 'ENOENT') return { kind: 'absent' };
    throw failure;
  }
}

function copyAttributes(onDisk: string, { atimeMs, mtimeMs, mode }: Stats): void {
  try {
    utimesSync(onDisk, atimeMs / 1000, mtimeMs / 1000);
    chmodSync(onDisk, mode);
  } catch {
    // Not every disk keeps them.
  }
}

/** It goes by way of `temporary`, so that here too a reader never sees half a file. */
export function restoreFile(onDisk: string, former: FormerFile, temporary: string): void {
  if (former.kind === 'absent') {
    removeFile(onDisk);
    return;
  }
  try {
    if (former.kind === 'link') symlinkSync(former.target, temporary);
    else {
      writeFileSync(temporary, former.bytes, { flag: 'wx' });
      copyAttributes(temporary, former.stats);
    }
    retrying(() => renameSync(temporary, onDisk));
  } finally {
    discardTemporary(temporary);
  }
}
