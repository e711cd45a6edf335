// Reads and writes the text of a migration record. record-format.ts defines its fields.
import { type BaseIssue, safeParse } from 'valibot';
import { Refusal } from '../syntax/diagnostic';
import { columnsIn, same } from './definitions';
import {
  type Change,
  type Hazard,
  type MigrationRecord,
  recordFormat,
  recordSchema,
  recordVersion,
} from './record-format';

/** The fields of a text that may be anything. A formatter may have changed its spaces, key order and escapes. */
function fieldsOf(text: string): Readonly<Record<string, unknown>> | undefined {
  try {
    return Object(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** True also for a damaged record, but not for another tool's file. */
export function looksLikeRecord(text: string): boolean {
  return text.includes(`"${recordFormat}"`) || fieldsOf(text)?.format === recordFormat;
}

/** True also for such a record that is damaged. */
export function isFromNewerRelease(text: string): boolean {
  return Number(fieldsOf(text)?.version ?? /"version"\s*:\s*(\d+)/.exec(text)?.[1]) > recordVersion;
}

/** Whether two texts say the same, however each is formatted. Either may be absent. */
export function isSameRecord(left: string | undefined, right: string | undefined): boolean {
  if (left === right) return true;
  const [first, second] = [fieldsOf(left ?? ''), fieldsOf(right ?? '')];
  return first !== undefined && same(first, second);
}

function damaged(path: string, cause: string): Refusal {
  return new Refusal(
    path,
    `This migration record is damaged: ${cause}.`,
    'Restore it from git. If its migration is not merged yet, delete the .sql file and run `generate` instead.',
  );
}

function parseJson(path: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw damaged(path, /^(<{7}|>{7})/m.test(text) ? 'it holds merge-conflict markers' : 'it is not valid JSON');
  }
}

/** What each of valibot's checks expects, in plain words. The others list their values themselves. */
const expectations: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a whole number',
  integer: 'a whole number',
  regex: 'the text of a whole number',
  array: 'a list',
  strict_object: 'an object',
  variant: 'a known kind',
};

function faultOf({ type, path, expected, input }: BaseIssue<unknown>): string {
  const field = path ? `\`${path.map(({ key }) => key).join('.')}\`` : 'it';
  if (expected === 'never') return `${field} is unknown`;
  if (input === undefined) return `${field} is missing`;
  return `${field} is not ${expectations[type] ?? expected?.replace(/["()]/g, '').replaceAll('|', 'or')}`;
}

function withinItsVersion(path: string, record: MigrationRecord): MigrationRecord {
  const newer = record.version === 1 ? record.changes.findIndex(needsVersion2) : -1;
  if (newer >= 0) throw damaged(path, `\`changes.${newer}\` does not belong in version 1`);
  return record;
}

export function parseRecord(path: string, text: string): MigrationRecord {
  const json = parseJson(path, text);
  const [issue] = safeParse(recordSchema, json, { abortEarly: true }).issues ?? [];
  if (!issue) return withinItsVersion(path, json as MigrationRecord);
  const { format, version } = Object(json) as Record<string, unknown>;
  if (format === recordFormat && typeof version === 'number' && version > recordVersion) {
    throw new Refusal(
      path,
      `This migration record has version ${version}, and this release reads only up to version ${recordVersion}.`,
      'Upgrade Lazy Elephant: a newer release wrote it.',
    );
  }
  throw damaged(path, faultOf(issue));
}

function list(lines: readonly string[], indent: string): string {
  return lines.length === 0 ? '[]' : `[\n${lines.map((line) => `${indent}  ${line}`).join(',\n')}\n${indent}]`;
}

function formatChange(change: Change): string {
  if (change.do !== 'create table') return JSON.stringify(change);
  const { columns, constraints, ...head } = change;
  const lines = (items: readonly unknown[]): string =>
    list(
      items.map((item) => JSON.stringify(item)),
      '    ',
    );
  return `${JSON.stringify(head).slice(0, -1)},"columns":${lines(columns)},"constraints":${lines(constraints)}}`;
}

function needsVersion2(change: Change): boolean {
  if (change.do === 'create table' && (change.partitionBy || change.unlogged)) return true;
  if (columnsIn(change).some(({ base }) => base !== undefined)) return true;
  return / object$|^release |^(partition table|set logging|note unmanaged)$/.test(change.do);
}

/** One line for each change and column, so that a review can read it. It holds neither a date nor a file name. */
export function formatRecord(changes: readonly Change[], hazards: readonly Hazard[]): string {
  const hazardLines = hazards.map(({ kind, message }) => JSON.stringify({ kind, message }));
  return `{
  "format": "${recordFormat}",
  "version": ${changes.some(needsVersion2) ? 2 : 1},
  "hazards": ${list(hazardLines, '  ')},
  "changes": ${list(changes.map(formatChange), '  ')}
}
`;
}
