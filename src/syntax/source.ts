/** A decoded file: no byte-order mark, and `\n` line ends. */
export interface Source {
  /** From the repository root, with `/`. */
  readonly path: string;
  readonly text: string;
}

/** Offsets into a source's text; `end` is exclusive. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Lines and columns count from 1; `endColumn` is exclusive. */
export interface Location {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** The whole text of `line`. */
  readonly lineText: string;
}

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (let at = source.text.indexOf('\n'); at >= 0; at = source.text.indexOf('\n', at + 1)) starts.push(at + 1);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

function lineAt(source: Source, offset: number): { number: number; start: number; end: number } {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { number: low + 1, start: starts[low] ?? 0, end: (starts[low + 1] ?? source.text.length + 1) - 1 };
}

export function locate({ source, start, end }: Span): Location {
  const first = lineAt(source, start);
  const last = lineAt(source, Math.max(start, end - 1));
  return {
    path: source.path,
    line: first.number,
    column: start - first.start + 1,
    endLine: last.number,
    endColumn: end - last.start + 1,
    lineText: source.text.slice(first.start, first.end),
  };
}

/** `path:line:column`, as editors and terminals link it. */
export function placeOf(span: Span): string {
  const { path, line, column } = locate(span);
  return `${path}:${line}:${column}`;
}

/** `\uXXXX` for each code unit, as C#, JSON and PostgreSQL's E'' strings read it. */
export function unicodeEscape(text: string): string {
  return text
    .split('')
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .join('');
}

/** Orders by code unit, which unlike `localeCompare` is the same on every machine. */
export function compareText(left: string, right: string): number {
  if (left === right) return 0;
  return left < right ? -1 : 1;
}
