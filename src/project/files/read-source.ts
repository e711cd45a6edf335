// Reads a file that people write, and explains a path that holds no regular file.
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';
import { shellWord } from '../report';
import { decodeSource } from './decode';
import { largestFile, type TreeFile } from './file-tree';
import { nameOf } from './paths';

/** It takes two steps, since a disk that ignores case takes the new name for the folder itself. */
export function folderRenameCommand(from: string, to: string): string {
  const [source, between, target] = [from, `${to}.renamed`, to].map(shellWord);
  return `\`git mv ${source} ${between}\` and \`git mv ${between} ${target}\``;
}

export function otherSpellingError(found: string, wanted: string): Diagnostic {
  return error(
    found,
    `This folder differs only in case from \`${wanted}\`, where the project's files go. Windows and macOS take the two for one folder, and Linux does not.`,
    `Spell it \`${nameOf(found)}\` in lazy-elephant.json, or choose another name there and move Lazy Elephant's files to it. ` +
      `To rename the whole folder instead, run ${folderRenameCommand(found, wanted)} in the repository's root.`,
  );
}

/** Why a path cannot be read or written. Every path behind one link or submodule gets the same error. */
export function notAFileError(path: string, file: Exclude<TreeFile, { kind: 'file' }>): Diagnostic {
  switch (file.kind) {
    case 'link':
      return error(
        file.at,
        'This is a symbolic link, and links are never followed.',
        'Put the real file or folder here, or point `sources` or `output` in lazy-elephant.json at it.',
      );
    case 'submodule':
      return error(file.at, 'This folder is another repository.', 'Keep templates and output in one repository.');
    case 'not a folder':
      return error(
        file.at,
        'A file stands where a folder is needed.',
        'Move the file, or change `output` in lazy-elephant.json.',
      );
    case 'other spelling':
      return otherSpellingError(file.at, file.wanted);
    case 'folder':
      return error(path, 'This should be a regular file, but is a folder or a device.', 'Move or rename it.');
    case 'too large':
      return error(path, `This file is larger than ${largestFile / 1024 / 1024} MiB.`, 'Move it away, or split it.');
  }
}

/** The text of a file that people write; a fault goes to `diagnostics`. */
export function readSource(path: string, file: TreeFile | undefined, diagnostics: Diagnostic[]): Source | undefined {
  if (!file) return undefined;
  const result = file.kind === 'file' ? decodeSource(path, file.bytes) : notAFileError(path, file);
  if ('text' in result) return result;
  diagnostics.push(result);
  return undefined;
}
