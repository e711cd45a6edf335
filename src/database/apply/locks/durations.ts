// Times as the options of `apply` and its messages write them.
import { Refusal } from '../../../syntax/diagnostic';

const units: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

/** In milliseconds. A bare number other than 0 is refused: PostgreSQL would read milliseconds, and most people seconds. */
export function parseDuration(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (text.trim() === '0') return 0;
  const [, number, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|m|min|h)\s*$/.exec(text) ?? [];
  const milliseconds = Math.ceil(Number(number) * (units[unit] ?? Number.NaN));
  if (milliseconds < 2 ** 31) return milliseconds;
  const hint = 'Give a number with its unit, such as `500ms`, `2s`, `5min` or `1h`, of at most 24 days.';
  throw new Refusal(undefined, `\`--${option} ${text}\` is not a time.`, hint);
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)}ms`;
  const [size, unit] = milliseconds < 120_000 ? [1000, 's'] : [60_000, 'min'];
  return `${Number((milliseconds / size).toFixed(1))}${unit}`;
}
