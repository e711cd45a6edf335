// Git LFS keeps a file's content elsewhere, and leaves git a pointer that holds its SHA-256.
import { createHash } from 'node:crypto';
import { type Diagnostic, error } from '../../syntax/diagnostic';

/** The specification's limit. */
const longestPointer = 1024;

/** The content's SHA-256, if `bytes` is a pointer. */
export function lfsHashIn(bytes: Uint8Array): string | undefined {
  if (bytes.length >= longestPointer) return undefined;
  const pointer = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\noid sha256:([\da-f]{64})\r?\nsize \d+\s*$/;
  return pointer.exec(Buffer.from(bytes).toString('latin1'))?.[1];
}

export function lfsHashOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function lfsContentError(path: string): Diagnostic {
  return error(
    path,
    'This file is stored in Git LFS, and its content has not been downloaded.',
    'Take it out of LFS in .gitattributes, so that pull requests show its changes and the Action can read it in any commit. ' +
      'For the checked-out commit alone, `git lfs pull` or `lfs: true` on actions/checkout is enough.',
  );
}
