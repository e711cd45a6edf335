// Rewrites SQL, and remembers where each place came from, so that an error points at what the user wrote.

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** Where `text` stands in the original, when it is moved there from another place. */
  readonly copiedFrom?: number;
}

export interface EditedText {
  readonly text: string;
  /** For an index into `text`, the index into the original. A place inside new text gives that of its edit. */
  originalOffset(offset: number): number;
}

/** The part of `original` from `start` to `end`, with edits that lie in it and do not overlap. */
export function applyEdits(original: string, edits: readonly Edit[], start = 0, end = original.length): EditedText {
  const pieces: { readonly at: number; readonly from: number; readonly isCopy: boolean }[] = [];
  let text = '';
  const append = (piece: string, from: number, isCopy: boolean): void => {
    if (piece !== '' || pieces.length === 0) pieces.push({ at: text.length, from, isCopy });
    text += piece;
  };
  let done = start;
  for (const edit of [...edits].sort((left, right) => left.start - right.start)) {
    append(original.slice(done, edit.start), done, true);
    append(edit.text, edit.copiedFrom ?? edit.start, edit.copiedFrom !== undefined);
    done = edit.end;
  }
  append(original.slice(done, end), done, true);
  return {
    text,
    originalOffset(offset) {
      const piece = pieces.findLast(({ at }) => at <= offset);
      return piece ? piece.from + (piece.isCopy ? offset - piece.at : 0) : start;
    },
  };
}
