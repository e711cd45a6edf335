// The output revisions: which kinds of generated file each release changed. docs/releasing.md says when to add one.
import { nameOf } from '../files/paths';

/** Builders and the shared plumbing count as `repository`. */
export type OutputKind = 'sql' | 'model' | 'repository' | 'diagram';

/** SQL never changes, since all earlier output is judged by it. */
type ChangingKind = Exclude<OutputKind, 'sql'>;

interface Revision {
  /** The kinds whose text or set of files differs from the revision before. */
  readonly changes: readonly [ChangingKind, ...ChangingKind[]];
  /** The names of the files that the revision before did not write. */
  readonly adds?: RegExp;
  /** The names of the files that it no longer writes. */
  readonly removes?: RegExp;
}

/** Revision 2 and those after it, in order. */
const laterRevisions: readonly Revision[] = [];

/** What this release writes. */
export const outputRevision = 1 + laterRevisions.length;

/** The number in the header of such a file, as a release of `revision` writes it: the last one to change its kind. */
export function revisionOf(kind: OutputKind, revision = outputRevision): number {
  return (
    laterRevisions.slice(0, revision - 1).findLastIndex(({ changes }) => changes.some((each) => each === kind)) + 2
  );
}

export function isAddedAfter(revision: number, path: string): boolean {
  return laterRevisions.slice(revision - 1).some(({ adds }) => adds?.test(nameOf(path)));
}

export function isRemovedAfter(revision: number, path: string): boolean {
  return laterRevisions.slice(revision - 1).some(({ removes }) => removes?.test(nameOf(path)));
}
