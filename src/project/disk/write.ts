// Makes a plan's changes on disk: all of them, or after an error none.
import { existsSync, mkdirSync, renameSync, rmdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { shown } from '../../schema/resolution';
import { Refusal } from '../../syntax/diagnostic';
import { folderOf, resolveInside } from '../files/paths';
import { notAFileError } from '../files/read-source';
import type { FileChange } from '../plan/plan-types';
import { Disk } from './disk';
import { explainFailure, retrying } from './disk-failure';
import { type FormerFile, rememberFile, restoreFile } from './former-file';
import { discardAbandonedTemporaries, discardTemporary, removeFile, temporaryPath } from './temporary-files';

type Write = Pick<FileChange, 'path' | 'kind' | 'after'>;

/** What a run has done so far. */
interface Journal {
  /** On disk, each after its parent. */
  readonly folders: string[];
  /** On disk, and not yet in place. */
  readonly temporaries: Map<Write, string>;
  readonly changed: { readonly path: string; readonly former: FormerFile }[];
}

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

function removeIfEmpty(disk: Disk, folder: string): void {
  try {
    for (let at = folder; at !== '' && disk.onDisk(at) !== process.cwd(); at = folderOf(at)) rmdirSync(disk.onDisk(at));
  } catch {
    // It holds something else, and stays.
  }
}

function makeFolder(onDisk: string, journal: Journal): void {
  if (existsSync(onDisk)) return;
  if (dirname(onDisk) !== onDisk) makeFolder(dirname(onDisk), journal);
  // Gives nothing if another run has made it meanwhile.
  if (retrying(() => mkdirSync(onDisk, { recursive: true }))) journal.folders.push(onDisk);
}

function makeChange(disk: Disk, change: Write, journal: Journal): void {
  const { path } = change;
  const former = rememberFile(disk.onDisk(path));
  if (!former) {
    const { message, hint } = notAFileError(path, { kind: 'folder' });
    throw new Refusal(path, message, hint);
  }
  const temporary = journal.temporaries.get(change);
  if (temporary) retrying(() => renameSync(temporary, disk.onDisk(path)));
  else removeFile(disk.onDisk(path));
  journal.temporaries.delete(change);
  journal.changed.push({ path, former });
}

/** Undoes the last change first. Gives the paths that could not be put back. */
function rollBack(disk: Disk, { folders, temporaries, changed }: Journal): string[] {
  for (const temporary of temporaries.values()) discardTemporary(temporary);
  const left: string[] = [];
  for (const [index, { path, former }] of [...changed.entries()].reverse()) {
    try {
      restoreFile(disk.onDisk(path), former, disk.onDisk(temporaryPath(path, index)));
    } catch {
      left.unshift(path);
    }
  }
  for (const folder of folders.toReversed()) {
    try {
      retrying(() => rmdirSync(folder));
    } catch {
      // It holds something else, and stays.
    }
  }
  return left;
}

function writeRefusal(disk: Disk, path: string, verb: string, failure: unknown): Refusal {
  if (failure instanceof Refusal) return failure;
  const { cause, remedy } = explainFailure(failure, disk.onDisk(path));
  return new Refusal(path || '.', `This cannot be ${verb}: ${cause}.`, `${remedy}, then run the command again.`);
}

function outcome(left: readonly string[]): string {
  if (left.length === 0) return 'Nothing was changed.';
  const more = left.length > 5 ? ` and ${left.length - 5} more` : '';
  return `Changes to ${left.slice(0, 5).map(shown).join(', ')}${more} could not be undone.`;
}

/**
 * Writes every new text beside its place first, which is when a full disk or a locked folder shows. Then each file is
 * renamed into place or deleted, in order; a reader sees it old or new, never half written.
 */
export function applyChanges(root: string, changes: readonly Write[], onProgress?: (done: number) => void): void {
  const disk = new Disk(root);
  for (const { path } of changes) checkWay(disk, path);
  const folders = (chosen: readonly Write[]): Set<string> => new Set(chosen.map(({ path }) => folderOf(path)));
  const writes = changes.filter(({ kind }) => kind !== 'orphaned');
  const journal: Journal = { folders: [], temporaries: new Map(), changed: [] };
  let current: Pick<Write, 'path' | 'kind'> = { path: '', kind: 'missing' };
  try {
    for (const path of folders(writes)) {
      current = { path, kind: 'missing' };
      makeFolder(resolve(disk.onDisk(path)), journal);
    }
    for (const folder of folders(changes)) discardAbandonedTemporaries(disk, folder);
    for (const change of writes) {
      current = change;
      const temporary = disk.onDisk(temporaryPath(change.path, journal.temporaries.size));
      journal.temporaries.set(change, temporary);
      writeFileSync(temporary, change.after, { flag: 'wx' });
      onProgress?.(journal.temporaries.size);
    }
    for (const change of changes) {
      current = change;
      makeChange(disk, change, journal);
    }
  } catch (failure) {
    // The cause is looked for first, while it still holds.
    const verb = current.kind === 'orphaned' ? 'deleted' : 'written';
    const { path, message, hint } = writeRefusal(disk, current.path, verb, failure).diagnostic;
    throw new Refusal(path, `${message} ${outcome(rollBack(disk, journal))}`, hint);
  }
  for (const folder of folders(changes.filter(({ kind }) => kind === 'orphaned'))) removeIfEmpty(disk, folder);
}
