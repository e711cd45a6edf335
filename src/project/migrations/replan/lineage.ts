// Follows tables, columns, enums and members through the migrations that are to be replaced: what each was called
// before them, and which `using` and `fill` gave it its values.
import { nameOf, sameName } from '../../../migrations/definitions';
import { timestampOf } from '../../../migrations/file-names';
import { findFormer } from '../../../migrations/planner/renames/former-names';
import type { Change, StoredName } from '../../../migrations/record-format';
import { applyChange } from '../../../migrations/replay/apply-change';
import { Clash } from '../../../migrations/replay/clash';
import type { RecordedMigration } from '../../../migrations/replay/history';
import type { DatabaseState, EnumState, TableState } from '../../../migrations/state';
import { keyOf } from '../../../schema/model';
import { quoteName, quoteQualified } from '../../../schema/names/quoting';
import { nameOf as fileName } from '../../files/paths';
import type { MigrationFolder } from '../migration-folder';

/** A column or a member. */
export interface PartLineage {
  /** Absent for one that the migrations add. */
  readonly origin?: string;
  readonly usings: string[];
  isFilled?: boolean;
}

/** A table or enum that is older than the migrations. */
export interface Lineage {
  readonly origin: StoredName;
  /** By their names now. */
  readonly parts: Map<string, PartLineage>;
}

export type Lineages = Map<TableState | EnumState | undefined, Lineage>;

function lineageOf(owner: TableState | EnumState): Lineage {
  const parts = 'columns' in owner ? owner.columns : owner.members;
  return { origin: nameOf(owner), parts: new Map(parts.map(({ name }) => [name, { origin: name, usings: [] }])) };
}

function renameParts({ parts }: Lineage, renames: readonly (readonly [from: string, to: string])[]): void {
  const moving = renames.map(([from, to]) => ({ to, part: parts.get(from) }));
  for (const [from] of renames) parts.delete(from);
  for (const { to, part } of moving) if (part) parts.set(to, part);
}

/** What one migration has done so far. */
interface Progress {
  readonly added: Set<PartLineage | undefined>;
  readonly converted: Set<PartLineage | undefined>;
}

function follow(lineage: Lineage, change: Change, { added, converted }: Progress): void {
  const { parts } = lineage;
  if (change.do === 'rename column') renameParts(lineage, [[change.column, change.to]]);
  if (change.do === 'rename members')
    renameParts(
      lineage,
      change.members.map(({ from, to }) => [from.name, to.name]),
    );
  if (change.do === 'drop column') parts.delete(change.column.name);
  if (change.do === 'add column') added.add(parts.set(change.column.name, { usings: [] }).get(change.column.name));
  if (change.do === 'alter column') {
    const { from, to } = change;
    const part = parts.get(to.name);
    if (from.type !== to.type || !sameName(from.enum, to.enum)) converted.add(part);
    // A constant `fill` is a default that lasts only while the column is added.
    if (part && added.has(part) && from.default !== undefined && from.default !== to.default) part.isFilled = true;
  }
  if (change.do === 'note table' && change.note.using !== undefined) {
    const part = parts.get(change.column ?? '');
    if (converted.has(part)) part?.usings.push(change.note.using);
  }
}

/** A record does not hold a `fill` that reads rows, so the UPDATE is looked for. */
function markBackfills(table: TableState, { parts }: Lineage, sql: string): void {
  for (const [name, part] of parts) {
    const update = `UPDATE ${quoteQualified(table)} SET ${quoteName(name)} = `;
    if (sql.includes(update) && !sql.includes(`${update}DEFAULT `)) part.isFilled = true;
  }
}

/** An enum that is made anew goes on from the one that had its name, or the one that its `was` names. */
function inherit(type: EnumState, before: ReadonlyMap<string, EnumState>, lineages: Lineages): void {
  const formerName = type.notes?.get('')?.was?.replace(/.*\./, '') ?? '';
  const former = before.get(keyOf(type)) ?? findFormer([...before.values()], formerName);
  const lineage = lineages.get(former);
  if (!former || !lineage) return;
  const parts = type.members.flatMap(({ name }): [string, PartLineage][] => {
    const was = type.notes?.get(name)?.was;
    const source = was && was !== former.notes?.get(name)?.was ? findFormer(former.members, was) : undefined;
    const part = lineage.parts.get(source?.name ?? name);
    return part ? [[name, part]] : [];
  });
  lineages.set(type, { origin: lineage.origin, parts: new Map(parts) });
}

/** Replays `replaced` on `state`, passing over what clashes, since a clash after a merge is a reason to replan. */
export function traceLineages(
  state: DatabaseState,
  replaced: readonly RecordedMigration[],
  folder: MigrationFolder,
): Lineages {
  const owners = [...state.tables.values(), ...state.enums.values()];
  const lineages: Lineages = new Map(owners.map((owner) => [owner, lineageOf(owner)]));
  for (const { path, record } of replaced) {
    const progress: Progress = { added: new Set(), converted: new Set() };
    const enumsBefore = new Map(state.enums);
    for (const change of record.changes) {
      const table = 'table' in change ? state.tables.get(keyOf(change.table)) : undefined;
      const lineage = lineages.get('enum' in change ? state.enums.get(keyOf(change.enum)) : table);
      if (lineage) follow(lineage, change, progress);
      try {
        applyChange(state, change);
      } catch (failure) {
        if (!(failure instanceof Clash)) throw failure;
      }
    }
    for (const type of state.enums.values()) if (!lineages.has(type)) inherit(type, enumsBefore, lineages);
    if (record.changes.length === 0) continue;
    // The parts of an online plan share a timestamp, and the last one's record holds the changes of all.
    const parts = replaced.filter((other) => timestampOf(fileName(other.path)) === timestampOf(fileName(path)));
    const sql = parts.map((part) => folder.textOf(part.path)).join('');
    for (const table of sql.includes('UPDATE ') ? state.tables.values() : []) {
      const lineage = lineages.get(table);
      if (lineage) markBackfills(table, lineage, sql);
    }
  }
  return lineages;
}
