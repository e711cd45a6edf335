// The comment that ties together the files of one online migration, which all have the same timestamp.

export interface PartNumber {
  /** From 1. */
  readonly part: number;
  readonly of: number;
}

export function partMark({ part, of }: PartNumber): string {
  return `-- lazy-elephant: part ${part} of ${of}`;
}

/** The mark counts among the `--` comments that the file starts with. */
export function partOf(text: string): PartNumber | undefined {
  const [opening = ''] = /^(?:\s*--.*)*/.exec(text) ?? [];
  const [, part, of] = /^\s*--\s*lazy-elephant: part (\d) of (\d)\s*$/m.exec(opening) ?? [];
  return part ? { part: Number(part), of: Number(of) } : undefined;
}
