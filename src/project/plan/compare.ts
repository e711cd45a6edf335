// Sets generated text against the files that are there.
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { compareText } from '../../syntax/source';
import { decodeText } from '../files/decode';
import type { TreeFile } from '../files/file-tree';
import { lfsContentError, lfsHashIn, lfsHashOf } from '../files/lfs-pointer';
import { resolveInside } from '../files/paths';
import { notAFileError } from '../files/read-source';
import { type Header, readHeader } from './header';
import type { Output } from './outputs';
import type { FileChange } from './plan-types';
import { outputRevision } from './revisions';

export interface Comparison {
  readonly files: ReadonlyMap<string, TreeFile>;
  /** Takes the errors. */
  readonly diagnostics: Diagnostic[];
  readonly allowDowngrade?: boolean;
}

function newerToolError(path: string, { revision }: Header): Diagnostic {
  return error(
    path,
    `A newer Lazy Elephant wrote this file: its output revision is ${revision}, and this one writes ${outputRevision}.`,
    "Upgrade this one: run `pre-commit autoupdate`, or move the Action's or the command's version forward. " +
      'To go back to this release instead, as when the newer one was withdrawn, run `generate --allow-downgrade`.',
  );
}

function lfsDriftError(path: string): Diagnostic {
  const message =
    'This file is stored in Git LFS, and is not what the templates give. Its content has not been downloaded.';
  return error(path, message, `Run \`generate\` where it is. ${lfsContentError(path).hint}`);
}

/** One such file is reason enough; naming the hundreds beside it would bury the remedy. */
function reportOnce(diagnostic: Diagnostic, diagnostics: Diagnostic[]): void {
  if (diagnostics.at(-1)?.message !== diagnostic.message) diagnostics.push(diagnostic);
}

function mayReplace(path: string, header: Header, { diagnostics, allowDowngrade }: Comparison): boolean {
  if (header.revision <= outputRevision || allowDowngrade) return true;
  reportOnce(newerToolError(path, header), diagnostics);
  return false;
}

export function staleOutputs(outputs: ReadonlyMap<string, Output>, comparison: Comparison): FileChange[] {
  const { files, diagnostics } = comparison;
  const changes: FileChange[] = [];
  for (const [path, { text: after, declaration }] of outputs) {
    const file = files.get(path);
    if (file && file.kind !== 'file') {
      diagnostics.push(notAFileError(path, file));
      continue;
    }
    const before = file ? decodeText(file.bytes) : '';
    if (before === after) continue;
    const header = readHeader(before);
    const lfsHash = file && lfsHashIn(file.bytes);
    if (lfsHash) {
      // The pointer can prove that the file is right, but not that it is ours to replace.
      const isRight = [after, after.replaceAll('\n', '\r\n')].some((text) => lfsHashOf(text) === lfsHash);
      if (!isRight) reportOnce(lfsDriftError(path), diagnostics);
    } else if (file && !header) {
      const message = "A generated file belongs here, but this one lacks Lazy Elephant's header, so it is left alone.";
      diagnostics.push(
        error(path, message, 'Rename or delete it. Your own code can go in a partial class in another file.'),
      );
    } else if (!header || mayReplace(path, header, comparison)) {
      changes.push({
        path,
        kind: file ? 'changed' : 'missing',
        role: 'output',
        before,
        after,
        template: declaration?.source.path,
        declaration,
      });
    }
  }
  return changes.sort((left, right) => compareText(left.path, right.path));
}

/** Those of `candidates` that have our header. `directory` is their project's. */
export function orphans(candidates: readonly string[], directory: string, comparison: Comparison): FileChange[] {
  return candidates.toSorted(compareText).flatMap((path): FileChange[] => {
    const file = comparison.files.get(path);
    const before = file?.kind === 'file' ? decodeText(file.bytes) : '';
    const header = readHeader(before);
    if (!header || !mayReplace(path, header, comparison)) return [];
    const source = header.source === undefined ? undefined : resolveInside(directory, header.source);
    return [
      {
        path,
        kind: 'orphaned',
        role: 'output',
        before,
        after: '',
        template: source && 'path' in source ? source.path : undefined,
      },
    ];
  });
}
