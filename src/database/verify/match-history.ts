// Sets a database's history against the migrations folder.
import { checksumOf, hasChecksum } from '../apply/history-table';
import type { MigrationFile } from '../apply/migration-file';
import type { DatabaseHistory } from './read-database';

export interface MatchedHistory {
  /** What the database has had, in its order. `stepsDone` is set where that is only a part of the file. */
  readonly applied: readonly (MigrationFile & { readonly stepsDone?: number })[];
  readonly pending: readonly MigrationFile[];
  /** Those of `applied` whose text is no longer the one that the database had. */
  readonly changed: readonly MigrationFile[];
  /** The names of what it has had and the folder lacks. */
  readonly unknown: readonly string[];
}

export function matchHistory(files: readonly MigrationFile[], { rows, begun }: DatabaseHistory): MatchedHistory {
  const recorded = new Set([...rows.map(({ name }) => name), ...begun.keys()]);
  const byName = new Map(files.map((file) => [file.name, file]));
  const pending = new Set(files.filter(({ name }) => !recorded.has(name)));
  const applied: MatchedHistory['applied'][number][] = [];
  const changed: MigrationFile[] = [];
  const unknown: string[] = [];
  for (const { name, checksum } of rows) {
    // A file that was only renamed has made what it made.
    const file = byName.get(name) ?? [...pending].find((each) => checksumOf(each) === checksum);
    if (!file) unknown.push(name);
    else {
      applied.push(file);
      pending.delete(file);
      if (!hasChecksum(file, checksum)) changed.push(file);
    }
  }
  for (const [name, { done }] of begun) {
    const file = byName.get(name);
    if (file) applied.push({ ...file, stepsDone: done.length });
    else unknown.push(name);
  }
  return { applied, pending: [...pending], changed, unknown };
}
