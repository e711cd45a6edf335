// Sets generated text against the files that are there.
import { type Diagnostic, error } from '../../syntax/diagnostic';
import { compareText } from '../../syntax/source';
import { decodeText } from '../files/decode';
import type { TreeFile } from '../files/file-tree';
import { resolveInside } from '../files/paths';
import { notAFileError } from '../files/read-source';
import { type Header, outputRevision, readHeader } from './header';
import type { Output } from './outputs';
import type { FileChange } from './plan-types';

function newerToolError(path: string, { revision }: Header): Diagnostic {
  return error(
    path,
    `A newer Lazy Elephant wrote this file: its output revision is ${revision}, and this one writes ${outputRevision}.`,
    "Upgrade this one: run `pre-commit autoupdate`, or move the Action's or the command's version forward.",
  );
}

/** One file of a newer revision is reason enough; naming the hundreds beside it would bury the remedy. */
function isCurrent(path: string, header: Header, diagnostics: Diagnostic[]): boolean {
  if (header.revision <= outputRevision) return true;
  const diagnostic = newerToolError(path, header);
  if (diagnostics.at(-1)?.message !== diagnostic.message) diagnostics.push(diagnostic);
  return false;
}

export function staleOutputs(
  outputs: ReadonlyMap<string, Output>,
  files: ReadonlyMap<string, TreeFile>,
  diagnostics: Diagnostic[],
): FileChange[] {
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
    if (file && !header) {
      const message = "A generated file belongs here, but this one lacks Lazy Elephant's header, so it is left alone.";
      diagnostics.push(
        error(path, message, 'Rename or delete it. Your own code can go in a partial class in another file.'),
      );
    } else if (!header || isCurrent(path, header, diagnostics)) {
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
export function orphans(
  candidates: readonly string[],
  files: ReadonlyMap<string, TreeFile>,
  directory: string,
  diagnostics: Diagnostic[],
): FileChange[] {
  return candidates.toSorted(compareText).flatMap((path): FileChange[] => {
    const file = files.get(path);
    const before = file?.kind === 'file' ? decodeText(file.bytes) : '';
    const header = readHeader(before);
    if (!header || !isCurrent(path, header, diagnostics)) return [];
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
