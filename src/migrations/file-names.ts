// The timestamp and the words of a file name such as `20260501_120000_add_task.sql`.

const timestampPattern = /^(\d{4})(\d\d)(\d\d)(?:_(\d\d)(\d\d)(\d\d))?/;
const second = 1000;

function timestampAt(time: number): string {
  return new Date(time).toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '_');
}

export function timestampOf(fileName: string): string | undefined {
  return /^\d{8}_\d{6}/.exec(fileName)?.[0];
}

/** The first moment whose timestamp is sure to sort after the name, if the name starts with a date. */
function momentAfter(fileName: string): number {
  const [, year, month, day, hours = '23', minutes = '59', seconds = '59'] = timestampPattern.exec(fileName) ?? [];
  return Date.parse(`${year}-${month}-${day}T${hours}:${minutes}:${seconds}Z`) + second;
}

/** The time now, unless a fast clock, or a run within the same second, has already used that or a later one. */
export function nextTimestamp(now: Date, existing: readonly string[]): string {
  const current = timestampAt(now.getTime());
  const ahead = existing.filter((name) => name >= current).map(momentAfter);
  const usable = ahead.filter((moment) => moment < Date.UTC(10000, 0));
  return timestampAt(usable.reduce((latest, moment) => Math.max(latest, moment), now.getTime()));
}

/** Letters and digits with `_` between them, short enough for any file system; '' when it has none. */
export function fileWords(text: string): string {
  const words = text
    .normalize('NFC')
    .replace(/[^\p{L}\p{N}]+/gu, '_')
    .replace(/^_/, '');
  return [...words].slice(0, 56).join('').replace(/_$/, '');
}
