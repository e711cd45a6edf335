import type { LiteralParser, ScalarLiteral } from './literals';

const second = 1_000_000n;
const minute = 60n * second;
const hour = 60n * minute;
export const day = 24n * hour;
const unixEpoch = 719_162n * day;
export const endOfYear9999 = 3_652_059n * day;
const longestTimeSpan = ((1n << 63n) - 1n) / 10n;

function readDate(text: string): bigint | undefined {
  const milliseconds = /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  // Date.parse rolls 30 February over into March.
  if (Number.isNaN(milliseconds) || !new Date(milliseconds).toISOString().startsWith(text)) return undefined;
  return BigInt(milliseconds) * 1000n + unixEpoch;
}

function readClock(text: string): bigint | undefined {
  const match = /^(\d{1,9}):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6}))?)?$/.exec(text);
  if (!match) return undefined;
  const [, hours = '0', minutes = '0', seconds = '0', fraction = ''] = match;
  return BigInt(hours) * hour + BigInt(minutes) * minute + BigInt(seconds) * second + BigInt(fraction.padEnd(6, '0'));
}

function readTime(text: string): bigint | undefined {
  const time = readClock(text);
  return time !== undefined && time < day ? time : undefined;
}

function readDateTime(text: string): bigint | undefined {
  const date = readDate(text.slice(0, 10));
  if (date === undefined || text.length === 10) return date;
  const time = /[ T]/i.test(text.charAt(10)) ? readTime(text.slice(11)) : undefined;
  return time === undefined ? undefined : date + time;
}

function readInstant(text: string): bigint | undefined {
  const match = /^(.{10}[ T][\d:.]+) ?(?:Z|([+-])(0\d|1[0-4])(?::?([0-5]\d))?)$/i.exec(text);
  const [, wallClock = '', sign, hours = '0', minutes = '0'] = match ?? [];
  const local = readDateTime(wallClock);
  if (local === undefined) return undefined;
  const offset = BigInt(hours) * hour + BigInt(minutes) * minute;
  const instant = sign === '-' ? local + offset : local - offset;
  return instant >= 0n && instant < endOfYear9999 ? instant : undefined;
}

const units: Readonly<Record<string, bigint>> = { week: 7n * day, day, hour, minute, second, millisecond: 1000n };

function readDuration(text: string): bigint | undefined {
  const [, count, unit = ''] =
    /^(-?\d{1,15}) ?(week|day|hour|minute|second|millisecond)s?$/.exec(text.toLowerCase()) ?? [];
  if (count !== undefined) return BigInt(count) * (units[unit] ?? 0n);
  const [, sign, days = '0', clock = ''] = /^(-?)(?:(\d{1,8})\.)?(\d+:.*)$/.exec(text) ?? [];
  const time = readClock(clock);
  return time === undefined ? undefined : (BigInt(days) * day + time) * (sign ? -1n : 1n);
}

type TimeLiteral = Extract<ScalarLiteral, { microseconds: bigint }>;

function parser(
  kind: TimeLiteral['kind'],
  read: (text: string) => bigint | undefined,
  expected: string,
): LiteralParser {
  return (text) => {
    const microseconds = read(text);
    return microseconds === undefined || microseconds > longestTimeSpan || microseconds < -longestTimeSpan
      ? { expected }
      : { kind, microseconds };
  };
}

export const parseDate = parser('date', readDate, '`today`, or a date such as 2030-01-31');
export const parseTime = parser('time', readTime, '`now`, or a time such as 09:30 or 09:30:15.5');
export const parseDateTime = parser(
  'dateTime',
  readDateTime,
  '`now`, `utcnow`, `today`, or a time such as 2030-01-31 09:30:00',
);
export const parseInstant = parser(
  'instant',
  readInstant,
  '`now`, or a time with its offset such as 2030-01-31 09:30:00+02:00',
);
export const parseDuration = parser(
  'duration',
  readDuration,
  'a length of time such as 01:30:00, 2.12:00:00 or 30 days',
);

function clockText(microseconds: bigint): string {
  const [hours, minutes, seconds] = [
    microseconds / hour,
    (microseconds % hour) / minute,
    (microseconds % minute) / second,
  ].map((part) => String(part).padStart(2, '0'));
  const fraction = String(microseconds % second)
    .padStart(6, '0')
    .replace(/0+$/, '');
  return `${hours}:${minutes}:${seconds}${fraction && `.${fraction}`}`;
}

/** The text that PostgreSQL reads as this value under any DateStyle, IntervalStyle or time zone. */
export function timeText({ kind, microseconds }: TimeLiteral): string {
  if (kind === 'time') return clockText(microseconds);
  if (kind === 'duration') {
    const [sign, length] = microseconds < 0n ? ['-', -microseconds] : ['', microseconds];
    const clock = sign + clockText(length % day);
    if (length < day) return clock;
    const days = `${sign}${length / day} days`;
    return length % day === 0n ? days : `${days} ${clock}`;
  }
  const midnight = microseconds - (microseconds % day);
  const date = new Date(Number((midnight - unixEpoch) / 1000n)).toISOString().slice(0, 10);
  if (kind === 'date') return date;
  return `${date} ${clockText(microseconds % day)}${kind === 'instant' ? '+00' : ''}`;
}
