import { mkdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { Refusal } from '../../syntax/diagnostic';
import type { FileChange } from '../plan/plan-types';
import { Disk, systemCause } from './disk';
import { folderOf, joinPath, resolveInside } from './paths';
import { notAFileError } from './read-source';

type Write = Pick<FileChange, 'path' | 'kind' | 'after'>;

/** The plan may come from git's index, which knows nothing of a link that is only on disk. */
function checkWay(disk: Disk, path: string): void {
  const resolved = resolveInside('', path);
  if ('fault' in resolved)
    throw new Refusal(path, `This path ${resolved.fault}.`, 'Keep output inside the repository.');
  const folder = disk.folder(folderOf(path));
  if (typeof folder === 'string' || folder.kind === 'file') return;
  const { path: at, message, hint } = notAFileError(path, folder);
  throw new Refusal(at, message, hint);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (failure) {
    return (failure as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A run that was killed leaves its temporary files behind. */
function removeAbandonedTemporaries(disk: Disk, folder: string): void {
  for (const { name } of disk.entries(folder)) {
    const pid = Number(/^\.lazy-elephant-(\d+)-\d+\.tmp$/.exec(name)?.[1]);
    if (pid && (pid === process.pid || !isRunning(pid))) rmSync(disk.onDisk(joinPath(folder, name)), { force: true });
  }
}

function removeIfEmpty(disk: Disk, folder: string): void {
  try {
    for (let at = folder; at !== '' && disk.onDisk(at) !== process.cwd(); at = folderOf(at)) rmdirSync(disk.onDisk(at));
  } catch {
    // It holds something else, and stays.
  }
}

/**
 * Writes every new text beside its place first, so that a full disk or a locked folder changes nothing. Then each
 * file is renamed into place or deleted, in order; a reader sees it old or new, never half written.
 */
export function applyChanges(root: string, changes: readonly Write[], onProgress?: (done: number) => void): void {
  const disk = new Disk(root);
  for (const { path } of changes) checkWay(disk, path);
  const folders = (orphaned: boolean): Set<string> =>
    new Set(changes.filter(({ kind }) => (kind === 'orphaned') === orphaned).map(({ path }) => folderOf(path)));
  const temporaries = new Map<string, string>();
  let current = '';
  try {
    for (current of folders(false)) {
      removeAbandonedTemporaries(disk, current);
      mkdirSync(disk.onDisk(current), { recursive: true });
    }
    for (const { path, kind, after } of changes) {
      if (kind === 'orphaned') continue;
      current = path;
      const temporary = disk.onDisk(joinPath(folderOf(path), `.lazy-elephant-${process.pid}-${temporaries.size}.tmp`));
      temporaries.set(path, temporary);
      writeFileSync(temporary, after, { flag: 'wx' });
      onProgress?.(temporaries.size);
    }
    for (const { path, kind } of changes) {
      current = path;
      const temporary = kind === 'orphaned' ? undefined : temporaries.get(path);
      if (temporary) renameSync(temporary, disk.onDisk(path));
      else rmSync(disk.onDisk(path), { force: true });
    }
  } catch (failure) {
    for (const temporary of temporaries.values()) rmSync(temporary, { force: true });
    throw new Refusal(
      current || '.',
      `This cannot be written: ${systemCause(failure)}.`,
      'Check the permissions and the free space, then run the command again.',
    );
  }
  for (const folder of folders(true)) removeIfEmpty(disk, folder);
}
