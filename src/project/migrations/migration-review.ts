// Compares a change's migrations with those of the branch that it will be merged into.
import { withoutMark } from '../../migrations/no-transaction';
import { isSameRecord } from '../../migrations/record';
import type { Hazard } from '../../migrations/record-format';
import { lastToAlter, type RecordedMigration, replay } from '../../migrations/replay/history';
import { firstDifference } from '../../migrations/state';
import { splitStatements } from '../../migrations/statements';
import { displayName } from '../../schema/model';
import { type Diagnostic, error, hasErrors } from '../../syntax/diagnostic';
import { compareText, locate } from '../../syntax/source';
import { findMarks, pendingIn } from '../breaking/find-marks';
import type { BreakingMark } from '../breaking/marks';
import { findProjects } from '../discovery/find-projects';
import type { FileTree } from '../files/file-tree';
import { nameOf } from '../files/paths';
import type { Plan, ProjectPlan } from '../plan/plan-types';
import { isHandMade, replayFilesOf } from '../verify/replay-files';
import { clashError, type FolderMigration, MigrationFolder, openMigrationFolder } from './migration-folder';

export interface ReviewedMigration {
  readonly path: string;
  /** Those of its record, after any BREAKING marks, which depend on the base and so are in no record. */
  readonly hazards: readonly (Hazard | BreakingMark)[];
  /** It has yet to be generated. Such a one is listed only for its BREAKING marks, since its diff shows the rest. */
  readonly isPending?: boolean;
}

export interface Review {
  readonly diagnostics: Diagnostic[];
  /** The migrations that the change adds. */
  readonly migrations: ReviewedMigration[];
}

interface Trees {
  /** The one that was planned. */
  readonly tree: FileTree;
  readonly tip: FileTree;
  readonly mergeBase?: FileTree;
}

/** A folder's migrations by name: a database knows them by nothing else, so the folder itself may move. */
type Versions = ReadonlyMap<string, FolderMigration & { readonly sql: string; readonly record?: string }>;

function versionsIn(folder: MigrationFolder): Versions {
  return new Map(
    folder.migrations.map((migration) => {
      const { name, path, recordPath } = migration;
      return [name, { ...migration, sql: folder.textOf(path), record: recordPath && folder.textOf(recordPath) }];
    }),
  );
}

/** What cannot be read on the base is for its own checks to report. */
export async function folderOn(
  tree: FileTree,
  { directory, config }: Pick<ProjectPlan, 'directory' | 'config'>,
): Promise<MigrationFolder> {
  const folder = await openMigrationFolder(tree, config, []);
  if (folder.migrations.length > 0) return folder;
  const former = (await findProjects(tree, directory)).projects.find((project) => project.directory === directory);
  return former?.config.migrations === undefined ? folder : openMigrationFolder(tree, former.config, []);
}

/** Without a merge base, the change is taken to hold all of the tip, as a merge commit does. */
function tampering(here: Versions, tip: Versions, start: Versions): Diagnostic[] {
  const hint = 'Databases may have had it already. Restore it from the base branch, and add a new migration instead.';
  return [...tip].flatMap(([name, merged]) => {
    const ours = here.get(name);
    const original = start.get(name);
    if (!ours) return original ? [error(merged.path, `${name} is on the base branch, and was deleted.`, hint)] : [];
    const isSame = (sql: string): boolean => sql === merged.sql || sql === original?.sql;
    // A file that no transaction can hold may gain its mark. Any other would only stop being all or nothing.
    const unmarked = /\b(concurrently|vacuum)\b/i.test(ours.sql) ? withoutMark(ours.sql) : [];
    if (![ours.sql, ...unmarked].some(isSame)) {
      return [error(ours.path, `${name} is on the base branch, and was edited.`, hint)];
    }
    if (!merged.recordPath || isSameRecord(ours.record, merged.record)) return [];
    if (original && isSameRecord(ours.record, original.record)) return [];
    const message = `The record of ${name} is on the base branch, and was ${ours.recordPath ? 'edited' : 'deleted'}.`;
    return [error(ours.recordPath ?? merged.recordPath, message, 'Restore it from the base branch.')];
  });
}

/** A file without a record is not understood, but the statements that plainly remove data are worth a mark. */
function hazardsByHand(path: string, text: string): Hazard[] {
  const removal =
    /^(drop (table|schema|owned)|truncate|delete from)\b|^alter table .*\bdrop\b(?! (constraint|default|not null|identity|expression)\b)|^drop .* cascade$/;
  return splitStatements(text)
    .filter(({ words }) => removal.test(words))
    .map(({ start }) => {
      const { line, lineText } = locate({ source: { path, text }, start, end: start });
      return { kind: 'destructive', message: `Line ${line}, written by hand: ${lineText.trim().slice(0, 200)}` };
    });
}

/** A database that follows the base gets the change's migrations last. A new one gets all of them in name order. */
function orderErrors(merged: readonly RecordedMigration[], added: readonly RecordedMigration[]): Diagnostic[] {
  const lastOrder = [...merged, ...added];
  const nameOrder = lastOrder.toSorted((left, right) => compareText(nameOf(left.path), nameOf(right.path)));
  const existing = replay(lastOrder);
  if ('clash' in existing) return added.includes(existing.clash.migration) ? [clashError(existing.clash)] : [];
  if (nameOrder.every((migration, index) => migration === lastOrder[index])) return [];
  const fresh = replay(nameOrder);
  if ('clash' in fresh) return [clashError(fresh.clash)];
  const differing = firstDifference(existing.state, fresh.state);
  const migration = differing && (lastToAlter(added, differing) ?? added[0]);
  if (!differing || !migration) return [];
  const cause = `${typeof differing === 'string' ? differing : displayName(differing)} would differ from a new database's`;
  return [clashError({ migration, culprit: lastToAlter(merged, differing), cause })];
}

/** Records say nothing of what was written by hand, and the plan has replayed only the branch's files, in name order. */
async function handMadeOrderErrors(
  project: ProjectPlan,
  tree: FileTree,
  folders: { readonly here: MigrationFolder; readonly tip: MigrationFolder },
  added: readonly FolderMigration[],
): Promise<Diagnostic[]> {
  const order = [...folders.tip.migrations, ...added];
  if (added.length === 0 || order.every(({ name }, at) => folders.here.migrations[at]?.name === name)) return [];
  const own = new Map(replayFilesOf(folders.here).map((file) => [file.name, file]));
  const merged = replayFilesOf(folders.tip).map((file) =>
    own.get(file.name)?.isTrusted ? { ...file, isTrusted: true } : file,
  );
  const last = added.flatMap(({ name }) => own.get(name) ?? []);
  if (![...merged, ...last].some(isHandMade)) return [];
  return (await import('./deploy-order')).deployOrderErrors(project, tree, merged, last);
}

async function reviewProject(project: ProjectPlan, plan: Plan, base: Trees): Promise<Review> {
  const folder = new MigrationFolder(project.config.migrations ?? '', project.migrationFiles);
  const tipFolder = await folderOn(base.tip, project);
  const tip = versionsIn(tipFolder);
  const start = base.mergeBase ? versionsIn(await folderOn(base.mergeBase, project)) : tip;
  const diagnostics = tampering(versionsIn(folder), tip, start);
  const added = folder.migrations.filter(({ name }) => !tip.has(name) && !start.has(name));
  // The plan has reported the change's own unreadable records and clashes.
  const unreadable: Diagnostic[] = [];
  const recorded = folder.readRecords(unreadable, added);
  if (recorded.length > 0 && !hasErrors(unreadable) && 'state' in replay(folder.readRecords([]))) {
    const merged = tipFolder.readRecords(diagnostics);
    if (!hasErrors(diagnostics)) diagnostics.push(...orderErrors(merged, recorded));
  }
  if (!hasErrors([...plan.diagnostics, ...diagnostics])) {
    diagnostics.push(...(await handMadeOrderErrors(project, base.tree, { here: folder, tip: tipFolder }, added)));
  }
  const hazards = new Map(recorded.map(({ path, record }) => [path, record.hazards]));
  const pending = pendingIn(project, plan.changes);
  const isBehind = [...tip.keys()].some((name) => !project.migrationFiles.has(folder.pathOf(name)));
  const found = await findMarks(plan, {
    ...base,
    project,
    mergeBase: isBehind ? base.mergeBase : undefined,
    baseFolder: tipFolder,
    added: [...recorded, ...pending],
    handWritten: added.flatMap(({ path, recordPath }) => (recordPath ? [] : path)),
  });
  const { marks = new Map<string, BreakingMark[]>() } = found;
  const isNew = ({ message }: Diagnostic): boolean => plan.diagnostics.every((each) => each.message !== message);
  return {
    diagnostics: [...diagnostics, ...found.diagnostics.filter(isNew)],
    migrations: [
      ...added.map(({ path }) => ({
        path,
        hazards: [...(marks.get(path) ?? []), ...(hazards.get(path) ?? hazardsByHand(path, folder.textOf(path)))],
      })),
      ...pending.flatMap(({ path }) =>
        marks.has(path) ? { path, hazards: marks.get(path) ?? [], isPending: true } : [],
      ),
    ],
  };
}

export async function reviewMigrations(plan: Plan, base: Trees): Promise<Review> {
  const reviews: Review[] = [];
  for (const project of plan.projects) {
    if (project.config.migrations !== undefined) reviews.push(await reviewProject(project, plan, base));
  }
  // A file that the plan could not read has its error already, and is not deleted.
  const unreadable = new Set(plan.diagnostics.filter(({ span }) => span).map(({ path }) => path));
  return {
    diagnostics: reviews.flatMap(({ diagnostics }) => diagnostics).filter(({ path }) => !unreadable.has(path)),
    migrations: reviews.flatMap(({ migrations }) => migrations),
  };
}
