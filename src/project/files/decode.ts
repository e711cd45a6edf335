// The one place where bytes become text.
import { isUtf8 } from 'node:buffer';
import { type Diagnostic, error } from '../../syntax/diagnostic';
import type { Source } from '../../syntax/source';
import { lfsContentError, lfsHashIn } from './lfs-pointer';

export const conflictMarker = /^(<{7}|>{7})( |$)/m;

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0 && second !== undefined)
    ? 'utf-16be'
    : 'utf-8';
}

/** Drops a byte-order mark and makes every line end `\n`. Bytes that are no text become U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const decoded = encoding === 'utf-8' ? buffer.toString() : new TextDecoder(encoding).decode(buffer);
  const text = decoded.charCodeAt(0) === 0xfeff ? decoded.replace(/^\ufeff+/, '') : decoded;
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

function isWellEncoded(bytes: Uint8Array): boolean {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8') return isUtf8(bytes);
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** For a file that people write: its text, or the reason why it cannot be trusted. */
export function decodeSource(path: string, bytes: Uint8Array): Source | Diagnostic {
  if (lfsHashIn(bytes)) return lfsContentError(path);
  const source = { path, text: decodeText(bytes) };
  const at = (start: number, length: number): { source: Source; start: number; end: number } => ({
    source,
    start,
    end: start + length,
  });
  if (source.text.includes('\0')) {
    return error(
      at(source.text.indexOf('\0'), 1),
      'This file holds NUL bytes, so it is binary or in UTF-32.',
      'Save it as UTF-8.',
    );
  }
  if (!isWellEncoded(bytes)) {
    const message = `These bytes are not valid ${encodingOf(bytes).toUpperCase()}; the file is probably in a legacy code page.`;
    return error(at(Math.max(0, source.text.indexOf('\ufffd')), 1), message, 'Save it as UTF-8.');
  }
  const marker = conflictMarker.exec(source.text);
  return marker
    ? error(at(marker.index, 7), 'This file holds a merge conflict.', 'Resolve it and remove the conflict markers.')
    : source;
}
