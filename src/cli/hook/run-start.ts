// Dates the start of this run of the hooks, since whatever a hook manager has set aside was rewritten after that.
import { existsSync, mkdtempSync, readFileSync, rmdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Git } from '../../git/git';
import { findCommitProcess, tick } from './commit-process';

/** Places a time that the disk gives, in milliseconds. The start of a run is known only roughly. */
export interface RunPeriod {
  mayHold(time: number): boolean;
  surelyHolds(time: number): boolean;
  /** A stash may have been made in it. */
  readonly hasStash: boolean;
}

/** FAT keeps only even seconds, and other disks only whole ones. */
function roundedUp(time: number): number {
  if (time % 2000 === 0) return time + 2000;
  return time % 1000 === 0 ? time + 1000 : time;
}

/** When a commit was made, to the whole second. */
async function commitTime(git: Git, name: string): Promise<number | undefined> {
  const seconds = /^committer .* (\d+) \S+$/m.exec((await git.optionalText(['cat-file', 'commit', name])) ?? '')?.[1];
  return seconds === undefined ? undefined : Number(seconds) * 1000;
}

/** Git hands its hooks the second in which the commit began, unless it takes another date, as for `--amend`. */
async function authorTime(git: Git): Promise<number | undefined> {
  const time = Number(/^@(\d+) /.exec(git.environment.GIT_AUTHOR_DATE ?? '')?.[1]) * 1000;
  return time <= Date.now() && time > ((await commitTime(git, 'HEAD')) ?? 0) ? time : undefined;
}

/** How far the clock of a network drive, or of a container's host, is behind ours. */
function clockLag(gitFolder: string): number {
  const now = Date.now();
  const probe = mkdtempSync(join(gitFolder, 'lazy-elephant-'));
  const lag = now - roundedUp(statSync(probe).mtimeMs);
  rmdirSync(probe);
  return lag > 2 * tick ? lag : 0;
}

/** The last commit, checkout or pull. A reset does not count, since `git stash` logs one. */
function headMovedAt(reflog: string): number {
  if (!existsSync(reflog)) return 0;
  return /\treset: [^\n]*\n$/.test(readFileSync(reflog, 'latin1').slice(-4096)) ? 0 : statSync(reflog).mtimeMs;
}

/**
 * The run began with `git commit`. Where that has no known start, as under `pre-commit run`, it began after HEAD last
 * moved. What was staged is no evidence, since an earlier hook may have staged it after work was set aside.
 */
export async function dateRun(git: Git): Promise<RunPeriod> {
  const places = ['logs/HEAD', 'logs/refs/stash', 'hooks/post-commit'].flatMap((path) => ['--git-path', path]);
  const located = (await git.text(['rev-parse', '--git-dir', ...places])).split('\n');
  const [gitFolder = '', reflog = '', stashLog = '', postCommit = ''] = located.map((path) =>
    resolve(git.folder, path),
  );
  const lastStep = headMovedAt(reflog);
  const commit = findCommitProcess();
  const began = commit ? commit.startedAt - tick : await authorTime(git);
  const earliest = began === undefined ? 0 : began - clockLag(gitFolder);
  const latest = began === undefined ? Number.POSITIVE_INFINITY : began + (commit ? 3 * tick : 1000);
  // A step after the latest possible start is another hook's.
  const start = lastStep > latest ? earliest : Math.max(earliest, lastStep);
  const surelyHolds = (time: number): boolean => time > latest;
  // Then nothing will run that could put work back, and a time near the start is no cause for doubt.
  const isUnmanaged = commit?.isDirect && !existsSync(postCommit);
  const mayHold = isUnmanaged ? surelyHolds : (time: number): boolean => roundedUp(time) >= start;
  // A stash's own date is whatever GIT_COMMITTER_DATE says, so it serves only where git keeps no log file.
  const stashedAt = statSync(stashLog, { throwIfNoEntry: false })?.mtimeMs ?? (await commitTime(git, 'refs/stash'));
  return { mayHold, surelyHolds, hasStash: stashedAt !== undefined && mayHold(roundedUp(stashedAt)) };
}
