import * as v from 'valibot';
import { Refusal } from '../syntax/diagnostic';
import {
  type Change,
  type Hazard,
  type MigrationRecord,
  recordFormat,
  recordSchema,
  recordVersion,
} from './record-format';

/** True also for a damaged record, but not for another tool's file. */
export function looksLikeRecord(text: string): boolean {
  return text.includes(`"${recordFormat}"`);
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

export function parseRecord(path: string, text: string): MigrationRecord {
  const json = parseJson(path, text);
  const result = v.safeParse(recordSchema, json, { abortEarly: true });
  if (result.success) return result.output;
  const newer = v.object({ format: v.literal(recordFormat), version: v.pipe(v.number(), v.gtValue(recordVersion)) });
  if (v.is(newer, json)) {
    throw new Refusal(
      path,
      `This migration record has version ${json.version}, and this release reads only up to version ${recordVersion}.`,
      'Upgrade Lazy Elephant: a newer release wrote it.',
    );
  }
  const [issue] = result.issues;
  const at = v.getDotPath(issue) ?? 'the whole file';
  if (issue.expected === 'never') throw damaged(path, `\`${at}\` is unknown`);
  throw damaged(path, `\`${at}\` is ${issue.received === 'undefined' ? 'missing' : `not ${issue.expected}`}`);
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

/** One line for each change and column, so that a review can read it. It holds neither a date nor a file name. */
export function formatRecord(changes: readonly Change[], hazards: readonly Hazard[]): string {
  const hazardLines = hazards.map(({ kind, message }) => JSON.stringify({ kind, message }));
  return `{
  "format": "${recordFormat}",
  "version": ${recordVersion},
  "hazards": ${list(hazardLines, '  ')},
  "changes": ${list(changes.map(formatChange), '  ')}
}
`;
}
