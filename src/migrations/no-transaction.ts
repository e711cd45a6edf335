// The comment that lets a migration file run outside a transaction, as CREATE INDEX CONCURRENTLY must.

export const noTransactionMark = '-- lazy-elephant: no transaction';

/** The mark counts among the `--` comments that the file starts with. */
export function runsOutsideTransaction(text: string): boolean {
  const [opening = ''] = /^(?:\s*--.*)*/.exec(text) ?? [];
  return /^\s*--\s*lazy-elephant:\s*no[ -]transaction\s*$/im.test(opening);
}
