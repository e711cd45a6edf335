// Writes the review comments for errors and stale files, and finds the line of the diff for each.

import { hunksOf } from '../../project/diff';
import type { FileChange } from '../../project/plan/plan-types';
import type { Diagnostic } from '../../syntax/diagnostic';
import { locate, placeOf, type Span } from '../../syntax/source';
import { diffList } from '../report/diff-list';
import { groupBy } from '../report/grouping';
import { code, fenced, prose, sizeOf } from '../report/markdown';
import { npxMendCommand } from '../report/mend-command';
import type { Verdict } from '../verdict';
import type { Anchor, PullDiff } from './pull-diff';

/** A review comment that is yet to be posted. */
export interface ReviewComment {
  readonly anchor: Anchor;
  readonly body: string;
}

const longestComment = 20_000;

/** All that is worth saying on lines of the diff, most pressing first. */
export function reviewCommentsOn(verdict: Verdict, diff: PullDiff, directory: string): ReviewComment[] {
  const stale = new Set(verdict.stale.map(({ path }) => path));
  // The head's own plan, because its lines are those of the diff.
  const changes = (verdict.findings.head?.plan?.changes ?? []).filter(
    ({ role, path }) => role === 'output' && stale.has(path),
  );
  const reviewComments = [
    ...verdict.diagnostics.flatMap((diagnostic) => onError(diagnostic, diff) ?? []),
    ...onDrift(changes, diff, npxMendCommand(directory)),
  ];
  return reviewComments.filter(({ body }) => sizeOf(body) <= longestComment);
}

function onError(
  { severity, message, hint, span, replacement, cause }: Diagnostic,
  diff: PullDiff,
): ReviewComment | undefined {
  if (severity !== 'error' || !span) return undefined;
  const { path, line, endLine, column, endColumn, lineText } = locate(span);
  const anchor = diff.range(path, line, line);
  const text = `${prose(message)} ${prose(hint)}`;
  if (!anchor) return cause && onCause(cause, `**Error in ${code(placeOf(span))}:** ${text}`, diff);
  const body = `**Error:** ${text}`;
  if (replacement === undefined || endLine !== line) return { anchor, body };
  const mended = lineText.slice(0, column - 1) + replacement + lineText.slice(endColumn - 1);
  return { anchor, body: `${body}\n\n${fenced('suggestion', `${mended}\n`)}` };
}

/** A query that a template's change breaks is outside the diff, so the change takes the comment. */
function onCause(cause: Span, body: string, diff: PullDiff): ReviewComment | undefined {
  const { path, line, endLine } = locate(cause);
  const anchor = diff.firstEdit(path, line, endLine);
  return anchor && { anchor, body };
}

function onDrift(changes: readonly FileChange[], diff: PullDiff, command: string): ReviewComment[] {
  const handEdits: ReviewComment[] = [];
  const byLine: { anchor: Anchor; change: FileChange }[] = [];
  const groups = groupBy(changes, ({ template, declaration }) => template && `${template}\0${declaration?.start}`);
  for (const [cause, group] of groups) {
    if (cause === undefined) continue;
    const edited = editedLineOf(group[0], diff);
    for (const change of group) {
      // A changed table shows in several of its files. One stale file alone was more likely edited itself.
      const suggested = edited && group.length > 1 ? [] : suggestions(change, diff);
      handEdits.push(...suggested);
      const anchor = edited ?? diff.firstEdit(change.template ?? '');
      if (suggested.length === 0 && anchor) byLine.push({ anchor, change });
    }
  }
  if (byLine.length === 0) handEdits.push(...(groups.get(undefined) ?? []).flatMap((file) => suggestions(file, diff)));

  const heading = `This change makes generated files stale. Run ${code(command)} and commit the result.`;
  const onTemplates = [...groupBy(byLine, ({ anchor }) => JSON.stringify(anchor)).values()].flatMap((entries) => {
    const body = diffList([{ heading, changes: entries.map(({ change }) => change) }], longestComment);
    return entries.slice(0, 1).map(({ anchor }) => ({ anchor, body }));
  });
  return [...onTemplates, ...handEdits];
}

function editedLineOf(change: FileChange | undefined, diff: PullDiff): Anchor | undefined {
  if (!change?.declaration) return undefined;
  const { path, line, endLine } = locate(change.declaration);
  return diff.firstEdit(path, line, endLine);
}

/** Suggestions that together restore a generated file; none unless the diff shows every line that needs one. */
function suggestions({ path, kind, before, after }: FileChange, diff: PullDiff): ReviewComment[] {
  if (kind !== 'changed' || !diff.firstEdit(path)) return [];
  const lines = before.replace(/\n$/, '').split('\n');
  const reviewComments: ReviewComment[] = [];
  for (const { oldStart: first, oldLines: count, lines: edit } of hunksOf({ before, after }, 0)) {
    const wanted = edit.filter((line) => line.startsWith('+')).map((line) => line.slice(1));
    // A suggestion must replace a line, so missing lines are put back next to the one that follows or precedes them.
    const atEnd = first > lines.length;
    const from = count === 0 && atEnd ? first - 1 : first;
    const neighbour = count === 0 ? lines.slice(from - 1, from) : [];
    const text = (atEnd ? [...neighbour, ...wanted] : [...wanted, ...neighbour]).map((line) => `${line}\n`).join('');
    const anchor = diff.range(path, from, from + Math.max(count, 1) - 1);
    if (!anchor || reviewComments.at(-1)?.anchor.last === from) return [];
    const advice = 'This file is generated, and the next run would undo this edit. Change the template instead.';
    reviewComments.push({ anchor, body: `${advice}\n\n${fenced('suggestion', text)}` });
  }
  return reviewComments;
}
