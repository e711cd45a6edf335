// A project's migrations as a replay takes them, with who wrote each.
import type { MigrationRecord } from '../../migrations/record-format';
import { splitStatements } from '../../migrations/statements';
import { editState, hasChecksumLine } from '../../migrations/untouched/checksum';
import { seedRows } from '../../postgres/statements';
import { compareText } from '../../syntax/source';
import type { ReplayFile } from '../../verify/replay/history-replay';
import { nameOf } from '../files/paths';
import type { MigrationFolder } from '../migrations/migration-folder';
import type { FileChange } from '../plan/plan-types';

export const trustMark = '-- lazy-elephant: trust';

/** A merged file cannot be edited, so any other may vouch for it. */
function trustedNames(folder: MigrationFolder): Set<string> {
  const marks = folder.migrations.flatMap(({ path }) => [
    ...folder.textOf(path).matchAll(/^--\s*lazy-elephant:\s*trust[ \t]+(.+?)(?:\.sql)?[ \t]*$/gm),
  ]);
  return new Set(marks.map(([, name]) => `${name}.sql`));
}

/** The first release wrote no checksum, and a lookup table's rows are all that such a file's record often leaves unsaid. */
export function isUntouched(text: string, record: MigrationRecord): boolean {
  const state = editState(text, record);
  if (state !== 'unknown') return state === 'untouched';
  const [indent = ''] = /^[ \t]+/m.exec(text) ?? [];
  let rest = text;
  const changes = record.changes.filter((change) => {
    if (change.do !== 'create enum' || change.stored !== 'table') return true;
    const rows = change.members.map(({ value = '', label = '' }) => ({ value, label }));
    const before = rest;
    rest = rest.replace(seedRows(change.enum, rows, indent), '');
    return rest === before;
  });
  return rest !== text && editState(rest, { ...record, changes }) === 'untouched';
}

/** In name order. A file of an earlier release that cannot be told from an edited one counts as edited. */
export function replayFilesOf(folder: MigrationFolder): ReplayFile[] {
  const records = new Map(folder.readRecords([]).map(({ path, record }) => [path, record]));
  const trusted = trustedNames(folder);
  return folder.migrations.map(({ name, path }): ReplayFile => {
    const [text, record] = [folder.textOf(path), records.get(path)];
    const ofRecord = record && (isUntouched(text, record) ? 'generated' : 'edited');
    const releases = record?.changes.flatMap((change) => (change.do === 'release table' ? [change.table] : []));
    return {
      name,
      path,
      text,
      origin: ofRecord ?? 'hand-written',
      releases,
      ...(trusted.has(name) && { isTrusted: true }),
    };
  });
}

export function isHandMade({ origin, text }: ReplayFile): boolean {
  return origin === 'edited' || (origin === 'hand-written' && splitStatements(text).length > 0);
}

/** A generated file whose record is lost is planned again, and must not be taken to have made anything. */
export function hasLostRecord({ origin, text }: ReplayFile): boolean {
  return origin === 'hand-written' && hasChecksumLine(text);
}

/** The files that `changes` add. */
export function plannedFiles(changes: readonly FileChange[]): ReplayFile[] {
  return changes
    .filter(({ role, kind }) => role === 'migration' && kind === 'missing')
    .map(({ path, after }) => ({ name: nameOf(path), path, text: after, origin: 'generated' }));
}

export function inNameOrder(files: readonly ReplayFile[]): ReplayFile[] {
  return files.toSorted((left, right) => compareText(left.name, right.name));
}
