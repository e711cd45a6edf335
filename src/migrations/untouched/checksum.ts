// Tells a migration that is still as `generate` wrote it from one that has been edited. A version 1 record has no room
// for a checksum, so a file whose SQL does not follow from its record carries one in its last line.
import { createHash } from 'node:crypto';
import type { MigrationRecord } from '../record-format';
import { impliedSql } from './implied-sql';

const checksumStart = '-- lazy-elephant: checksum as planned ';

function checksumLine(sql: string): string {
  return `${checksumStart}${createHash('sha256').update(sql).digest('hex').slice(0, 16)}\n`;
}

function followsFromRecord(text: string, { changes, hazards }: Pick<MigrationRecord, 'changes' | 'hazards'>): boolean {
  const marks = hazards.map(({ kind, message }) => `-- ${kind.toUpperCase()}: ${message}`);
  const lines: string[] = [];
  for (const line of text.split('\n')) {
    if (line === marks[0]) marks.shift();
    else if (line !== '') lines.push(line);
  }
  return marks.length === 0 && lines.join('\n') === impliedSql(changes, lines);
}

/** The text to write for planned `sql`. */
export function withChecksum(sql: string, record: Pick<MigrationRecord, 'changes' | 'hazards'>): string {
  return followsFromRecord(sql, record) ? sql : `${sql}\n${checksumLine(`${sql}\n`)}`;
}

/** `text` has `\n` line ends. It is `unknown` for an edited file and for an earlier release's that needed a checksum. */
export function editState(text: string, record: MigrationRecord): 'untouched' | 'edited' | 'unknown' {
  const at = text.lastIndexOf(`\n${checksumStart}`) + 1;
  if (at > 0) return text.slice(at) === checksumLine(text.slice(0, at)) ? 'untouched' : 'edited';
  return followsFromRecord(text, record) ? 'untouched' : 'unknown';
}

export function hasChecksumLine(text: string): boolean {
  return text.includes(`\n${checksumStart}`);
}
