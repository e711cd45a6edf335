import { structuredPatch } from 'diff';
import type { FileChange } from './plan/plan-types';

export interface Hunk {
  /** The `@@ .. @@` line. */
  readonly header: string;
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  /** Each starts with a space, `-`, `+` or `\`. */
  readonly lines: readonly string[];
}

type Texts = Pick<FileChange, 'before' | 'after'>;

/** Past this many edits the search turns quadratic, and the result is no easier to read than a replacement. */
const mostEdits = 2000;

function replacement({ before, after }: Texts): Omit<Hunk, 'header'> {
  const side = (text: string, sign: string): { count: number; lines: string[] } => {
    const lines =
      text === ''
        ? []
        : text
            .replace(/\n$/, '')
            .split('\n')
            .map((line) => sign + line);
    return {
      count: lines.length,
      lines: text === '' || text.endsWith('\n') ? lines : [...lines, '\\ No newline at end of file'],
    };
  };
  const [old, fresh] = [side(before, '-'), side(after, '+')];
  return {
    oldStart: 1,
    oldLines: old.count,
    newStart: 1,
    newLines: fresh.count,
    lines: [...old.lines, ...fresh.lines],
  };
}

export function hunksOf(change: Texts, context = 3): Hunk[] {
  const { before, after } = change;
  if (before === after) return [];
  const patch =
    before === '' || after === ''
      ? undefined
      : structuredPatch('', '', before, after, '', '', { context, maxEditLength: mostEdits });
  // An empty range is numbered by the line before it.
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  return (patch?.hunks ?? [replacement(change)]).map((hunk) => ({
    ...hunk,
    header: `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
  }));
}

/** From the file as it is to the file as it should be. */
export function unifiedDiff(change: Pick<FileChange, 'path' | 'kind' | 'before' | 'after'>): string {
  const { path, kind } = change;
  const names = [
    `--- ${kind === 'missing' ? '/dev/null' : `a/${path}`}`,
    `+++ ${kind === 'orphaned' ? '/dev/null' : `b/${path}`}`,
  ];
  return `${[...names, ...hunksOf(change).map(({ header, lines }) => `${header}\n${lines.join('\n')}`)].join('\n')}\n`;
}
