import { warning } from '../../syntax/diagnostic';
import type { Attribute } from '../../syntax/tree';
import { isQuoted, readSqlValue } from '../attributes/bracket-values';
import type { ColumnDefault, ColumnType } from '../model';
import { type Resolution, shown } from '../resolution';
import { scalarOf } from '../types/column-types';
import { constantSql, readConstant } from './constants';

const utcNow = "(NOW() at time zone 'utc')";

/** The SQL for `now`, `utcnow` and `today`, by the stored type. */
const clockValues: ReadonlyMap<string, ReadonlyMap<string, string>> = new Map(
  Object.entries({
    timestamp: { now: 'NOW()', utcnow: utcNow, today: 'CURRENT_DATE' },
    // An instant has no zone: converting it to UTC first would shift it by the server's offset.
    timestamptz: { now: 'NOW()', utcnow: 'NOW()', today: 'CURRENT_DATE' },
    date: { now: 'CURRENT_DATE', utcnow: `${utcNow}::date`, today: 'CURRENT_DATE' },
    time: { now: 'LOCALTIME', utcnow: `${utcNow}::time` },
  }).map(([storage, values]) => [storage, new Map(Object.entries(values))]),
);

export function randomGuid(resolution: Resolution): ColumnDefault {
  const { uuidFunction } = resolution.options;
  if (uuidFunction === 'uuid_generate_v4') resolution.extensions.add('uuid-ossp');
  return { kind: 'computed', sql: `${uuidFunction}()` };
}

/** Reads `df`, `df sql`, `fill` or `fill sql`. `df [null]` on a nullable column gives nothing. */
export function readDefault(
  { keyword, value }: Attribute,
  { type, nullable }: { readonly type: ColumnType; readonly nullable: boolean },
  resolution: Resolution,
): ColumnDefault | undefined {
  if (!value) return undefined;
  if (keyword.endsWith(' sql')) {
    const sql = readSqlValue(value, resolution);
    return sql === undefined ? undefined : { kind: 'computed', sql };
  }
  const word = isQuoted(value) ? '' : value.text.toLowerCase();
  const isMember = type.value.kind === 'enum' && type.value.enum.members.some(({ name }) => name === value.text);
  if (word === 'null' && !isMember) {
    if (nullable) return undefined;
    return resolution.refuse(
      value.span,
      'This column cannot hold NULL.',
      "Add `null` to the column, or quote the word: `['null']`.",
    );
  }
  if (!type.array) {
    const clock = clockValues.get(type.storage.name)?.get(word);
    if (clock) return { kind: 'computed', sql: clock };
    if (word === 'random' && scalarOf(type) === 'Guid') return randomGuid(resolution);
  }
  const literal = readConstant(value, type, resolution);
  if (!literal) return undefined;
  if (literal.kind === 'text' && /^[a-z_][\w.]*\(.*\)(?:::\w+)?$/.test(word)) {
    const hint = `Write \`${keyword} sql [..]\` to call the function, or quote the text.`;
    resolution.report(warning(value.span, `${shown(value)} is stored as this very text.`, hint));
  }
  if (/^[‘“„].*[’”“]$/.test(word) && (literal.kind === 'text' || literal.kind === 'array')) {
    const hint = "Use straight quotes, as in `['new']`; around these, if they are meant.";
    resolution.report(warning(value.span, `${shown(value)} is stored with its curly quotes.`, hint));
  }
  const sql = constantSql(literal, type);
  // An initialiser for a `json<T>` would have to deserialise it; the database fills it in instead.
  return type.value.kind === 'json' ? { kind: 'computed', sql } : { kind: 'constant', sql, literal };
}
