// The comment that lets a migration file run outside a transaction, as CREATE INDEX CONCURRENTLY must.

export const noTransactionMark = '-- lazy-elephant: no transaction';

/** The mark counts among the `--` comments that the file starts with. */
export function runsOutsideTransaction(text: string): boolean {
  const [opening = ''] = /^(?:\s*--.*)*/.exec(text) ?? [];
  return /^\s*--\s*lazy-elephant:\s*no[ -]transaction\s*$/im.test(opening);
}

/** What a marked file may have been before it got the mark, with or without a blank line below it. */
export function withoutMark(text: string): string[] {
  if (!runsOutsideTransaction(text)) return [];
  const line = String.raw`^[ \t]*--\s*lazy-elephant:\s*no[ -]transaction[ \t]*\r?\n`;
  return [line, String.raw`${line}\r?\n`].map((pattern) => text.replace(new RegExp(pattern, 'im'), ''));
}
