// Turns places in the merge commit into places in the pull request's head.
import { diffArrays } from 'diff';
import { decodeText } from '../../project/files/decode';
import type { FileTree } from '../../project/files/file-tree';
import { locate, type Source, type Span } from '../../syntax/source';

/** Where a span of the merge commit lies in the pull request's head; nothing when only the base has its line. */
export type ToHead = (span: Span) => Span | undefined;

/** GitHub shows annotations and review comments on the head, whose lines the merge may have moved. */
export async function spansToHead(head: FileTree, spans: readonly Span[]): Promise<ToHead> {
  const sources = new Map(spans.map(({ source }) => [source.path, source]));
  const files = await head.read([...sources.keys()]);
  const movers = new Map<string, ToHead>();
  for (const [path, merged] of sources) {
    const file = files.get(path);
    if (file?.kind !== 'file') continue;
    const text = decodeText(file.bytes);
    movers.set(path, text === merged.text ? (span) => span : mover(merged, { path, text }));
  }
  return (span) => movers.get(span.source.path)?.(span);
}

function mover(merged: Source, head: Source): ToHead {
  /** By line of the merged text, from 0. */
  const headOffsets: (number | undefined)[] = [];
  let offset = 0;
  for (const { added, removed, value } of diffArrays(merged.text.split('\n'), head.text.split('\n'))) {
    for (const line of value) {
      if (!added) headOffsets.push(removed ? undefined : offset);
      if (!removed) offset += line.length + 1;
    }
  }
  return (span) => {
    const { line, column, endLine, endColumn } = locate(span);
    const [first, last] = [headOffsets[line - 1], headOffsets[endLine - 1]];
    if (first === undefined) return undefined;
    const start = first + column - 1;
    return { source: head, start, end: last === undefined ? start : last + endColumn - 1 };
  };
}
