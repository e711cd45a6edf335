// Judges output that an earlier release wrote. There is no emitter for it, so it is compared as far as that can be done.
import { hasSameOutline } from '../../csharp/outline';
import { type Diagnostic, notice, warning } from '../../syntax/diagnostic';
import { findProjects, type Project } from '../discovery/find-projects';
import { headerOf } from '../discovery/output-locations';
import { conflictMarker } from '../files/decode';
import type { FileTree } from '../files/file-tree';
import { nameOf } from '../files/paths';
import { readHeader } from './header';
import { listProjects } from './list-projects';
import type { FileChange, PlanRequest } from './plan-types';
import { isAddedAfter, isRemovedAfter, type OutputKind, outputRevision, revisionOf } from './revisions';

/** A project's generated files, set against today's text for them. */
export interface ComparedOutput {
  readonly project: Pick<Project, 'directory' | 'config'>;
  /** Of every file that this release generates. */
  readonly kinds: ReadonlyMap<string, OutputKind>;
  readonly changes: readonly FileChange[];
}

export interface EarlierOutput {
  /** The files may stay as they are. Otherwise mending them upgrades them. */
  readonly isAccepted: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

type Request = Pick<PlanRequest, 'upgrade' | 'openBase'>;

const movePins = 'Move pinned hooks to this release in the same commit, as with `pre-commit autoupdate`';

function isEarlierText({ path, before, after }: FileChange, revision: number, indent: string): boolean {
  const [old, fresh] = [readHeader(before), readHeader(after)];
  if (old?.revision !== revision || old.source !== fresh?.source || conflictMarker.test(before)) return false;
  return !path.endsWith('.cs') || hasSameOutline(nameOf(path), before, after, indent);
}

/** Whether a release of `revision` could have written all of the project's files from today's templates. */
function isCleanAt(revision: number, { project, kinds, changes }: ComparedOutput): boolean {
  const byPath = new Map(changes.map((change) => [change.path, change]));
  const fits = ([path, kind]: readonly [string, OutputKind]): boolean => {
    const change = byPath.get(path);
    if (isAddedAfter(revision, path)) return change?.kind === 'missing';
    if (revisionOf(kind, revision) === revisionOf(kind)) return change === undefined;
    return change !== undefined && isEarlierText(change, revisionOf(kind, revision), project.config.indent);
  };
  return (
    [...kinds].every(fits) && changes.every(({ kind, path }) => kind !== 'orphaned' || isRemovedAfter(revision, path))
  );
}

/** The highest revision among the project's files on another branch. */
async function revisionOn(tree: FileTree, directory: string): Promise<number> {
  const { projects } = await findProjects(tree, directory);
  const [project] = await listProjects(
    tree,
    projects.filter((each) => each.directory === directory),
  );
  const files = await tree.read(project?.possibleOutput ?? []);
  return [...files.values()].reduce((highest, file) => Math.max(highest, headerOf(file)?.revision ?? 1), 1);
}

/** Whether a file is of an earlier revision, and whether mending would go past the highest that the project has. */
function compareRevisions({ kinds, changes }: ComparedOutput): { isBehind: boolean; raises: boolean } {
  const inHeaders = new Map(changes.map(({ path, before }) => [path, readHeader(before)?.revision ?? 0]));
  let [isBehind, present, written] = [false, 0, 0];
  for (const [path, kind] of kinds) {
    const current = revisionOf(kind);
    const found = inHeaders.get(path) ?? current;
    isBehind ||= found >= 1 && found < current;
    present = Math.max(present, found);
    written = Math.max(written, current);
  }
  return { isBehind, raises: present > 0 && written > present };
}

function upgradeNotice({ upgrade }: Request, canWait: boolean): Diagnostic {
  const otherwise =
    canWait && !upgrade ? ' To put the upgrade off, regenerate with the release that you have pinned.' : '';
  return notice(
    undefined,
    `${upgrade ? 'This' : 'Regenerating with this release'} upgrades the generated files to output revision ${outputRevision}, which earlier releases refuse.`,
    `${movePins}.${otherwise}`,
  );
}

/** Nothing when the project is at this release's revision already. */
export async function judgeEarlierOutput(
  compared: ComparedOutput,
  request: Request,
): Promise<EarlierOutput | undefined> {
  const { project, changes } = compared;
  if (changes.length === 0) return undefined;
  const { isBehind, raises } = compareRevisions(compared);
  if (!isBehind && !raises) return undefined;
  let revision = request.upgrade ? 0 : outputRevision - 1;
  while (revision > 0 && !isCleanAt(revision, compared)) revision--;
  if (revision === 0) return { isAccepted: false, diagnostics: [upgradeNotice(request, raises)] };

  // Otherwise a lower number in the headers would excuse any edit.
  const base = await request.openBase?.();
  const baseRevision = base ? await revisionOn(base, project.directory) : 1;
  if (baseRevision > revision) {
    const message = `The base branch has output revision ${baseRevision}, and these generated files are of revision ${revision}.`;
    const hint = 'Update the branch from its base, or regenerate with this release.';
    return { isAccepted: false, diagnostics: [warning(project.directory || undefined, message, hint)] };
  }
  const message = 'An earlier release wrote the generated files. They pass, but are compared only in part.';
  const hint = `To upgrade them to output revision ${outputRevision}, run \`lazy-elephant generate\` with this release. ${movePins}.`;
  return { isAccepted: true, diagnostics: [notice(undefined, message, hint)] };
}
