import { hunksOf } from '../../project/diff';
import type { FileChange } from '../../project/plan/plan-types';
import { counted, printable } from '../../project/report';
import { fenced, htmlCode, sizeOf } from './markdown';
import { stateOf, timeless } from './wording';

export interface DiffGroup {
  /** Markdown. */
  readonly heading: string;
  readonly changes: readonly FileChange[];
}

interface FileDiff {
  /** Of its group, on the group's first file. */
  readonly heading: string;
  readonly change: FileChange;
  readonly hunks: readonly string[];
  readonly shown: string[];
}

/** Holds the closing note. */
const reserve = 300;

/** A collapsible diff for each file, in at most `room` bytes. It cuts only between hunks, and says what it cut. */
export function diffList(groups: readonly DiffGroup[], room: number): string {
  const files = listFiles(groups, (room - reserve) / 2);
  let left = room - reserve - files.reduce((used, file) => used + sizeOf(section(file)) + 2, 0);
  // Every file gets its first hunk before any gets its second.
  for (let open = files, turn = 0; open.length > 0; turn++) {
    open = open.filter((file) => {
      const hunk = file.hunks[turn];
      if (hunk === undefined) return false;
      const cost = sizeOf(fenced('diff', hunk)) + 2;
      if (cost > left) return false;
      left -= cost;
      file.shown.push(hunk);
      return true;
    });
  }
  const unlisted = groups.reduce((count, { changes }) => count + changes.length, 0) - files.length;
  const hunks = files.reduce((count, file) => count + file.hunks.length - file.shown.length, 0);
  const cuts = [hunks > 0 && counted(hunks, 'hunk'), unlisted > 0 && counted(unlisted, 'more file')].filter(Boolean);
  const note = cuts.length > 0 ? [`_Cut to fit: ${cuts.join(' and ')}. The job's log has every diff._`] : [];
  return [...files.map(section), ...note].join('\n\n');
}

function listFiles(groups: readonly DiffGroup[], room: number): FileDiff[] {
  const files: FileDiff[] = [];
  let left = room;
  for (const { heading, changes } of groups) {
    for (const [at, change] of changes.map(timeless).entries()) {
      const hunks = hunksOf(change).map(({ header, lines }) => printable(`${header}\n${lines.join('\n')}\n`));
      const file = { heading: at === 0 ? heading : '', change, hunks, shown: [] };
      left -= sizeOf(section(file)) + 2;
      if (left < 0) return files;
      files.push(file);
    }
  }
  return files;
}

function section({ heading, change, hunks, shown }: FileDiff): string {
  const cut = hunks.length - shown.length;
  // What to run on a database matters most, and a reviewer should not have to look for it.
  const details = change.role === 'migration' ? '<details open>' : '<details>';
  return [
    heading,
    `${details}<summary>${htmlCode(change.path)} ${stateOf(change)}</summary>`,
    shown.length > 0 ? fenced('diff', shown.join('')) : '',
    cut > 0 ? `_${cut} of ${counted(hunks.length, 'hunk')} cut to fit._` : '',
    '</details>',
  ]
    .filter((block) => block !== '')
    .join('\n\n');
}
