/** The lines that a review comment is attached to. `LEFT` counts lines of the base, `RIGHT` of the head. */
export interface Anchor {
  readonly path: string;
  readonly side: 'LEFT' | 'RIGHT';
  readonly first: number;
  readonly last: number;
}

interface Edit {
  readonly anchor: Anchor;
  /** The line of the head that was added, or that follows the removed one. */
  readonly headLine: number;
  readonly text: string;
}

interface FilePatch {
  /** The head's lines that each hunk shows. */
  readonly hunks: { first: number; last: number }[];
  readonly edits: Edit[];
}

/** The pull request's diff as GitHub has it. One comment outside it makes GitHub refuse the whole review. */
export class PullDiff {
  private readonly patches: ReadonlyMap<string, FilePatch>;

  /** A file that is binary or too large comes without a patch. */
  constructor(files: readonly { readonly filename: string; readonly patch?: string }[]) {
    this.patches = new Map(files.map(({ filename, patch }) => [filename, parsePatch(filename, patch ?? '')]));
  }

  /** These lines of the head, if one hunk shows them all. */
  range(path: string, first: number, last: number): Anchor | undefined {
    const isShown = this.patches.get(path)?.hunks.some((hunk) => hunk.first <= first && last <= hunk.last);
    return isShown ? { path, side: 'RIGHT', first, last } : undefined;
  }

  /** The first line added between these lines of the head, or else the first one removed there. */
  firstEdit(path: string, first = 0, last = Number.POSITIVE_INFINITY): Anchor | undefined {
    const edits = (this.patches.get(path)?.edits ?? []).filter(
      ({ anchor, headLine, text }) =>
        text.trim() !== '' && headLine <= last && (anchor.side === 'RIGHT' ? headLine >= first : headLine > first),
    );
    return (edits.find(({ anchor }) => anchor.side === 'RIGHT') ?? edits[0])?.anchor;
  }
}

function parsePatch(path: string, patch: string): FilePatch {
  const { hunks, edits }: FilePatch = { hunks: [], edits: [] };
  let baseLine = 0;
  let headLine = 0;
  for (const line of patch.split('\n')) {
    const header = /^@@ -(\d+)(?:,\d+)? \+(\d+)(?:,(\d+))? @@/.exec(line);
    if (header) {
      baseLine = Number(header[1]);
      const count = Number(header[3] ?? 1);
      // A hunk without lines in the head names the line before it.
      headLine = Number(header[2]) + (count === 0 ? 1 : 0);
      hunks.push({ first: headLine, last: headLine + count - 1 });
      continue;
    }
    const sign = line[0];
    if (sign === '+' || sign === '-') {
      const at = sign === '+' ? headLine : baseLine;
      const anchor: Anchor = { path, side: sign === '+' ? 'RIGHT' : 'LEFT', first: at, last: at };
      edits.push({ anchor, headLine, text: line.slice(1) });
    }
    if (sign === ' ' || sign === '+') headLine++;
    if (sign === ' ' || sign === '-') baseLine++;
  }
  return { hunks, edits };
}
